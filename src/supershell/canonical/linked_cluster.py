"""Moments of a quadratic form in polynomial time, by the linked-cluster expansion.

At each phase the orbitals are independent, and ln⟨exp(λY)⟩ is a sum over connected graphs. Its
series is exponentiated, and then summed over the phases. The same sums, run on the moduli of their
terms, tell how much can have been lost to rounding.
"""

import math
from typing import NamedTuple

import numpy as np

from supershell._arrays import Complexes, Floats
from supershell.canonical.contraction import contract, differentiate
from supershell.canonical.distribution import Distribution, Quadratic
from supershell.canonical.phases import Grid, independent_variances, tails
from supershell.canonical.plan import plan
from supershell.canonical.system import EPSILON
from supershell.canonical.vertices import vertex_cumulants, vertex_derivatives

_BATCH = 200_000  # Complex numbers held for a batch of phases: what fits the processor's cache.
_FACTORIALS = np.cumprod([1.0, *range(1, 8)])


class Probe(NamedTuple):
    """Asks for averages weighted by the polynomial P(Y) = Σ_k coefficients[k] Y^k."""

    coefficients: Floats
    with_pairs: bool = False


class Weighted(NamedTuple):
    """The answer to a `Probe`. These are all the first derivatives of ⟨P(Y)⟩."""

    value: Floats  # The table of ⟨δ(p_i = p) P(Y)⟩.
    slope: Floats  # The table of ⟨δ(p_i = p) P′(Y)⟩.
    pairs: Floats  # ⟨y_i y_j P′(Y)⟩ for i ≠ j, if asked for.


class Moments(NamedTuple):
    """⟨Y^k⟩ for k = 0, 1, … order, with an estimate from above of the error of each."""

    values: Floats
    errors: Floats
    weighted: Weighted | None = None


def linked_moments(
    distribution: Distribution, form: Quadratic, order: int, probe: Probe | None, spare: int = 0
) -> Moments:
    """The moments up to an order of at least two. `spare` asks for more phases than are needed."""
    system = distribution.system
    form = _quietest_gauge(distribution, form)
    with np.errstate(all="ignore"):  # A phase on a zero gives NaN, and then an infinite error.
        grid, truncation = _choose_grid(distribution, form, order, spare)
        numbers = system.size * (plan(order).matrices * system.size + 6 * len(system.counts))
        batch = max(_BATCH // numbers, 1)
        sums, weighted = np.zeros(order + 1), [np.zeros(1)] * 3
        rounding = _Rounding(order)
        for start in range(0, grid.size, batch):
            shares, weights = grid.batch(start, start + batch)
            phases = _Phases(weights, form, order)
            sums += (phases.expand() @ shares).real
            rounding.add(phases, np.abs(shares))
            if probe is not None:
                parts = phases.differentiate(shares, probe)
                weighted = [total + part for total, part in zip(weighted, parts, strict=True)]
        values = sums / sums[0]
        errors = rounding.total(phases.pairs) / abs(sums[0]) + truncation
        errors += errors[0] * np.abs(values)
        errors[0] = 0.0
        answer = Weighted(*(part / sums[0] for part in weighted)) if probe else None
    failed = ~(np.isfinite(values) & np.isfinite(errors))
    return Moments(np.where(failed, 0.0, values), np.where(failed, np.inf, errors), answer)


def _quietest_gauge(distribution: Distribution, form: Quadratic) -> Quadratic:
    """Add multiples of Σy, which is zero in each supershell, so that Y varies least off them.

    Otherwise the mean interaction, which is the bulk of V, would have to cancel between phases.
    """
    system = distribution.system
    variances = independent_variances(distribution) + 1e-300
    totals = system.shell_sums(variances)[system.shell]
    weights = np.exp(distribution.log_weights)
    deviations = system.counts - (weights @ system.counts)[:, None]
    trend = system.shell_sums(np.sum(weights * deviations * form.table, axis=1))[system.shell]
    table = form.table - (trend / totals)[:, None] * form.offsets
    return form._replace(table=table, matrix=system.on_shell(form.matrix, variances / totals))


def _choose_grid(
    distribution: Distribution, form: Quadratic, order: int, spare: int
) -> tuple[Grid, Floats]:
    """The phases, and a bound on what each moment loses because they are so few."""
    beyond = tails(distribution)
    weights = np.concatenate([np.exp(distribution.log_weights)[None], beyond.weights])
    real = _Phases(weights.astype(complex), form, order)
    sizes = _sizes(real.vertex_sizes, np.abs(real.mean), real.pairs) + 1e-300
    growth = np.log(sizes[:, 1:]) - np.log(sizes[:, :1])
    periods = beyond.periods(np.nan_to_num(growth).max(axis=0)) + spare
    grid = Grid(distribution, periods, order)
    return grid, sizes[:, 1:] @ beyond.leaks(periods) + grid.dropped * sizes[:, 0]


class _Phases:
    """The expansion for a batch of phases, given each orbital's normalised weights at each.

    With x = y − ⟨y⟩, Y = mean + Σ_i h_i(p_i) + Σ_{i<j} V_ij x_i x_j, where each h_i has mean zero.
    """

    def __init__(self, weights: Complexes, form: Quadratic, order: int) -> None:
        self.weights, self.form, self.order, self.y = weights, form, order, form.offsets
        self.own, self.pairs = form.separated()
        self.means = np.einsum("mip,ip->mi", weights, self.y)
        self.fields = self.means @ self.pairs
        own_means = np.einsum("mip,ip->mi", weights, self.own)
        self.mean = form.constant + np.sum(own_means + self.means * self.fields / 2, axis=1)
        self.x = self.y - self.means[:, :, None]
        self.h = self.own - own_means[:, :, None] + self.x * self.fields[:, :, None]
        self.vertices, self.vertex_sizes = vertex_cumulants(weights, self.x, self.h, order)

    def expand(self) -> Complexes:
        """⟨Y^k⟩ at each phase."""
        graphs, self.steps = contract(plan(self.order), self.vertices, self.pairs)
        logarithm = graphs + self.vertices[0].sum(axis=-1)
        logarithm[1] = self.mean
        self.series = _exponential(logarithm)
        return _FACTORIALS[: self.order + 1, None] * self.series

    def differentiate(self, shares: Complexes, probe: Probe) -> tuple[Floats, Floats, Floats]:
        """This batch's part of `Weighted`, by a reverse pass through `expand`."""
        wanted = probe.coefficients * _FACTORIALS[: self.order + 1]
        seeds = shares * [wanted[k:] @ self.series[: len(wanted) - k] for k in range(len(wanted))]
        adjoints, by_pairs = differentiate(plan(self.order), self.steps, seeds, probe.with_pairs)
        adjoints[0] += seeds[:, :, None]
        by_weights, by_h = vertex_derivatives(self.weights, self.x, self.h, self.vertices, adjoints)
        # The weights also move ⟨y⟩, and with it the field that h contains.
        by_fields = np.einsum("mip,mip->mi", by_h, self.x)
        by_weights += (by_fields @ self.pairs)[:, :, None] * self.weights * self.x
        by_pairs += ((by_fields + seeds[1, :, None] * self.means / 2).T @ self.means).real
        return by_weights.real.sum(axis=0), by_h.real.sum(axis=0), by_pairs + by_pairs.T


class _Rounding:
    """What rounding can do to each sum over the phases: in the sums, and in Y itself.

    The sizes of the terms are expanded once, for an envelope of all the phases. Each phase enters
    it with Y shrunk by t = share^(1/order), so that a phase of little weight counts for little.
    """

    def __init__(self, order: int) -> None:
        self.powers = np.arange(order + 1)
        self.vertices, self.mean = np.zeros(1), np.zeros(1)
        self.in_sums, self.in_values = np.zeros(order + 1), np.zeros(order + 1)

    def add(self, phases: _Phases, shares: Floats) -> None:
        shrink = np.maximum(shares, 1e-100) ** (1 / phases.order)
        orders = np.add.outer(self.powers / 2, self.powers)  # An edge has two ends.
        vertices = phases.vertex_sizes * (shrink ** orders[:, :, None])[..., None]
        self.vertices = np.maximum(self.vertices, vertices.max(axis=2, keepdims=True))
        self.mean = np.maximum(self.mean, np.max(np.abs(phases.mean) * shrink))

        fields = np.abs(phases.means) @ np.abs(phases.pairs)
        terms = np.abs(phases.own) + np.abs(phases.y) * fields[:, :, None]
        moduli = np.abs(phases.weights)
        # The weights of an orbital sum to one, so their moduli say how much of them cancels.
        cancelled = moduli.sum(axis=2)
        scale = np.sum(np.einsum("mip,mip->mi", moduli, terms) / cancelled, axis=1)
        counts = shares * (32 + 2 * cancelled.sum(axis=1)) / shrink ** self.powers[:, None]
        self.in_sums += counts.sum(axis=1)
        self.in_values += counts @ (scale + abs(phases.form.constant))

    def total(self, pairs: Floats) -> Floats:
        sizes = _sizes(self.vertices, self.mean, pairs)[:, 0]
        shifts = self.powers * np.append(0.0, (sizes * self.in_values)[:-1])
        return EPSILON * (sizes * self.in_sums + shifts)


def _sizes(vertices: Floats, mean: Floats, pairs: Floats) -> Floats:
    """The expansion with the modulus of every term, which gives about ⟨|Y|^k⟩ or more."""
    graphs, _ = contract(plan(len(vertices) - 1), vertices, np.abs(pairs))
    logarithm = graphs + vertices[0].sum(axis=-1)
    logarithm[1] = mean + np.sqrt(logarithm[2])
    return _FACTORIALS[: len(vertices), None] * _exponential(logarithm)


def _exponential(logarithm: np.ndarray) -> np.ndarray:
    """The coefficients of exp(Σ_{k>0} logarithm[k] λ^k)."""
    series = np.ones_like(logarithm)
    slopes = np.arange(len(logarithm))[:, None] * logarithm
    for k in range(1, len(logarithm)):
        series[k] = np.sum(slopes[k:0:-1] * series[:k], axis=0) / k
    return series


def linked_cost(size: int, width: int, phases: float, order: int) -> float:
    """About how many seconds `linked_moments` takes, for N orbitals and tables of this width."""
    steps = plan(order)
    products = steps.count("chain") * size**3 + steps.count("bridge") * 2 * size**4
    entries = (steps.matrices + steps.count("field")) * size**2
    vectors = size * (len(steps.steps) + 2 * width * order**2)
    if steps.matrices * size**2 > 5e7:  # Even one phase would take gigabytes.
        return math.inf
    return 1e-3 + phases * (1.6e-10 * products + 2e-9 * entries + 4e-9 * vectors)
