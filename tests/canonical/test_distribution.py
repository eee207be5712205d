"""The recursion, and the averages of a separable reference."""

import math

import mpmath
import numpy as np
import pytest
from enumeration import Enumeration, case, harsh_ensemble, ordinary_ensemble

import supershell as ss


def partition_function(degeneracies, energies, electrons, temperature):
    """The coefficient of z^Q in Π (1 + z exp(−ε/kT))^g, in arbitrary precision."""
    series = [mpmath.mpf(1)] + [0] * electrons
    for g, energy in zip(degeneracies, energies, strict=True):
        x = mpmath.exp(-mpmath.mpf(energy) / temperature)
        terms = [math.comb(int(g), p) * x**p for p in range(min(g, electrons) + 1)]
        series = [mpmath.fdot(terms, series[n::-1]) for n in range(electrons + 1)]
    return series[-1]


@pytest.mark.parametrize("temperature", [1e-4, 1e-2, 1, 1e2, 1e4])
def test_the_recursion_keeps_its_digits_at_any_temperature(temperature):
    """Also Appendix A's formula for a population, whose subtraction needs thousands of digits."""
    g, energies = np.array([2, 6, 10, 14, 4]), np.array([-1.0, -0.7, -0.69, -0.2, 0.0])
    result = ss.exact(ss.Ensemble(ss.Model(g, energies), 11, temperature))
    with mpmath.workdps(400):
        total = partition_function(g, energies, 11, temperature)
        fewer = [
            partition_function(g - row, energies, 11, temperature) for row in np.eye(5, dtype=int)
        ]
        populations = [float(n * (1 - u / total)) for n, u in zip(g.tolist(), fewer, strict=True)]
        free_energy = float(-temperature * mpmath.log(total))
    assert result.free_energy == pytest.approx(free_energy, rel=1e-13)
    assert result.populations == pytest.approx(populations, rel=1e-9, abs=1e-290)


def test_thousands_of_states():
    g, energies = np.full(40, 100), np.linspace(-50, 0, 40)
    result = ss.exact(ss.Ensemble(ss.Model(g, energies), 300, 5))
    expected = -5 * mpmath.log(partition_function(g, energies, 300, 5))
    assert result.free_energy == pytest.approx(float(expected), rel=1e-13)
    assert result.populations.sum() == pytest.approx(300, rel=1e-12)
    assert result.covariance.sum(axis=1) == pytest.approx(0, abs=1e-9)


def test_appendix_a_for_a_product_of_two_populations():
    model = case("copper-8")
    result = ss.jensen_feynman(ss.Ensemble(model, 13))
    g, theta, unit = model.degeneracies, result.parameters["theta"], np.eye(8, dtype=int)

    def share(fewer):
        return partition_function(g - fewer, theta, 13, 100) / partition_function(g, theta, 13, 100)

    expected = g[0] * g[4] * (1 - share(unit[0]) - share(unit[4]) + share(unit[0] + unit[4]))
    assert result.average({"3s1/2": 1, "3d5/2": 1}) == pytest.approx(float(expected), rel=1e-11)


@pytest.mark.parametrize("reference", "BCD")
@pytest.mark.parametrize("seed", range(4))
def test_averages_are_the_references(seed, reference):
    ensemble = ordinary_ensemble(seed, supershells=seed % 3 + 1)
    result, listed = ss.jensen_feynman(ensemble, reference), Enumeration(ensemble)
    _, probabilities = listed.weigh(listed.reference_energies(result.parameters))
    populations, covariance = listed.statistics(probabilities)
    assert result.populations == pytest.approx(populations, rel=1e-9)
    assert result.covariance == pytest.approx(covariance, abs=1e-9)
    assert result.energy == pytest.approx(probabilities @ listed.energies, rel=1e-9)
    powers = np.random.default_rng(seed).integers(0, 3, len(populations))
    average = result.average(dict(zip(ensemble.model.labels, powers.tolist(), strict=True)))
    assert average == pytest.approx(probabilities @ np.prod(listed.rows**powers, axis=1), rel=1e-9)


def test_a_fixed_orbital_in_an_average():
    result = ss.jensen_feynman(ss.Ensemble(case("copper-8"), "3s^2 (3p 3d)^6"))
    assert result.average({"3s1/2": 3, "3d5/2": 1}) == pytest.approx(8 * result.populations[4])
    assert result.average({"4s1/2": 1}) == 0
    with pytest.raises(ss.InputError, match="several orbitals"):
        result.average({"3p": 1})


@pytest.mark.parametrize("seed", range(20))
def test_an_interaction_within_orbitals_needs_only_the_recursion(seed):
    harsh = harsh_ensemble(seed)
    g, energies, pairs = harsh.model.degeneracies, harsh.model.energies, harsh.model.interaction
    model = ss.Model(g, energies, np.diag(pairs.diagonal()))
    ensemble = ss.Ensemble(model, harsh.electrons, harsh.temperature)
    result, listed = ss.exact(ensemble), Enumeration(ensemble)
    assert result.free_energy == pytest.approx(listed.free_energy, rel=1e-12, abs=1e-10)
    assert result.populations == pytest.approx(listed.populations, abs=1e-8)


def test_a_recursion_too_large_is_refused():
    model = ss.Model([1000] * 50, np.linspace(-1, 0, 50))
    with pytest.raises(ss.InputError, match="fewer orbitals"):
        ss.exact(ss.Ensemble(model, 25_000, 1))
