"""The most probable configurations, found without listing the others."""

import math

import numpy as np

from supershell._arrays import Floats, Integers
from supershell.canonical.distribution import Distribution
from supershell.canonical.relaxation import Relaxation, convex_diagonal
from supershell.canonical.system import System
from supershell.canonical.variational import best_linear

_WIDEST_BEAM = 70_000


def leading_configurations(system: System, count: int) -> tuple[Integers, Floats, bool]:
    """Up to `count` configurations, their ln G − E in falling order, and whether that is proved.

    No configuration weighs more with E than with E_sep. So once the candidates reach down to an
    E_sep weight below the last true weight, none that was passed over can belong in the list.
    """
    if system.separable:
        bound = likely = Distribution(system, system.own_energies)
        ceiling = -bound.free_energy
    else:
        likely = best_linear(system)[0].distribution
        diagonal = convex_diagonal(system, likely.covariance.diagonal())
        relaxation = Relaxation(system, diagonal, likely.populations).improved()
        bound, ceiling = relaxation.distribution, -relaxation.free_energy
    beam = 8 * count
    while True:
        candidates, log_probabilities = _likeliest(bound, beam)
        unseen = ceiling + log_probabilities.min() if len(candidates) == beam else -math.inf
        last = beam >= _WIDEST_BEAM or system.separable
        if last and not system.separable:  # E_sep is far below E, and the reference may do better.
            candidates = np.unique(np.vstack([candidates, _likeliest(likely, beam)[0]]), axis=0)
        logs = system.log_degeneracy(candidates) - system.energy(candidates)
        best = np.argsort(-logs, kind="stable")[:count]
        proved = bool(system.separable or logs[best[-1]] >= unseen)
        if proved or last:
            return candidates[best], logs[best], proved
        beam = min(8 * beam, _WIDEST_BEAM)


def _likeliest(distribution: Distribution, beam: int) -> tuple[Integers, Floats]:
    """The `beam` likeliest configurations of a separable system, and their log-probabilities.

    Partial configurations are ranked by their best completion, which is known, so none is lost.
    """
    system, table = distribution.system, distribution.log_weights
    total, p = int(system.electrons.sum()), np.arange(table.shape[1])
    best = np.full((system.size + 1, total + len(p)), -np.inf)
    best[-1, total] = 0.0
    for i in reversed(range(system.size)):
        places = np.arange(system.band[0][i], system.band[1][i] + 1)
        best[i, places] = np.max(table[i] + best[i + 1, places[:, None] + p], axis=1)

    placed, logs, choices = np.zeros(1, dtype=np.int64), np.zeros(1), []
    for i in range(system.size):
        some = p[: system.most[i] + 1]
        scores = (logs[:, None] + table[i, some] + best[i + 1, placed[:, None] + some]).ravel()
        kept = np.flatnonzero(scores > -np.inf)
        if len(kept) > beam:
            kept = kept[np.argpartition(-scores[kept], beam)[:beam]]
        parents, taken = np.divmod(kept, len(some))
        placed, logs = placed[parents] + taken, logs[parents] + table[i, taken]
        choices.append((parents, taken))
    rows, trail = np.zeros((len(logs), system.size), dtype=np.int64), np.arange(len(logs))
    for i, (parents, taken) in reversed(list(enumerate(choices))):
        rows[:, i], trail = taken[trail], parents[trail]
    return rows, logs - distribution.log_probability
