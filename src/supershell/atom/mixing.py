"""Anderson's acceleration of a fixed-point iteration."""

import numpy as np

from supershell._arrays import Floats

_MEMORY = 8


class Anderson:
    """Proposes the next input from the past inputs and their residuals, output − input.

    Parameters
    ----------
    metric
        The weight of each component in the norm of a residual.
    damping
        The share of the best predicted residual that is added.
    """

    def __init__(self, metric: Floats, damping: float) -> None:
        self._metric, self._damping = metric, damping
        self._inputs: list[Floats] = []
        self._residuals: list[Floats] = []

    def propose(self, current: Floats, residual: Floats) -> Floats:
        """The combination of recent inputs whose residual is least, moved along that residual."""
        if self._inputs:
            steps = current - np.array(self._inputs)
            changes = residual - np.array(self._residuals)
            weighted = changes * self._metric
            sizes = np.linalg.norm(weighted, axis=1) + 1e-300
            shares = (
                np.linalg.lstsq(weighted.T / sizes, residual * self._metric, rcond=1e-7)[0] / sizes
            )
            best, best_residual = current - shares @ steps, residual - shares @ changes
        else:
            best, best_residual = current, residual
        self._inputs = [*self._inputs[1 - _MEMORY :], current]
        self._residuals = [*self._residuals[1 - _MEMORY :], residual]
        return best + self._damping * best_residual
