"""The critical pairs of a growing basis, thinned by the criteria of Gebauer and Möller.

The criteria M, F and B have their names from "On an installation of Buchberger's algorithm" (1988).
"""

from collections.abc import Sequence

import numpy as np

from eigenvariety.algebra.arrays import Array, distinct, run_heads
from eigenvariety.algebra.monomial.divisibility import is_empty, row_chunks, supports, unary_codes

_NEVER = np.iinfo(np.int64).max


def _chosen(peers: Array, mask: Array) -> tuple[Array, Array]:
    """The row and the peer at each place of the mask."""
    rows, places = np.divmod(mask.ravel().nonzero()[0], mask.shape[1])
    return rows, peers[rows if len(peers) > 1 else 0, places]


class CriticalPairs:
    """Tracks leading monomials, and hands out the pairs still to reduce, lowest degree first.

    The powers of the ``positions`` variables name a basis vector of a free module, and the first
    of them tells the vectors apart. Only elements that lead with the same vector form a pair.
    """

    def __init__(self, weights: Array, positions: Sequence[int] = ()) -> None:
        self._weights = weights
        self._positions = list(positions)
        self.leads = np.zeros((0, len(weights)), np.int32)
        self._codes = self._supports = np.zeros((0, 1), np.uint64)
        self._group, self._groups = np.zeros(0, np.int64), np.zeros((0, 0), np.int64)
        # For each element, the first later one whose lead divides its own.
        self._retired_by = np.zeros(0, np.int64)
        # Columns: the earlier element, the later element, the degree of their lcm.
        self._waiting = np.zeros((0, 3), np.int64)

    def __len__(self) -> int:
        return len(self._waiting)

    @property
    def active(self) -> Array:
        """The elements whose leads minimally generate the initial ideal so far."""
        return (self._retired_by == _NEVER).nonzero()[0]

    def lowest_degree(self) -> int:
        """The degree of the next pairs; huge when none waits."""
        return int(self._waiting[:, 2].min(initial=_NEVER))

    def add(self, leads: Array) -> None:
        """Append elements. No lead so far, old or new, may divide one of the new leads."""
        known = len(self.leads)
        self.leads = np.concatenate([self.leads, leads])
        self._codes = unary_codes(np.delete(self.leads, self._positions, axis=1))
        self._supports = supports(self.leads)
        # Each row holds the elements of one basis vector, and then -1.
        self._group = distinct(self.leads[:, self._positions[:1]].sum(axis=1))[2]
        sizes = np.bincount(self._group)
        self._groups = np.full((len(sizes), sizes.max(initial=0)), -1)
        self._groups[np.arange(sizes.max(initial=0)) < sizes[:, None]] = self._group.argsort(
            kind="stable"
        )
        self._retired_by = np.append(self._retired_by, np.full(len(leads), _NEVER))
        found = [self._waiting]
        for new in row_chunks(known, len(self.leads), self._row_size):
            self._retire(new, known)
            earlier, later = self._minimal_pairs(new)
            degrees = np.maximum(self.leads[earlier], self.leads[later]) @ self._weights
            found.append(np.column_stack([earlier, later, degrees]))
        self._waiting = np.concatenate(found)

    def pop(self, degree: int) -> Array:
        """Remove the pairs up to this degree, and return those that no chain makes needless."""
        due = self._waiting[:, 2] <= degree
        pairs, self._waiting = self._waiting[due, :2], self._waiting[~due]
        needed = np.ones(len(pairs), bool)
        codes = self._codes
        for part in row_chunks(0, len(pairs), self._row_size):
            earlier, later = pairs[part].T
            peers = self._peers(later, int(later.min()) + 1, len(codes))
            # Criterion B: a later lead divides the lcm, and has a smaller lcm with both ends.
            lcms = codes[earlier] | codes[later]
            pair, link = _chosen(peers, is_empty(codes[peers] & ~lcms[:, None]))
            chained = link > later[pair]
            for end in (earlier, later):
                chained &= ~is_empty((codes[end[pair]] | codes[link]) ^ lcms[pair])
            needed[part[pair[chained]]] = False
        return pairs[needed]

    @property
    def _row_size(self) -> int:
        return int(self._groups.shape[1] * self._codes.shape[1])

    def _peers(self, elements: Array, start: int, stop: int) -> Array:
        """For each element a row that holds those in this range with its basis vector.

        A row may hold others out of the range, or the element itself. An ideal needs one row only.
        """
        if len(self._groups) == 1:
            return self._groups[:, start:stop]
        peers = self._groups[self._group[elements]]
        return np.where(peers < 0, elements[:, None], peers)

    def _retire(self, new: Array, known: int) -> None:
        peers = self._peers(new, 0, known)
        divides = is_empty(self._codes[new, None] & ~self._codes[peers]) & (peers < known)
        divider, old = _chosen(peers, divides)
        np.minimum.at(self._retired_by, old, new[divider])

    def _minimal_pairs(self, new: Array) -> tuple[Array, Array]:
        """For each new element, one pair for each minimal lcm, unless it has coprime leads."""
        peers = self._peers(new, 0, int(new[-1]))
        allowed = (peers < new[:, None]) & (self._retired_by[peers] >= new[:, None])
        # Buchberger's product criterion. The lcm of coprime leads divides no other, since no
        # allowed lead divides another. So these pairs can go first.
        allowed &= ~is_empty(self._supports[peers] & self._supports[new, None])
        if not allowed.any():
            return new[:0], new[:0]
        # The quotient lcm / lead of the new element: one lcm divides another if its quotient does.
        quotients = self._codes[peers] & ~self._codes[new, None]
        sizes = np.bitwise_count(quotients).sum(axis=2, dtype=np.int32)
        # Criterion M, in one sweep for the quotients of a single bit, which rule out most others.
        single = allowed & (sizes == 1)
        single_bits = np.bitwise_or.reduce(quotients * single[:, :, None], axis=1)
        allowed &= single | is_empty(quotients & single_bits[:, None])
        row, earlier = _chosen(peers, allowed)
        ranking = np.lexsort((sizes[allowed], row))
        row, earlier = row[ranking], earlier[ranking]
        quotients = quotients[allowed][ranking]
        minimal = np.zeros(len(row), bool)
        smallest = np.zeros((len(new), quotients.shape[1]), np.uint64)
        left = np.arange(len(row))
        # Criterion M drops the proper multiples of an lcm, and criterion F keeps one of equal ones.
        while len(left):
            rows = row[left]
            heads = left[run_heads(rows)]
            minimal[heads] = True
            smallest[row[heads]] = quotients[heads]
            left = left[~is_empty(smallest[rows] & ~quotients[left])]
        return earlier[minimal], new[row[minimal]]
