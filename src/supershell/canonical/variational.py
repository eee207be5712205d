"""The Jensen-Feynman bound as a function of a reference's parameters, and its minimum."""

import math
from functools import cached_property, partial

import numpy as np

from supershell._arrays import Floats
from supershell.canonical.distribution import Distribution, block_diagonal
from supershell.canonical.linked_cluster import Probe
from supershell.canonical.minimise import minimise
from supershell.canonical.moments import moments_of
from supershell.canonical.references import REFERENCES, Reference
from supershell.canonical.system import System

TOLERANCE = 1e-13
"""In kT. The parameters, and so the populations, are then good to about its square root."""
_LARGEST_ERROR = 1e-7  # In kT: a bound whose moments are less sure than this is not used.
_LARGEST_ENERGY = 1e15
_WARM = 4.0  # Pair energies in kT up to which F(1) is minimised without annealing.


class FirstOrder:
    """F(1) = F_R + ⟨ΔE⟩_R, in kT, for one choice of the parameters."""

    def __init__(self, system: System, reference: Reference, position: Floats) -> None:
        self.position, self.noise = position, system.rounding / 16
        with np.errstate(all="ignore"):  # A trial step of reference D can overflow.
            table, derivatives = reference.table(position, system.counts)
        if not np.all(np.abs(table) < _LARGEST_ENERGY):
            self.value = math.inf
            return
        self.distribution = Distribution(system, table)
        self.derivatives = self.distribution.from_mode(derivatives)
        gap = self.distribution.energy_gap()
        self.value, self.response = self.distribution.response(gap)
        self.gap = gap.minus(self.value)  # ΔE − ⟨ΔE⟩
        self.by_table = -self.response

    @cached_property
    def gradient(self) -> Floats:
        """∂F/∂a = Σ_p (∂ζ/∂a) (∂F/∂ζ); at first order, −Cov(∂ζ/∂a, ΔE)."""
        return np.einsum("iap,ip->ia", self.derivatives, self.by_table)

    @cached_property
    def curvature(self) -> Floats:
        """C + C V C, the Hessian of F(1) but for third cumulants of the populations."""
        covariance = self.distribution.covariance_of(self.derivatives)
        linear = covariance[:, :: self.position.shape[1]]
        return covariance + linear @ self.distribution.system.interaction @ linear.T


class HigherOrder(FirstOrder):
    """F(k) = F(1) − ln Σ_{j≤k} (−1)^j M_j/j!, in kT; infinite where that does not exist."""

    def __init__(self, system: System, reference: Reference, order: int, position: Floats) -> None:
        super().__init__(system, reference, position)
        if self.value == math.inf:
            return
        series = np.array([(-1) ** j / math.factorial(j) for j in range(order + 1)])
        last = series * (np.arange(order + 1) == order)
        self.moments, errors, weighted = moments_of(self.distribution, self.gap, order, Probe(last))
        self.total, error = float(series @ self.moments), float(np.abs(series) @ errors)
        self.negative = self.total + error <= 0
        if weighted is None or not error < _LARGEST_ERROR * self.total:
            self.value = math.inf
            return
        self.value -= math.log(self.total)
        # The derivative of the series telescopes, and only its last term is left.
        probabilities = self.distribution.probabilities
        tail = last @ self.moments
        self.by_table = (weighted.value - tail * (probabilities + self.response)) / self.total
        self.stiffness = max(series[-2] * self.moments[-2] / self.total, 1e-12)
        self.extra = np.maximum(-weighted.slope / self.total - self.stiffness * probabilities, 0)

    @cached_property
    def curvature(self) -> Floats:
        """About ⟨δζ δζ (ΔE − ⟨ΔE⟩)^(k−1)⟩/(k − 1)!."""
        return self.stiffness * super().curvature + block_diagonal(self.derivatives, self.extra)


def bound_at(system: System, reference: Reference, order: int, position: Floats) -> FirstOrder:
    """F(order) with these parameters."""
    if order == 1:
        return FirstOrder(system, reference, position)
    return HigherOrder(system, reference, order, position)


def plain_reference(system: System) -> FirstOrder:
    """F(1) with reference A, which is B at θ = ε: by Appendix B, its constant changes nothing."""
    return FirstOrder(system, REFERENCES["B"], system.bare_energies[:, None])


def best_linear(
    system: System, tolerance: float = TOLERANCE, guess: Floats | None = None
) -> tuple[FirstOrder, bool]:
    """Minimise F(1) over reference B; also returns whether that converged.

    A cold reference sits in one configuration, where F(1) is flat whether that is the right one or
    not. So without a guess the minimum is followed down from a temperature at which V is weak.
    """
    linear = REFERENCES["B"]
    if guess is None:
        strength = np.abs(system.interaction).max(initial=0.0)
        stages = math.ceil(math.log(max(strength / _WARM, 1.0), 4))
        guess = _mean_field(system.heated(4.0**stages))
        for stage in range(stages, 0, -1):
            evaluate = partial(FirstOrder, system.heated(4.0**stage), linear)
            guess = 4 * minimise(evaluate, evaluate(guess), 1e-2)[0].position
            # Twins may lower F by parting, but a symmetric start would never find that out.
            guess = guess + 1e-2 * np.sin(np.arange(system.size))[:, None]
    evaluate = partial(FirstOrder, system, linear)
    return minimise(evaluate, evaluate(guess), tolerance)


def _mean_field(system: System) -> Floats:
    """A first θ: ε in the field of electrons that are spread as they would be without V."""
    populations = Distribution(system, np.outer(system.energies, system.counts)).populations
    others = populations / system.degeneracies * system.interaction.diagonal()
    return (system.energies + system.interaction @ populations - others)[:, None]
