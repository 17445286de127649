"""The name of a cascade of equations in an answer. Programs read these names in the JSON."""

from collections.abc import Sequence

from eigenvariety.solver.closed_forms.projective import Block, EquationKind

# What an autonomous block amounts to for a single unknown.
_SCALAR = {
    EquationKind.LINEAR_FLOW: EquationKind.LINEAR,
    EquationKind.PROJECTIVE_FLOW: EquationKind.RICCATI,
    EquationKind.RADIAL_FLOW: EquationKind.BERNOULLI,
}
# Two equations, of which the first drives the second.
_DRIVEN = {
    (EquationKind.RICCATI, EquationKind.LINEAR): "a Riccati equation that drives a linear one",
    (EquationKind.LINEAR, EquationKind.LINEAR): "a linear equation that drives a linear one",
    (EquationKind.RICCATI, EquationKind.SEPARABLE): EquationKind.SEPARABLE.value,
    (EquationKind.LINEAR, EquationKind.SEPARABLE): EquationKind.SEPARABLE.value,
}


def describe(blocks: Sequence[Block]) -> str:
    kinds = [b.kind if b.values[1:] else _SCALAR.get(b.kind, b.kind) for b in blocks]
    if not any(block.is_retimed for block in blocks):
        if len(blocks) == 2 and blocks[1].kind not in _SCALAR and tuple(kinds) in _DRIVEN:
            return _DRIVEN[kinds[0], kinds[1]]
        if len(blocks) == 2 and {EquationKind.RICCATI} <= set(kinds) <= {
            EquationKind.RICCATI,
            EquationKind.LINEAR,
        }:
            return "two Riccati equations"  # of which one may lack its square
        if (
            {EquationKind.KOOPMAN}
            <= set(kinds)
            <= {EquationKind.KOOPMAN, EquationKind.LINEAR, EquationKind.LINEAR_FLOW}
        ):
            return EquationKind.KOOPMAN.value
    pairs = zip(kinds, blocks, strict=True)
    names = list(dict.fromkeys(kind.value + " in a new time" * b.is_retimed for kind, b in pairs))
    if len(names) == 1 and blocks[1:]:
        return f"{names[0]} for each of {len(blocks)} parts in turn"
    return ", then ".join(names)
