"""Anderson's acceleration of the search for a self-consistent potential."""

import numpy as np

from supershell._arrays import Floats
from supershell.atom.grid import Grid

_MEMORY = 8
_DAMPING = 0.5
_DEPENDENT = 1e-7  # Past steps that agree to this degree carry only noise.


def potential_error(grid: Grid, residual: Floats) -> float:
    """The largest change of the potential; within a bohr of the nucleus, times the radius."""
    return float(np.max(np.abs(residual) * _importance(grid)))


class Anderson:
    """Proposes the next potential from the past ones and their residuals, output − input."""

    def __init__(self, grid: Grid) -> None:
        self._metric = np.sqrt(grid.weights) * _importance(grid)
        self._history: list[tuple[Floats, Floats]] = []

    def propose(self, potential: Floats, residual: Floats) -> Floats:
        """The combination of recent potentials whose residual is least, moved along it."""
        past, self._history = self._history, [*self._history[1 - _MEMORY :], (potential, residual)]
        if not past:
            return potential + _DAMPING * residual
        steps = potential - np.array([old for old, _ in past])
        changes = residual - np.array([old for _, old in past])
        columns = (changes * self._metric).T
        sizes = np.linalg.norm(columns, axis=0) + 1e-300
        shares = np.linalg.lstsq(columns / sizes, residual * self._metric, _DEPENDENT)[0] / sizes
        return potential - shares @ steps + _DAMPING * (residual - shares @ changes)


def _importance(grid: Grid) -> Floats:
    return np.minimum(grid.radii, 1)
