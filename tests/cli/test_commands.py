"""What each command prints, and how it fails."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from enumeration import EXPECTED

import supershell as ss
from supershell.cli.display import bounds_text

COPPER = "Cu -T 100 --density 8.96"


def test_compare_prints_the_papers_table(run):
    output = run("compare copper-8.csv -T 100 -Q 2,7,13,19,25 --exponents").stdout
    keys = ["electrons", "exact", "without_interactions", "F1_A", "F1_B", "F1_C"]
    rows = [line.split() for line in output.splitlines() if re.match(r"\d+ ", line)]
    for row, expected in zip(rows, EXPECTED["copper-8"], strict=False):
        assert list(map(float, row[:6])) == pytest.approx([expected[k] for k in keys], abs=1e-3)
    assert len(rows) == 10 and "Exponent γ" in output and "(eV)" in output


def test_compare_takes_ranges_and_superconfigurations(run_json):
    expected = EXPECTED["copper-8 superconfigurations"][0]
    rows = run_json(f"compare copper-8.json -Q 0-2,26 -Q '{expected['superconfiguration']}'")[
        "rows"
    ]
    assert [row["electrons"] for row in rows] == [0, 1, 2, 26, 13]
    assert rows[-1]["exact"] == pytest.approx(expected["exact"], abs=1e-6)


def test_compare_says_when_it_leaves_out_the_exact_sum(run):
    output = run("compare iron-182eV.json -Q 12").stdout
    assert "Exact" not in output and "the exact sum is left out" in output


def test_solve(run, run_json):
    document = run_json("solve iron-5eV.json -Q 24 --tolerance 0.01")
    assert 0 < document["upper"] - document["lower"] <= 0.05
    assert sum(document["populations"]) == pytest.approx(24)
    output = run("solve copper-8.json -Q 13").stdout
    assert "-1871.838319 eV" in output and "exact" in output and "3d5/2" in output


def test_atom_writes_the_model_with_its_conditions(run, run_json):
    output = run(f"atom {COPPER} --orbitals '3s 3p' --screening none -o cu.toml").stdout
    assert "Z minus the electrons in the discrete levels" in output
    atom = ss.average_atom("Cu", 100, 8.96)
    assert ss.read_model("cu.toml") == atom.model("3s 3p", screening="none")
    assert run_json(f"atom {COPPER}")["occupations"] == atom.occupations.tolist()


def test_charge_states(run, run_json):
    output = run(f"charge-states {COPPER} --ion 12 --populations").stdout
    for part in (
        "Cu11+",
        "Cu XII",
        "Reference A",
        "configurations of Cu12+",
        "not the model itself",
    ):
        assert part in " ".join(output.split())
    document, ions = run_json(f"charge-states {COPPER}"), ss.charge_states("Cu", 100, 8.96)
    for key in ("charges", "fractions", "fraction_bounds", "mean_charge", "populations"):
        assert np.array_equal(document[key], getattr(ions, key))


def test_charge_states_of_a_model_file(run_json):
    document = run_json("charge-states copper-8.csv -T 100 --chemical-potential -100")
    assert document["atom"] is None and sum(document["fractions"]) == pytest.approx(1)


def test_a_plasma_without_levels(run):
    assert "none is bound" in run("atom H -T 1 --density 1000").stdout
    result = run("charge-states H -T 1 --density 1000 --populations")
    assert "H II" in result.stdout and "degenerate" in result.stderr


def test_the_conditions_are_repeated_and_kelvin_get_a_hint(run):
    assert (
        "kT = 172.347 eV (2e+06 K) and 0.17 g/cm³"
        in run("atom C -T 2e6K --density 170mg/cc").stdout
    )
    assert "write 50000K" in run("atom C -T 50000 --density 1").stderr


def test_a_file_in_kelvin_gets_the_hint(run):
    ss.write_model(ss.Model([2, 2], [-5, -4], temperature=1.16e6), "hot.json")
    assert "kelvin" in run("solve hot.json -Q 2").stderr


def test_a_core_that_is_not_full_is_warned_of(run):
    assert "lacks 2.06" in run("atom Fe -T 182 --density 0.17 --orbitals M -o iron.json").stderr


@pytest.mark.usefixtures("run")
def test_awkward_standard_outputs():
    def solve(stdout, **environment):
        line = [sys.executable, "-m", "supershell", "solve", "copper-8.json", "-Q", "2"]
        options = {"stdout": stdout, "stderr": subprocess.PIPE, "env": os.environ | environment}
        return subprocess.run([*line, "--plot", "p.png"], text=True, **options)

    reader, writer = os.pipe()
    os.close(reader)
    result = solve(writer)
    os.close(writer)
    assert result.returncode == 0 and "Error" not in result.stderr and Path("p.png").exists()
    with Path("copper-8.json").open() as read_only:
        result = solve(read_only)
    assert result.returncode == 1 and "Error: The output" in result.stderr
    assert "-----" in solve(subprocess.PIPE, PYTHONIOENCODING="ascii").stdout


def test_a_label_stays_text(run):
    labels = ["[bold]a[/bold]", r"$\frac$"]
    ss.write_model(ss.Model([2, 2], [-5, -4], np.ones((2, 2)), labels), "odd.json")
    for command in ("solve", "compare --exponents"):
        output = run(f"{command} odd.json -T 1 -Q 2 --plot odd.png").stdout
        assert all(label in output for label in labels)


@pytest.mark.parametrize(
    ("line", "texts"),
    [
        (f"charge-states {COPPER}", ["Fraction", "Bounds", "Reference A", "XII"]),
        (f"atom {COPPER}", ["r (bohr)", "Energy (eV)", "Free"]),
        ("atom H -T 1 --density 1000", ["r (bohr)"]),
        ("solve copper-8.json -Q 13", ["Correlation", "3d5/2"]),
        ("compare copper-8.json -Q 'M9 N4' -Q 13", [")^9"]),
        ("table He -T 10 --density 1e-4,1e-3 --workers 0", ["At 10 eV"]),
        ("solve copper-8.json -Q 0", ["Correlation"]),
        ("compare copper-8.json -Q 0,7,13", ["Inner orbitals", "Outer orbitals", "F(3) B"]),
        ("table He -T 10:40:3 --density 1e-3 --workers 0", ["Mean charge", "At 0.001 g/cm³", "2+"]),
    ],
)
def test_plots(run, line, texts):
    run(f"{line} --plot figure.svg")
    drawing = Path("figure.svg").read_text(encoding="utf-8")
    assert all(text in drawing for text in texts)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("solve missing.json -Q 1", 2, "missing.json"),
        ("solve copper-8.json -Q 27", 2, "26"),
        ("solve copper-8.csv -Q 2", 2, "temperature"),
        ("solve copper-8.json -Q 2 -T -1", 2, "temperature"),
        ("solve copper-8.json -Q 2 --plot figure.doc", 2, ".png"),
        ("compare copper-8.json -Q 7-2", 2, "runs backwards"),
        ("compare copper-8.json -Q 0-999999999999", 2, "26"),
        ("solve copper-8.json -Q 2,7", 2, "compare"),
        ("solve Fe -Q 9 -T 182", 2, "supershell atom Fe"),
        ("charge-states Fe17+ -T 182 --density 1", 2, "element"),
        ("atom Fe -T 182 --density 1.8e21", 2, "cm-3"),
        ("atom Xx -T 1 --density 1", 2, "Xx"),
        ("charge-states Fe -T 182", 2, "density"),
        ("table He -T 10:1 --density 1", 2, "start:stop:points"),
        ("solve iron-5eV.json -Q 24 --tolerance 1e-9 --time-limit 0.01", 1, "lies between"),
    ],
)
def test_a_failure_is_one_message(run, line, status, message):
    result = run(line, status)
    assert not result.stdout
    assert result.stderr.count("Error: ") == 1 and message in result.stderr


def test_printed_bounds_are_rounded_outward():
    assert bounds_text(-1.0000004, 0.9999991) == ("-1.000001", "1.000000")
    assert bounds_text(1.99e-7, 1.01e-7, ".1e") == ("1.9e-07", "1.1e-07")


def test_help_loads_nothing_heavy():
    line = [sys.executable, "-X", "importtime", "-m", "supershell", "--help"]
    result = subprocess.run(line, capture_output=True, text=True, check=True)
    assert "charge-states" in result.stdout
    assert not re.search(r"\| +(numpy|numba|scipy|matplotlib|xarray|astropy)$", result.stderr, re.M)
