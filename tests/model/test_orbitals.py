import pytest

from supershell import InputError
from supershell.model.orbitals import LETTERS, Orbital, parse_orbital


@pytest.mark.parametrize(
    ("spellings", "label", "degeneracy"),
    [
        (["3p3/2", "3P3/2", "3p_{3/2}", "$3p_{3/2}$", "3p(3/2)", "3p 3/2", "3p+"], "3p3/2", 4),
        (["3p1/2", "3p-", "3p−", "3p–", "3p_-"], "3p1/2", 2),
        (["1s+", "1s1/2"], "1s1/2", 2),
        (["4f", " 4F "], "4f", 14),
        (["10k+", "10k_{15/2}"], "10k15/2", 16),
    ],
)
def test_spellings(spellings, label, degeneracy):
    assert {(o.label, o.degeneracy) for o in map(parse_orbital, spellings)} == {(label, degeneracy)}


@pytest.mark.parametrize("label", ["band", "K", "o1", "3", "3j", "3p2", ""])
def test_other_text_is_not_an_orbital(label):
    assert parse_orbital(label) is None


@pytest.mark.parametrize("label", ["1p", "0s", "3f", "3p5/2", "3p2/2", "1s-"])
def test_impossible_orbitals(label):
    with pytest.raises(InputError, match=f"no orbital '{label}'"):
        parse_orbital(label)


@pytest.mark.parametrize("l", range(1, len(LETTERS)))
def test_a_subshell_is_its_two_j_levels(l):
    whole, low, high = Orbital(30, l), Orbital(30, l, 2 * l - 1), Orbital(30, l, 2 * l + 1)
    assert whole.degeneracy == low.degeneracy + high.degeneracy
    assert whole.contains(low) and not low.contains(whole) and not low.contains(high)
    assert [parse_orbital(o.label) for o in (whole, low, high)] == [whole, low, high]
