"""Importance sampling."""

import numpy as np
import pytest
from enumeration import EXPECTED, Enumeration, case, ordinary_ensemble

import supershell as ss


def test_two_standard_errors_hold_the_exact_value_at_the_nominal_rate():
    ensemble, exact = ss.Ensemble(case("copper-8"), 13), EXPECTED["copper-8"][2]["exact"]
    results = [ss.sample(ensemble, 2000, seed) for seed in range(200)]
    scores = np.array([(result.free_energy - exact) / result.standard_error for result in results])
    # The nominal count is 191, with a standard deviation of 3.
    assert 183 <= np.sum(np.abs(scores) < 2) <= 198
    assert scores.std() == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("supershells", [1, 3])
def test_statistics_against_enumeration(supershells):
    ensemble = ordinary_ensemble(4, supershells)
    result, listed = ss.sample(ensemble, 300_000), Enumeration(ensemble)
    assert abs(result.free_energy - listed.free_energy) < 4 * result.standard_error
    assert result.populations == pytest.approx(listed.populations, abs=0.01)
    assert result.covariance == pytest.approx(listed.covariance, abs=0.01)
    assert 200_000 < result.effective_samples <= 300_000


def test_a_seed_repeats():
    first, again, other = (ss.sample(ordinary_ensemble(0), 1000, s).free_energy for s in (1, 1, 2))
    assert first == again != other


def test_a_single_configuration():
    ensemble = ss.Ensemble(case("copper-8"), 26)
    assert ss.sample(ensemble).free_energy == pytest.approx(Enumeration(ensemble).free_energy)


def test_untrustworthy_weights_are_warned_of():
    noise = np.random.default_rng(0).normal(size=(40, 40))
    model = ss.Model([2] * 40, np.zeros(40), noise @ noise.T)
    with pytest.warns(ss.SupershellWarning, match="cannot be trusted"):
        ss.sample(ss.Ensemble(model, 40, 10), 5000)


def test_a_reference_in_the_wrong_basin_is_warned_of():
    """Every draw has the same weight, and the estimate is 108 kT too high."""
    pairs = [[0, -2, 5, -1], [-2, -6, 5, 5], [5, 5, 4, -4], [-1, 5, -4, 2]]
    with pytest.warns(ss.SupershellWarning, match="hardly ever draws"):
        ss.sample(ss.Ensemble(ss.Model([6] * 4, [-3, 0, -2, -1], pairs), 12, 1), 1000)


@pytest.mark.parametrize("name", ["iron-182eV", "gold-500eV", "gold-50eV"])
def test_large_models_lie_in_their_brackets(name):
    (expected,) = EXPECTED[name]
    result = ss.sample(ss.Ensemble(case(name), expected["electrons"]), 20_000)
    margin = 3 * result.standard_error
    assert expected["lower"] - margin < result.free_energy < expected["upper"] + margin


@pytest.mark.parametrize("options", [{"samples": 1}, {"samples": 10**12}, {"seed": -1}])
def test_bad_options(options):
    with pytest.raises(ss.InputError):
        ss.sample(ordinary_ensemble(0), **options)
