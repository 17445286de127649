"""An isolated real equilibrium, apart from any field."""

from collections.abc import Iterable
from dataclasses import dataclass

from flint import arb

from eigenvariety.arithmetic.fields.roots import RealRoot

PRECISION = 512  # of the balls


@dataclass(frozen=True)
class RestPoint:
    point: tuple[RealRoot, ...]
    balls: list[arb]
    kind: str
    stability: str

    @property
    def is_rational(self) -> bool:
        return all(root.polynomial.degree() == 1 for root in self.point)

    def attracts(self, direction: int) -> bool:
        """Whether it is a hyperbolic sink in that direction of time."""
        return self.kind in ("node", "focus") and (self.stability == "stable") == (direction > 0)


def in_order(points: Iterable[RestPoint]) -> list[RestPoint]:
    return sorted(points, key=lambda point: [float(ball) for ball in point.balls])
