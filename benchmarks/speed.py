"""Measure every speed target in one run, and print each figure beside its target.

    python benchmarks/speed.py [row ...]

Times are in yardsticks: one 1000 × 1000 float64 matrix product on one thread, timed beside each
job. Each is the best of several runs, after compilation. The whole takes about seven minutes, most
of it in the nested loops, and needs an idle machine. The exit status is 1 if a target is missed.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import cps_sampling
import nested_loops
import numpy as np
from scipy.optimize import brentq
from scipy.special import expit
from threadpoolctl import threadpool_limits

import supershell as ss

ROOT = Path(__file__).parents[1]
SQUARE = np.random.default_rng(0).random((1000, 1000))
MAIN_JOB = ["charge-states", "Cu", "-T", "100", "--density", "8.96"]
COMPARE = ["compare", str(ROOT / "examples/copper.csv"), "-T", "100", "-Q", "2,7,13,19,25"]


class Figure(NamedTuple):
    job: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None


def seconds(job: Callable[[], object], repeat: int = 7) -> float:
    return min(timeit.repeat(job, number=1, repeat=repeat))


def yardstick() -> float:
    return seconds(lambda: SQUARE @ SQUARE)


def timed(name: str, job: Callable[[], object], target: float, repeat: int = 30) -> Figure:
    """The two take turns, so that both meet the same moods of a shared machine."""
    times = [(seconds(job, 1), seconds(lambda: SQUARE @ SQUARE, 1)) for _ in range(repeat)]
    best, unit = np.min(times, axis=0)
    return Figure(name, best / unit, "yardsticks", at_most=target)


def ensemble_of(name: str, electrons: int) -> ss.Ensemble:
    return ss.Ensemble(ss.read_model(ROOT / "tests/data" / f"{name}.json"), electrons)


def command(*arguments: str, **environment: str) -> None:
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", **environment}
    line = [sys.executable, "-m", "supershell", *arguments]
    subprocess.run(line, env=environment, check=True, capture_output=True)


def exact() -> Iterator[Figure]:
    gold = ensemble_of("gold-16", 30)
    one = seconds(lambda: ss.exact(gold), 4)
    nested_loops.free_energy(ensemble_of("gold-16", 1), 0.0)
    start = time.perf_counter()
    plain = nested_loops.free_energy(gold, ss.jensen_feynman(gold).free_energy)
    loops = time.perf_counter() - start
    np.testing.assert_allclose(plain, ss.exact(gold).free_energy, rtol=0, atol=1e-4)
    yield Figure("exact, gold-16, against nested loops", loops / one, "times", at_least=150)
    yield Figure("  share of the matrix product's rate", share(gold, one), "%")


def share(ensemble: ss.Ensemble, time: float) -> float:
    """In per cent, at one multiply-add for each configuration."""
    return 100 * ensemble.configurations / time / (len(SQUARE) ** 3 / yardstick())


def threads() -> Iterator[Figure]:
    """At 50 eV most tiles are too light to be multiplied out. At 1 keV none is."""
    hot = ss.Ensemble(ensemble_of("gold-16", 30).model, 30, 1000)
    jobs = [lambda: ss.exact(hot), lambda: [SQUARE @ SQUARE for _ in range(20)]]
    times = np.full((2, 2), np.inf)
    for _, count, job in product(range(4), (1, 2), (0, 1)):
        with threadpool_limits(count):
            times[count - 1, job] = min(times[count - 1, job], seconds(jobs[job], 1))
    yield Figure("exact, gold-16 at 1 keV: share of that rate", share(hot, times[0, 0]), "%")
    yield Figure("  on two threads, against one", times[0, 0] / times[1, 0], "times")
    yield Figure("  the same for matrix products alone", times[0, 1] / times[1, 1], "times")


def independent() -> Iterator[Figure]:
    """At 500 eV the other library's recursion gives NaN, so the two are compared at 50 keV.

    Its time does not depend on the temperature. Ours is the longer of those at the two.
    """
    gold = ensemble_of("gold-500eV", 33)
    g, energies = gold.model.degeneracies, gold.model.energies
    cool, hot = (ss.Ensemble(ss.Model(g, energies), 33, kt) for kt in (500, 50_000))
    states = np.repeat(energies, g) / hot.temperature
    weights = expit(brentq(lambda mu: expit(mu - states).sum() - 33, -99, 99) - states)

    joint = cps_sampling.joint_inclusion(weights, 33)
    starts = np.cumsum(g) - g
    products = np.add.reduceat(np.add.reduceat(joint, starts, 0), starts, 1)
    populations = np.add.reduceat(joint.diagonal(), starts)
    covariance = products - np.outer(populations, populations)
    np.testing.assert_allclose(ss.exact(hot).populations, populations, rtol=0, atol=1e-10)
    np.testing.assert_allclose(ss.exact(hot).covariance, covariance, rtol=0, atol=1e-10)
    theirs = seconds(lambda: cps_sampling.joint_inclusion(weights, 33))
    ours = max(seconds(lambda e=e: ss.exact(e).covariance, 50) for e in (cool, hot))
    yield Figure("V = 0, gold-500eV, against cps-sampling", theirs / ours, "times", at_least=50)


def bracket() -> Iterator[Figure]:
    gold = ensemble_of("gold-500eV", 33)
    yield timed("bracket, order 5, gold-500eV", lambda: ss.bracket(gold), 2)
    interval, drawn = ss.bracket(gold), ss.sample(gold)
    # The error falls as 1/√n; two standard errors to each side are to span the bracket.
    longer = (4 * drawn.standard_error / (interval.upper - interval.lower)) ** 2
    needed = longer * seconds(lambda: ss.sample(gold), 3) / yardstick()
    yield Figure("  sample, for the same error", needed, "yardsticks")


def solve() -> Iterator[Figure]:
    for name, electrons in (("iron-5eV", 24), ("gold-50eV", 65)):
        job = partial(ss.solve, ensemble_of(name, electrons), 1e-3)
        yield timed(f"solve to 1e-3, {name}", job, 600, repeat=4)


def jensen_feynman() -> Iterator[Figure]:
    gold = ensemble_of("gold-500eV", 33)
    yield timed("jensen_feynman, B, 3, gold-500eV", lambda: ss.jensen_feynman(gold, "B", 3), 3)


def atoms() -> Iterator[Figure]:
    yield timed("average_atom, Cu", lambda: ss.average_atom("Cu", 100, 8.96), 4)
    yield timed("isolated_atom, U, Dirac", lambda: ss.isolated_atom("U"), 3)


def charge_states() -> Iterator[Figure]:
    yield timed("charge_states, Fe", lambda: ss.charge_states("Fe", 182, 0.17), 25, repeat=8)


def commands() -> Iterator[Figure]:
    yield timed("supershell --help", lambda: command("--help"), 8)
    yield timed("supershell compare, copper", lambda: command(*COMPARE), 40, repeat=8)


def large() -> Iterator[Figure]:
    def atom_like(size: int) -> ss.Ensemble:
        """Levels with Coulomb pair energies, a twentieth filled."""
        radii = np.geomspace(1, 30, size)
        interaction = 1000 / size / np.hypot.outer(radii, radii)
        degeneracies = np.resize([2, 4, 6, 8, 10, 12], size)
        model = ss.Model(degeneracies, -2000 / radii, interaction)
        return ss.Ensemble(model, model.capacity // 20, 300)

    small, big = atom_like(250), atom_like(1000)
    times = [seconds(lambda e=e: ss.bracket(e, 3), 2) for e in (small, big)]
    yield Figure("bracket, order 3, 1,000 orbitals", times[1] / yardstick(), "yardsticks")
    growth = np.log(times[1] / times[0]) / np.log(4)
    yield Figure("  time, from 250 orbitals, as a power of N", growth, "", at_most=3)
    tracemalloc.start()
    ss.bracket(big, 3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield Figure("  peak memory of its arrays", peak / 1e9, "GB", at_most=2)


def compilation() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = (seconds(lambda: command(*MAIN_JOB, NUMBA_CACHE_DIR=cache), 1) for _ in "12")
    yield Figure("compilation, in the first run", (cold - warm) / yardstick(), "yardsticks", 600)


ROWS = [
    exact,
    threads,
    independent,
    bracket,
    solve,
    jensen_feynman,
    atoms,
    charge_states,
    commands,
    large,
    compilation,
]


def report(figure: Figure) -> bool:
    """Print a figure, and return whether it meets its target."""
    met, verdict = True, ""
    if figure.at_most is not None:
        met, verdict = figure.value <= figure.at_most, f"at most {figure.at_most:g}"
    if figure.at_least is not None:
        met, verdict = figure.value >= figure.at_least, f"at least {figure.at_least:g}"
    number = f"{figure.value:,.0f}" if figure.value >= 100 else f"{figure.value:.3g}"
    line = f"{figure.job:44}{number:>8} {figure.unit:17}{verdict:14}{'' if met else 'MISSED'}"
    print(line.rstrip(), flush=True)
    return met


def main(names: list[str]) -> int:
    rows = {row.__name__: row for row in ROWS}
    if not set(names) <= set(rows):
        sys.exit(f"The rows are: {' '.join(rows)}")
    with threadpool_limits(1):
        print(
            f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, "
            f"NumPy {np.__version__}; a yardstick is {1000 * yardstick():.1f} ms\n"
        )
        met = [report(figure) for name in names or rows for figure in rows[name]()]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
