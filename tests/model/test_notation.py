import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from supershell import InputError
from supershell.model.notation import (
    format_superconfiguration,
    parse_superconfiguration,
    select_orbitals,
)

LABELS = ["1s1/2", "2s1/2", "2p1/2", "2p3/2", "3s1/2", "3p1/2", "3p3/2", "3d"]
DEGENERACIES = [2, 2, 2, 4, 2, 2, 4, 10]
NEON = [((0,), 2), ((1,), 2), ((2, 3), 6)]


def parse(text):
    return list(parse_superconfiguration(text, LABELS, DEGENERACIES))


@pytest.mark.parametrize(
    ("spellings", "expected"),
    [
        (["1s2 2s2 2p6", "1s^2 2s^{2} 2p**6", "1s² 2s² 2p⁶", "1S2.2S2.2P6", "[Ne]", "[ne]"], NEON),
        (["[He] 2s2, 2p6", "[He]2s2 2p6", "(1s)2(2s)2(2p)6"], NEON),
        (["K^2 L^8", "K2 L8", "K2L8", "K^2L^8", "(1s)^2 (2s 2p)^8"], [((0,), 2), ((1, 2, 3), 8)]),
        (["(3s 3p 3d)^9", "(3d, 3s, 3p)9", "(3s3p3d)^9", "M^9", "(M) ^ 9"], [((4, 5, 6, 7), 9)]),
        (["3p-^1 3p+^3", "3p- 3p+3", "3p1/2 3p_{3/2}^3", "3p−1 3p3/2³"], [((5,), 1), ((6,), 3)]),
        (["(3p1/2 3p3/2)^2", "(3p-3p+)2", "(3p1/23p3/2)2", "3p2"], [((5, 6), 2)]),
        (["3d10", "3d^10", "3d¹⁰"], [((7,), 10)]),
        (["3s0"], [((4,), 0)]),
    ],
)
def test_spellings(spellings, expected):
    assert [parse(text) for text in spellings] == [expected] * len(spellings)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(o1 o12)^3", [((0, 1), 3)]),
        ("o12", [((1,), 1)]),
        ("o1^2 K2", [((0,), 2), ((3,), 2)]),
        ("(upper band K)^5", [((2, 3), 5)]),
    ],
)
def test_other_orbitals_go_by_their_labels(text, expected):
    labels = ["o1", "o12", "upper band", "K"]
    assert list(parse_superconfiguration(text, labels, [4] * 4)) == expected


def test_a_frozen_core_is_dropped_if_full_and_refused_if_not():
    model = (["2p", "3s"], [6, 2], ["1s", "2s"])
    assert parse_superconfiguration("K2 L8 3s1", *model) == (((0,), 6), ((1,), 1))
    with pytest.raises(InputError, match="L reaches into the model's frozen core"):
        parse_superconfiguration("L^7", *model)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "nothing is named"),
        ("3s^3", "3s holds at most 2 electrons, not 3"),
        ("(3s 3p)^9", "holds at most 8"),
        ("4f^1", "no orbital '4f'"),
        ("3d+", "no orbital '3d5/2'"),
        ("N^1", "no orbital 'N'"),
        ("2d^1", "no orbital '2d'"),
        ("3p^1 3p+^1", "3p3/2 is named twice"),
        ("[Ne] 2p^1", "named twice"),
        ("[Fe]", "not a noble-gas core"),
        ("(3s 3p", "be closed"),
        ("()^1", "at least one orbital"),
        ("(3s^2 3p)^4", "cannot stand inside"),
        ("(3s2 3p)^4", "cannot stand inside"),
        ("(3s23p)^4", "no orbital '23p'"),
        ("3s^1)", r"no orbital '\)'"),
        ("3s 2", "no orbital '2'"),
        *((text, "whole number") for text in ["(3s 3p)", "3p^2.5", "3p^-1", "1s22s2", "3d3P2"]),
        pytest.param("3s " * 40_000, "100,000 characters", id="long"),
    ],
)
def test_bad_notation_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


def test_selecting_orbitals():
    assert select_orbitals("3p+ L, 3s", LABELS) == (1, 2, 3, 4, 6)
    for text in ["", "3s^2", "(3s)", "3s)", "3s 3s"]:
        with pytest.raises(InputError):
            select_orbitals(text, LABELS)


@given(st.lists(st.integers(0, 3), min_size=8, max_size=8))
def test_parsing_inverts_formatting(groups):
    members = [tuple(i for i in range(8) if groups[i] == group) for group in set(groups)]
    supershells = [(orbitals, len(orbitals)) for orbitals in members]
    assert parse(format_superconfiguration(supershells, LABELS)) == supershells


pieces = st.sampled_from([*"()[]^{}+-/_ ,.²KL0123spd", "3p", "2s", "3/2", "[Ne]", "**", "٣", "ſ"])


@settings(max_examples=300)
@given(st.text() | st.lists(pieces).map("".join))
def test_any_text_gives_valid_supershells_or_an_input_error(text):
    try:
        supershells = parse(text)
    except InputError:
        return
    used = [i for orbitals, _ in supershells for i in orbitals]
    assert len(used) == len(set(used))
    assert all(0 <= q <= sum(DEGENERACIES[i] for i in orbitals) for orbitals, q in supershells)
