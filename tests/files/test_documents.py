"""JSON and TOML files."""

import json
import re

import numpy as np
import pytest

from supershell import SupershellWarning
from supershell.units import HARTREE

ORBITALS = [
    {"label": "3s1/2", "degeneracy": 2, "energy": -215.5},
    {"label": "3p1/2", "degeneracy": 2, "energy": -175.25},
    {"label": "3p3/2", "degeneracy": 4, "energy": -170.0},
]
MATRIX = [[23.5, 19.25, 18.0], [19.25, 22.0, 21.5], [18.0, 21.5, 20.75]]
TOML = """\
# Written by hand.
interaction = [[23.5], [19.25, 22], [18, 21.5, 20.75]]
[[orbitals]]
label = "3s+"
energy = -215.5
[[orbitals]]
label = "3p-"
energy = -175.25
[[orbitals]]
label = "3p_{3/2}"
energy = -170
"""


def document(**changes):
    return json.dumps({"orbitals": ORBITALS, "interaction": MATRIX, **changes})


CLEAN = document()
FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "upper case": document(format="supershell-model", version=1, energy_unit="eV").upper(),
    "numbers in quotes": CLEAN.replace("-215.5", '"−2.155D+02"'),
    "no degeneracies": re.sub(r'"degeneracy": \d, ', "", CLEAN),
    "nulls": document(temperature=None, description=None, origin=None),
    "lower triangle": document(interaction=[row[: i + 1] for i, row in enumerate(MATRIX)]),
    "upper triangle": document(interaction=[row[i:] for i, row in enumerate(MATRIX)]),
    "triangle and zeros": document(interaction=np.triu(MATRIX).tolist()),
    "triangle and nulls": document(interaction=np.tril(MATRIX).tolist()).replace(" 0.0", " null"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_clean_model(form, read, small):
    assert read(FORMS[form], ".json") == small


@pytest.mark.parametrize(
    ("text", "suffix"), [(TOML, ".toml"), (TOML, ".TOML"), (TOML, ""), (CLEAN, ".txt")]
)
def test_the_suffix_or_else_the_text_shows_the_format(text, suffix, read, small):
    assert read(text, suffix) == small


def test_a_legacy_code_page(read):
    text = TOML.replace("# Written by hand.", 'description = "8.96 g/cm³"')
    assert read(text.encode("cp1252"), ".toml").description == "8.96 g/cm³"


def test_the_energy_unit_holds_for_energies_and_interaction(read, small):
    model = read(document(energy_unit="Ha", temperature="2 keV"), ".json")
    np.testing.assert_array_equal(model.energies, small.energies * HARTREE)
    np.testing.assert_array_equal(model.interaction, small.interaction * HARTREE)
    assert model.temperature == 2000


def test_a_bare_temperature_beside_another_unit_is_doubted(read):
    with pytest.warns(SupershellWarning, match="temperature has no unit and is read as eV"):
        assert read(document(energy_unit="Ry", temperature=3), ".json").temperature == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN[:-1], "not valid JSON.*line 1 column"),
        ("[1, 2]", "Expected the keys"),
        ("{}", "no list of 'orbitals'"),
        (document(orbitals=[]), "lists 0 orbitals"),
        (document(orbitals=[1, 2, 3]), "orbital 1: Expected the keys label"),
        (document(format="other"), "The format is 'other'"),
        (document(version="one"), "format version is 'one'"),
        (document(version=2, spin=1), "version 2.*upgrade supershell"),
        (document(interactions=[]), "Unknown key 'interactions'"),
        (document(Interaction=MATRIX), "'interaction' is given twice"),
        (CLEAN.replace('"degeneracy": 4', '"energy": 4'), "'energy' is given twice"),
        (CLEAN.replace('"degeneracy": 4', '"spin": 4'), "orbital 3: Unknown key 'spin'"),
        (CLEAN.replace('"degeneracy": 4', '"degeneracy": 2'), "orbital 3: The degeneracy of 3p3/2"),
        (CLEAN.replace('"3p3/2"', "3"), "orbital 3: The label is 3"),
        (CLEAN.replace("-170.0", "null"), "orbital 3: The energy of 3p3/2 is missing"),
        (CLEAN.replace("-170.0", "true"), r"orbital 3 \(3p3/2\): 'True' is not a finite number"),
        (CLEAN.replace("-170.0", "9" * 400), "not a finite number"),
        (CLEAN.replace("-170.0", '"-1,700"'), "decimals or thousands"),
        (CLEAN.replace("19.25", "NaN", 1), r"row 1 \(3s1/2\): 'nan' is not a finite number"),
        (CLEAN.replace("19.25", "19", 1), "not symmetric"),
        (CLEAN.replace("22.0, ", ""), "row 2.*2 values where 3 belong"),
        (document(interaction=MATRIX[:2]), "2 rows for 3 orbitals"),
        (document(interaction=[1, 2, 3]), "not a matrix"),
        (document(energy_unit="J"), "Unknown energy unit 'J'"),
        (document(temperature=0), "temperature is 0"),
        (document(origin="my thesis"), "The origin is 'my thesis'"),
    ],
    ids=lambda value: "" if value[0] in "{[" else value,
)
def test_a_wrong_document_is_refused_with_the_entry(text, message, refusal):
    assert re.search(message, refusal(text, ".json"))


def test_wrong_toml_is_refused_with_the_line(refusal):
    assert re.search("not valid TOML.*line 13", refusal(TOML + "\nenergy = 1\n", ".toml"))
