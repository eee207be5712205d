"""Count and list the configurations of a run of orbitals, any slice of the list at a time."""

import numpy as np

from supershell._arrays import Floats, Integers
from supershell._compiled import compiled
from supershell.canonical.system import System

_COUNTLESS = 1e200  # Counts are capped about here, so that they stay finite.


class Listing:
    """The populations of orbitals start:stop that bring the electrons placed so far to `end`."""

    def __init__(self, system: System, start: int, stop: int, end: int) -> None:
        self.low, self.high = (edge[start : stop + 1] for edge in system.band)
        self.most = system.most[start:stop]
        self.ways = _count(self.low, self.high, self.most, end)

    def count(self, begin: int) -> float:
        """How many there are, when the earlier orbitals hold `begin` electrons."""
        return float(self.ways[0, begin - self.low[0]])

    def rows(self, begin: int, first: int, last: int) -> Integers:
        """Those numbered first:last."""
        return _unrank(self.ways, self.low, self.most, begin, first, last)


def whole_listing(system: System) -> Listing:
    """The configurations of all the orbitals."""
    return Listing(system, 0, system.size, int(system.electrons.sum()))


@compiled
def _count(low: Integers, high: Integers, most: Integers, end: int) -> Floats:
    ways = np.zeros((len(low), (high - low).max() + 1))
    ways[-1, end - low[-1]] = 1.0
    for i in range(len(most) - 1, -1, -1):
        # No entry exceeds the whole count, so these sums are exact wherever a list is possible.
        below = np.zeros(ways.shape[1] + 1)
        for k in range(ways.shape[1]):
            below[k + 1] = below[k] + min(ways[i + 1, k], _COUNTLESS)
        for n in range(low[i], high[i] + 1):
            start, stop = max(n, low[i + 1]), min(n + most[i], high[i + 1]) + 1
            ways[i, n - low[i]] = below[stop - low[i + 1]] - below[start - low[i + 1]]
    return ways


@compiled
def _unrank(
    ways: Floats, low: Integers, most: Integers, begin: int, first: int, last: int
) -> Integers:
    rows = np.zeros((last - first, len(most)), dtype=np.int64)
    for row in range(last - first):
        rank, n = float(first + row), begin
        for i in range(len(most)):
            after = max(n, low[i + 1])
            while rank >= ways[i + 1, after - low[i + 1]]:
                rank -= ways[i + 1, after - low[i + 1]]
                after += 1
            rows[row, i], n = after - n, after
    return rows
