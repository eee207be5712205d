"""The plain way to sum every configuration, compiled: the yardstick of `exact`.

It is as quick as nested loops can fairly be. Each depth keeps the field of the orbitals above it,
so a configuration costs one exponential and a few multiplications.
"""

import math

import numba
import numpy as np

import supershell as ss


def free_energy(ensemble: ss.Ensemble, guess: float) -> float:
    """F in eV. The guess, good to a few hundred kT, keeps the weights from overflowing."""
    model, kt = ensemble.model, ensemble.temperature
    own = np.zeros((len(model.labels), model.degeneracies.max() + 1))
    for i, g in enumerate(model.degeneracies.tolist()):
        for p in range(g + 1):
            energy = p * model.energies[i] + p * (p - 1) / 2 * model.interaction[i, i]
            own[i, p] = energy / kt - math.log(math.comb(g, p))
    degeneracies = np.array(model.degeneracies)
    total = _sum(degeneracies, own, model.interaction / kt, ensemble.electrons, -guess / kt)
    return guess - kt * math.log(total)


@numba.njit(fastmath=True)
def _sum(degeneracies, own, pairs, electrons, offset):
    size = len(degeneracies)
    a, b = size - 2, size - 1
    room = degeneracies.sum() - np.cumsum(degeneracies)  # In the orbitals below each depth.
    p, left = np.zeros(size, np.int64), np.full(size, electrons)
    energy, fields = np.full(size, offset), np.zeros((size, size))
    total, depth = 0.0, 0
    p[0] = max(electrons - room[0], 0)
    while depth >= 0:
        if depth == a:  # The innermost loop: the last orbital takes what is left.
            part = 0.0
            for x in range(p[a], min(degeneracies[a], left[a]) + 1):
                y = left[a] - x
                field = x * fields[a, a] + y * (fields[a, b] + x * pairs[a, b])
                part += math.exp(-(energy[a] + own[a, x] + own[b, y] + field))
            total += part
        elif p[depth] <= min(degeneracies[depth], left[depth]):
            x, below = p[depth], depth + 1
            for j in range(below, size):
                fields[below, j] = fields[depth, j] + x * pairs[depth, j]
            energy[below] = energy[depth] + own[depth, x] + x * fields[depth, depth]
            left[below] = left[depth] - x
            p[depth] += 1
            p[below], depth = max(left[below] - room[below], 0), below
            continue
        depth -= 1
    return total
