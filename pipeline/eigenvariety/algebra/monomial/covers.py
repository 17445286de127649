"""Covers of a family of sets: the combinatorics of monomial ideals.

A set is a bit mask. A cover meets every set of the family. The minimal covers of the supports of
some monomials are the minimal primes of their ideal.
"""

import operator
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Mapping
from functools import reduce
from typing import NamedTuple, TypeAlias

Family: TypeAlias = tuple[int, ...]


class Smallest(NamedTuple):
    """The size of the smallest covers, and the sum of their weights."""

    size: int
    weight: int


# A search asks for the answer to a smaller family under a limit, and so needs no deep recursion.
_Search: TypeAlias = Generator[tuple[Family, int], Smallest, Smallest]


def members(mask: int) -> Iterator[int]:
    """The bits of a mask, lowest first, each as a mask."""
    while mask:
        lowest = mask & -mask
        yield lowest
        mask ^= lowest


def places(mask: int) -> list[int]:
    """The numbers of the bits of a mask, ascending."""
    return [member.bit_length() - 1 for member in members(mask)]


def minimal_sets(sets: Iterable[int]) -> list[int]:
    """The sets that hold no other, smallest first."""
    kept: list[int] = []
    for candidate in sorted(dict.fromkeys(sets), key=int.bit_count):
        if not _holds_one(candidate, kept):
            kept.append(candidate)
    return kept


def _holds_one(mask: int, sets: list[int]) -> bool:
    return mask in map(mask.__or__, sets)


def _without(family: Family, member: int) -> Family:
    """The minimal sets that a cover must meet if it may not use this member."""
    shrunk = [mask ^ member for mask in family if mask & member]
    return tuple(mask & ~member for mask in family if mask & member or not _holds_one(mask, shrunk))


def _disjoint_count(family: Family) -> int:
    """A lower bound for the size of a cover: disjoint sets each need a member of their own."""
    used = count = 0
    for mask in family:
        if not mask & used:
            used |= mask
            count += 1
    return count


def _connected_parts(family: Family) -> list[Family]:
    unions: list[int] = []
    for mask in family:
        apart = [union for union in unions if not union & mask]
        unions = [*apart, reduce(operator.or_, (u for u in unions if u & mask), mask)]
    if len(unions) == 1:
        return [family]
    return [tuple(mask for mask in family if mask & union) for union in unions]


def _swept(family: Iterable[int]) -> Family:
    """The sets in the order of a breadth-first sweep, in which the greedy bound is at its best."""
    holding: dict[int, list[int]] = {}
    for mask in family:
        for member in members(mask):
            holding.setdefault(member, []).append(mask)
    ordered: dict[int, None] = {}
    reached = 0
    for start in sorted(holding, key=lambda member: len(holding[member])):
        queue = [] if start & reached else [start]
        reached |= start
        for member in queue:
            for mask in holding[member]:
                ordered[mask] = None
                queue += members(mask & ~reached)
                reached |= mask
    return tuple(ordered)


class CoverCounter:
    """Counts smallest covers by branch and bound, on each connected part once.

    The weight of a cover is the product of those of its members, which are 1 unless given.
    """

    def __init__(self, weights: Mapping[int, int] | None = None) -> None:
        self._weights = weights or {}
        # An answer of weight 0 says only that no cover is smaller than its size.
        self._known: dict[Family, Smallest] = {}

    def smallest(self, sets: Iterable[int]) -> Smallest:
        """The smallest covers of nonempty sets, of which none holds another."""
        family = _swept(sets)
        stack = [self._search(family, len(family))]
        answer = None
        while stack:
            try:
                question = next(stack[-1]) if answer is None else stack[-1].send(answer)
            except StopIteration as finished:
                stack.pop()
                answer = finished.value
            else:
                stack.append(self._search(*question))
                answer = None
        assert answer is not None
        return answer

    def _search(self, family: Family, limit: int) -> _Search:
        """The smallest covers, or perhaps only a lower bound if that is above the limit."""
        forced = [mask for mask in family if not mask & (mask - 1)]
        parts = _connected_parts(tuple(mask for mask in family if mask & (mask - 1)))
        bounds = [self._known.get(part) or Smallest(_disjoint_count(part), 0) for part in parts]
        size = len(forced) + sum(bound.size for bound in bounds)
        weight = reduce(operator.mul, (self._weights.get(member, 1) for member in forced), 1)
        for part, bound in zip(parts, bounds, strict=True):
            if size > limit:
                return Smallest(size, 0)
            found = bound
            if not bound.weight:
                found = yield from self._branch(part, limit - size + bound.size)
                self._known[part] = found
            size += found.size - bound.size
            weight *= found.weight
        return Smallest(size, weight)

    def _branch(self, family: Family, limit: int) -> _Search:
        """The covers with the commonest member, then those without it."""
        counts = Counter(member for mask in family for member in members(mask))
        member = max(counts, key=counts.__getitem__)
        rest = yield tuple(mask for mask in family if not mask & member), limit - 1
        using = Smallest(rest.size + 1, rest.weight * self._weights.get(member, 1))
        avoiding = yield _without(family, member), min(limit, using.size)
        size = min(using.size, avoiding.size)
        weight = sum(found.weight for found in (using, avoiding) if found.size == size)
        return Smallest(size, weight if size <= limit else 0)


def first_smallest_cover(sets: list[int]) -> int:
    """A smallest cover of minimal sets: from a smallest set, the lowest member that will do."""
    counter, cover = CoverCounter(), 0
    size = counter.smallest(sets).size
    while sets:
        member = next(members(sets[0]))
        rest = [mask for mask in sets if not mask & member]
        if sets[0] == member or counter.smallest(minimal_sets(rest)).size < size:
            cover, size = cover | member, size - 1
            sets = sorted(rest, key=int.bit_count)
        else:
            sets = [mask & ~member for mask in sets]
    return cover


def minimal_covers(sets: list[int]) -> Iterator[int]:
    """Every cover that holds no other, by the method MMCS of Murakami and Uno.

    A cover is minimal when each of its members has a critical set, which no other member meets.
    """
    family = _swept(sets)
    everything = reduce(operator.or_, family, 0)
    # Here a mask stands for sets of the family, by their places.
    meeting = {
        member: sum(1 << place for place, mask in enumerate(family) if mask & member)
        for member in members(everything)
    }
    stack: list[tuple[int, int, int, list[int]]] = [(0, everything, (1 << len(family)) - 1, [])]
    while stack:
        cover, allowed, unmet, critical = stack.pop()
        if not unmet:
            yield cover
            continue
        for member in members(family[next(members(unmet)).bit_length() - 1] & allowed):
            allowed ^= member
            missed = ~meeting[member]
            still_critical = [met & missed for met in critical]
            if all(still_critical):
                still_critical.append(unmet & ~missed)
                stack.append((cover | member, allowed, unmet & missed, still_critical))
