"""What holds for every format: the round trip, versions, warnings and limits."""

import csv
import io
import json
import os
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, example, given, settings
from hypothesis import strategies as st

from supershell import InputError, Model, SupershellWarning
from supershell.files.models import check_model_path, read_model, write_model
from supershell.files.text import MAX_FILE_SIZE
from supershell.model.model import MAX_ORBITALS

SAMPLES = Path(__file__).parent / "samples"
SUFFIXES = [".json", ".toml", ".csv", ".tsv"]
SAMPLE = Model(
    [2, 4, 3],
    [-215.965453, -0.1 - 0.2, -1e-20],
    [[23.5, 1 / 3, 0], [1 / 3, 22, -1], [0, -1, 5]],
    ["3s1/2", "3p3/2", "=band, 1"],
    temperature=100,
    description='Cu, 8.96 g/cm³;\n"two" lines',
    origin={"element": "Cu", "options": {"relativistic": True, "grid": [1, 2.5]}},
)
every_format = pytest.mark.parametrize("suffix", SUFFIXES)
sharing_a_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])

AWKWARD = [
    *["energy", "energy (eV)", "orbital", "degeneracy", "g", "a", "A", "V_a", "a (Ha)", "eV"],
    *["3s", "3P+", "1", "1e5", "#", "# end", "!", "'", "'a'", '"', "=a'", "a,b", "a;b", "a b", "|"],
]
labels = st.sampled_from(AWKWARD) | st.text(st.characters(categories="LNPS"), min_size=1)
energies = st.floats(-1e12, 1e12)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | energies | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=5,
)


@st.composite
def models(draw):
    names = draw(st.lists(labels, min_size=1, max_size=4, unique=True))
    size = len(names)
    half = np.triu(np.reshape([draw(energies) for _ in range(size * size)], (size, size)))
    with suppress(InputError):
        return Model(
            [{"3s": 2, "3P+": 4}.get(name) or draw(st.integers(1, 99)) for name in names],
            [draw(energies) for _ in names],
            half + np.triu(half, 1).T,
            names,
            temperature=draw(st.none() | st.floats(1e-300, 1e300)),
            description=draw(st.text() | st.text("#,;=\"\\\n\t' a")),
            origin=draw(st.dictionaries(st.text(), values, max_size=3)),
        )
    assume(False)


@pytest.mark.filterwarnings("ignore:.*binding energies")
@sharing_a_folder
@given(models())
@example(Model([2] * 11, [-1] * 11, None, AWKWARD[:10] + AWKWARD[-1:], origin={"a": None}))
@example(Model([2] * 13, [-1] * 13, None, AWKWARD[12:], description="\x7f\x85\U000e0001"))
def test_reading_inverts_writing(tmp_path, model):
    for suffix in SUFFIXES:
        write_model(model, tmp_path / f"model{suffix}")
        assert read_model(tmp_path / f"model{suffix}") == model


@st.composite
def damaged_samples(draw):
    text = (SAMPLES / f"version-1{draw(st.sampled_from(SUFFIXES))}").read_text("utf-8")
    pieces = st.sampled_from([*',;\t\n "#[]{}=.-', "null", "1e999", "[]", "{}", "energy", "(Ha)"])
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(pieces | st.text()) + text[start + draw(st.integers(0, 9)) :]
    return text


@settings(sharing_a_folder, max_examples=200)
@given(st.binary() | st.text() | damaged_samples() | values.map(json.dumps))
def test_any_content_gives_a_model_or_an_input_error(read, content):
    for suffix in [".json", ".toml", ".csv"]:
        with warnings.catch_warnings(action="ignore", category=SupershellWarning):
            try:
                assert isinstance(read(content, suffix), Model)
            except InputError as error:
                assert f"model{suffix}: " in str(error)


@every_format
def test_the_written_format_is_stable(suffix, tmp_path):
    write_model(SAMPLE, tmp_path / f"model{suffix}")
    sample = SAMPLES / f"version-1{suffix}"
    assert (tmp_path / f"model{suffix}").read_text("utf-8") == sample.read_text("utf-8")
    assert read_model(sample) == SAMPLE


@every_format
def test_a_newer_version_is_refused_with_advice(suffix, refusal):
    text = (SAMPLES / f"version-1{suffix}").read_text("utf-8").replace(" 1", " 2", 1)
    assert "reads up to version 1: upgrade supershell" in refusal(text, suffix)


@every_format
def test_a_written_file_cut_anywhere_is_refused(suffix, refusal):
    content = (SAMPLES / f"version-1{suffix}").read_bytes().rstrip()
    for size in range(len(content)):
        assert refusal(content[:size], suffix)


@pytest.mark.parametrize("saved", [",", "\t", ";"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_a_written_table_survives_a_spreadsheet(saved, quoting, read):
    with (SAMPLES / "version-1.csv").open(encoding="utf-8") as file:
        rows = [row + [""] * (8 - len(row)) for row in csv.reader(file)]
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=saved, quoting=quoting).writerows(rows)
    assert read(buffer.getvalue()) == SAMPLE


def test_no_cell_of_a_written_table_is_a_formula(tmp_path):
    names = ["=1+1", "+A1", "-A1", "@SUM(A1)"]
    model = Model([1] * 4, [0] * 4, None, names, description="a,=1;=2", origin={"b,@c": ",+d"})
    write_model(model, tmp_path / "model.csv")
    with (tmp_path / "model.csv").open() as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@")) or ";" in cell]
    assert read_model(tmp_path / "model.csv") == model


def test_the_copper_table_and_document_agree(data):
    table, document = read_model(data / "copper-8.csv"), read_model(str(data / "copper-8.json"))
    assert table == Model(*list(vars(document).values())[:4])
    assert (table.capacity, table.energies[0], table.interaction[0, 5]) == (
        26,
        -215.965453,
        7.643766,
    )
    assert (table.temperature, document.temperature) == (None, 100)


@every_format
def test_a_hundred_orbitals_round_trip(suffix, data, tmp_path):
    model = read_model(data / "gold-500eV.json")
    write_model(model, tmp_path / f"gold{suffix}")
    assert read_model(tmp_path / f"gold{suffix}") == model


def test_the_largest_model_round_trips(tmp_path):
    ones = np.ones(MAX_ORBITALS)
    model = Model(ones, -ones, np.diag(ones))
    write_model(model, tmp_path / "large.csv")
    assert read_model(tmp_path / "large.csv") == model
    longest = len("-1.2345678901234567e-100, ")
    assert MAX_ORBITALS**2 * longest < 0.9 * MAX_FILE_SIZE


@pytest.mark.parametrize(
    "text", ["orbital,energy\n2p,-3\n", '{"orbitals": [{"label": "2p", "energy": -3}]}']
)
def test_a_missing_interaction_means_none_and_is_announced(text, read):
    with pytest.warns(SupershellWarning, match="model.csv: The file has no interaction"):
        assert read(text) == Model([6], [-3], None, ["2p"])


@pytest.mark.parametrize(
    ("names", "levels", "doubted"),
    [
        (["1s", "2s"], [900, 200], True),
        (["2s", "1s"], [200, 900], True),
        (["1s", "9s"], [900, -1], True),
        (["1s", "9s"], [-900, 1], False),
        (["1s", "2s"], [0, 10], False),
        (["a", "b"], [900, 200], True),
        (["a", "b"], [1, 2], False),
    ],
)
def test_positive_binding_energies_are_doubted_but_kept(names, levels, doubted, tmp_path):
    write_model(Model([2, 2], levels, None, names), tmp_path / "model.csv")
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert read_model(tmp_path / "model.csv").energies.tolist() == levels
    assert ["binding energies" in str(item.message) for item in caught] == [True] * doubted


LIMITS = {
    "nested lists": ("[" * 40 + "]" * 40, ".json", "32 levels"),
    "past the parser's depth": ("[" * 50_000, ".json", "32 levels"),
    "nested TOML": ("a = " + "[" * 50_000, ".toml", "32 levels"),
    "dotted key": ("a." * 50_000 + "a = 1", ".toml", "32 levels"),
    "brackets": ("[" + "[]," * 100_000 + "[]]", ".json", "100,000 nested"),
    "values": ("[" + "0," * 5_000_001 + "0]", ".json", "5,000,000 values"),
    "orbitals": (json.dumps({"orbitals": [0] * 2001}), ".json", "2,001 orbitals"),
    "rows": ("g,energy\n" + "1,-1\n" * 2001, ".csv", "2,001 orbitals"),
    "lines": ("a\n" * 100_001, ".csv", "100,000 lines"),
    "long line": ("a," * 500_001, ".csv", "1,000,000 characters"),
    "long cell": ("g,energy\n1," + "1" * 200_000, ".csv", "line 2"),
    "workbook": (b"PK\x03\x04\x14\x00", ".xlsx", "save the sheet as CSV"),
    "binary": (bytes(range(256)), ".dat", "not text"),
    "half a character": ("g,energy\n1,-1".encode("utf-16")[:-1], ".csv", "line 2.*cut short"),
    "empty": (" \n", ".toml", "empty"),
}


@pytest.mark.parametrize("case", LIMITS)
def test_what_is_past_a_limit_or_not_text_is_refused(case, read):
    content, suffix, message = LIMITS[case]
    with pytest.raises(InputError, match=message):
        read(content, suffix)


def test_an_oversized_file_is_refused(tmp_path):
    (tmp_path / "huge.csv").touch()
    os.truncate(tmp_path / "huge.csv", MAX_FILE_SIZE + 1)
    with pytest.raises(InputError, match="limit of 128 MB"):
        read_model(tmp_path / "huge.csv")


def test_paths_that_cannot_be_read(tmp_path, monkeypatch):
    for path, message in [
        (tmp_path / "none.csv", "none.csv: There is no such file"),
        (tmp_path, "a folder"),
        *((path, "not a file name") for path in [None, 3, "", "a\0b"]),
    ]:
        with pytest.raises(InputError, match=message):
            read_model(path)

    def deny(*arguments):  # A mode would not stop the administrator, who may run the tests.
        raise PermissionError(13, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="Permission denied"):
        patch.setattr(Path, "open", deny)
        read_model(tmp_path / "secret.csv")


@pytest.mark.parametrize(
    ("notes", "message"),
    [
        ({"description": "a" * 50_000}, "shorten them"),
        ({"description": "\udce9"}, "not text"),
        ({"origin": {"a": json.loads("[" * 31 + "]" * 31)}}, "32 levels"),
    ],
)
def test_what_could_not_be_read_back_is_not_written(notes, message, tmp_path):
    with pytest.raises(InputError, match=message):
        write_model(Model([1], [0], **notes), tmp_path / "model.json")
    assert not list(tmp_path.iterdir())


def test_bad_arguments_to_the_writer(tmp_path):
    with pytest.raises(InputError, match="Cannot tell the format"):
        write_model(SAMPLE, tmp_path / "model.xlsx")
    with pytest.raises(InputError, match="Cannot tell the format"):
        check_model_path(tmp_path / "model")
    with pytest.raises(InputError, match="create the folder"):
        check_model_path(tmp_path / "none" / "model.json")
    with pytest.raises(InputError, match="Expected a Model"):
        write_model(tmp_path / "model.json", SAMPLE)
