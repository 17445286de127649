"""The name of a cascade of equations in an answer. Programs read these names in the JSON."""

from collections.abc import Sequence

from eigenvariety.solver.closed_forms.projective import Block, Kind

# What an autonomous block amounts to for a single unknown.
_SCALAR = {
    Kind.LINEAR_FLOW: Kind.LINEAR,
    Kind.PROJECTIVE_FLOW: Kind.RICCATI,
    Kind.RADIAL_FLOW: Kind.BERNOULLI,
}
# Two equations, of which the first drives the second.
_DRIVEN = {
    (Kind.RICCATI, Kind.LINEAR): "a Riccati equation that drives a linear one",
    (Kind.LINEAR, Kind.LINEAR): "a linear equation that drives a linear one",
    (Kind.RICCATI, Kind.SEPARABLE): Kind.SEPARABLE.value,
    (Kind.LINEAR, Kind.SEPARABLE): Kind.SEPARABLE.value,
}


def describe(blocks: Sequence[Block]) -> str:
    kinds = [b.kind if b.values[1:] else _SCALAR.get(b.kind, b.kind) for b in blocks]
    if not any(block.is_retimed for block in blocks):
        if len(blocks) == 2 and blocks[1].kind not in _SCALAR and tuple(kinds) in _DRIVEN:
            return _DRIVEN[kinds[0], kinds[1]]
        if len(blocks) == 2 and {Kind.RICCATI} <= set(kinds) <= {Kind.RICCATI, Kind.LINEAR}:
            return "two Riccati equations"  # of which one may lack its square
        if {Kind.KOOPMAN} <= set(kinds) <= {Kind.KOOPMAN, Kind.LINEAR, Kind.LINEAR_FLOW}:
            return Kind.KOOPMAN.value
    pairs = zip(kinds, blocks, strict=True)
    names = list(dict.fromkeys(kind.value + " in a new time" * b.is_retimed for kind, b in pairs))
    if len(names) == 1 and blocks[1:]:
        return f"{names[0]} for each of {len(blocks)} parts in turn"
    return ", then ".join(names)
