"""The independent answer: every configuration, listed naively. Also the models that tests use."""

import itertools
import json
import math
from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import logsumexp

import supershell as ss

DATA = Path(__file__).parent / "data"
EXPECTED = json.loads((DATA / "expected.json").read_text())


@cache
def case(name):
    return ss.read_model(DATA / f"{name}.json")


class Enumeration:
    def __init__(self, ensemble):
        model, self.temperature = ensemble.model, ensemble.temperature
        rows = np.zeros((1, len(model.labels)), dtype=int)
        for orbitals, electrons in ensemble.supershells:
            ranges = [range(min(model.degeneracies[i], electrons) + 1) for i in orbitals]
            ways = [p for p in itertools.product(*ranges) if sum(p) == electrons]
            rows = np.repeat(rows, len(ways), axis=0)
            rows[:, orbitals] = np.tile(ways, (len(rows) // len(ways), 1))
        self.rows = rows
        self.log_degeneracies = sum(
            np.array([math.log(math.comb(g, p)) for p in range(g + 1)])[column]
            for g, column in zip(model.degeneracies.tolist(), rows.T, strict=True)
        )
        pairs = np.einsum("ci,ij,cj->c", rows, model.interaction, rows)
        self.energies = rows @ model.energies + (pairs - rows @ model.interaction.diagonal()) / 2
        self.free_energy, self.probabilities = self.weigh(self.energies)
        self.populations, self.covariance = self.statistics(self.probabilities)
        self.energy = self.probabilities @ self.energies
        self.entropy = (self.energy - self.free_energy) / self.temperature

    def weigh(self, energies):
        logs = self.log_degeneracies - (energies - energies.min()) / self.temperature
        total = logsumexp(logs)
        return energies.min() - self.temperature * total, np.exp(logs - total)

    def statistics(self, probabilities):
        offsets = self.rows - self.rows[probabilities.argmax()]
        offsets = offsets - probabilities @ offsets
        return probabilities @ self.rows, offsets.T * probabilities @ offsets

    def reference_energies(self, parameters):
        """E_R of the paper's first table, for the references B, C and D."""
        theta, p = parameters["theta"], self.rows
        linear = p ** parameters.get("gamma", 1.0) @ theta
        return linear + p * (p - 1) / 2 @ parameters.get("phi", 0 * theta)

    def jensen_feynman(self, reference_energies, order):
        """F(order), the moments M_k and the reference's probabilities."""
        free_energy, probabilities = self.weigh(reference_energies)
        gaps = self.energies - reference_energies
        mean = probabilities @ gaps
        moments = [probabilities @ (gaps - mean) ** k for k in range(order + 1)]
        series = sum(
            m * (-1 / self.temperature) ** k / math.factorial(k) for k, m in enumerate(moments)
        )
        logarithm = math.log(series) if series > 0 else -math.inf
        return free_energy + mean - self.temperature * logarithm, moments, probabilities


def ordinary_ensemble(seed, supershells=1):
    """A warm ensemble with a repulsive V, as in a plasma."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(3, 7, 1) if supershells == 1 else rng.integers(2, 4, supershells)
    size = sizes.sum()
    degeneracies = rng.choice([1, 2, 4, 6] if supershells < 3 else [1, 2, 3], size)
    noise = rng.uniform(0, 3, (size, size))
    model = ss.Model(degeneracies, rng.uniform(-60, -10, size), 5 + noise + noise.T)
    return ss.Ensemble(model, _filling(rng, model, sizes, 1), rng.uniform(10, 60))


def harsh_ensemble(seed):
    """Any temperature; V zero, tiny, strong or attractive; half filled, frozen or nearly fixed."""
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 7)
    degeneracies = rng.choice([1, 2, 2, 4, 6, 10 if size < 5 else 3], size)
    energies = -rng.uniform(0, 1, size) * rng.choice([0, 1, 30, 30, 1000]) - 20
    noise = rng.normal(size=(size, size))
    radii = rng.uniform(1, 4, size)
    coulomb = 1 / np.maximum.outer(radii, radii)
    shape = [noise + noise.T, coulomb, coulomb + (noise + noise.T) / 50, np.ones((size, size))]
    strength = rng.choice([0, 1e-9, 1e-3, 1, 10, 10, 30, 300, -3, -30])
    model = ss.Model(degeneracies, energies, strength * shape[rng.integers(4)])
    temperature = 10 ** rng.uniform(-2, 4)
    kind = rng.integers(6)
    if kind == 0:
        return ss.Ensemble(model, model.capacity // 2, temperature)
    if kind == 1:
        return ss.Ensemble(model, rng.choice([1, model.capacity - 1]), temperature)
    cuts = np.flatnonzero(rng.random(size - 1) < (0.4 if kind < 4 else 0)) + 1
    return ss.Ensemble(model, _filling(rng, model, np.diff([0, *cuts, size]), 0), temperature)


def _filling(rng, model, sizes, margin):
    terms = []
    for members in np.split(rng.permutation(len(model.labels)), np.cumsum(sizes)[:-1]):
        electrons = rng.integers(margin, model.degeneracies[members].sum() + 1 - margin)
        terms.append(f"({' '.join(model.labels[i] for i in members)})^{electrons}")
    return " ".join(terms)
