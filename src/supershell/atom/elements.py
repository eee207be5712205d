"""The elements: their names, masses and ground configurations."""

from typing import NamedTuple

from supershell.errors import InputError
from supershell.model.orbitals import Orbital
from supershell.units import whole_number

HEAVIEST = 103
"""Lawrencium. Past it a point nucleus is no longer a fair approximation."""

_SPELLINGS = {"aluminium": "aluminum", "caesium": "cesium", "sulphur": "sulfur"}

# The subshells in which an observed ground configuration departs from the Madelung order.
_IRREGULAR = {
    24: {"3d": 5, "4s": 1},
    29: {"3d": 10, "4s": 1},
    41: {"4d": 4, "5s": 1},
    42: {"4d": 5, "5s": 1},
    44: {"4d": 7, "5s": 1},
    45: {"4d": 8, "5s": 1},
    46: {"4d": 10, "5s": 0},
    47: {"4d": 10, "5s": 1},
    57: {"4f": 0, "5d": 1},
    58: {"4f": 1, "5d": 1},
    64: {"4f": 7, "5d": 1},
    78: {"5d": 9, "6s": 1},
    79: {"5d": 10, "6s": 1},
    89: {"5f": 0, "6d": 1},
    90: {"5f": 0, "6d": 2},
    91: {"5f": 2, "6d": 1},
    92: {"5f": 3, "6d": 1},
    93: {"5f": 4, "6d": 1},
    96: {"5f": 7, "6d": 1},
    103: {"6d": 0, "7p": 1},
}


class Element(NamedTuple):
    """An element, with its standard atomic weight in daltons."""

    symbol: str
    atomic_number: int
    atomic_mass: float


def find_element(element: str | int) -> Element:
    """The element with a given symbol, English name or atomic number, in any letter case.

    "D" and "T" are hydrogen with the masses of deuterium and tritium.

    >>> {find_element(name).symbol for name in ["Al", "aluminium", "Aluminum", 13, "13"]}
    {'Al'}
    """
    import periodictable

    if isinstance(element, str):
        name = element.strip().lower()
        if not (name.isascii() and name.removeprefix("-").isdigit() and len(name) < 10):
            known = [periodictable.elements[z] for z in range(1, HEAVIEST + 1)]
            for entry in (*known, periodictable.D, periodictable.T):
                if _SPELLINGS.get(name, name) in (entry.symbol.lower(), entry.name):
                    return Element(entry.symbol, entry.number, float(entry.mass))
            raise InputError(
                f"Unknown element {element!r:.40}: give the symbol, name or number of one "
                f"element from H to Lr, as in Fe, iron or 26."
            )
        element = int(name)
    entry = periodictable.elements[whole_number(element, "The atomic number", 1, HEAVIEST)]
    return Element(entry.symbol, entry.number, float(entry.mass))


def ground_configuration(atomic_number: int) -> dict[Orbital, int]:
    """The electrons in each occupied subshell nl of the neutral atom, in the order of n and l.

    >>> [f"{o.label}{count}" for o, count in ground_configuration(24).items()][-2:]
    ['3d5', '4s1']
    """
    subshells = [Orbital(n, l) for n in range(1, 8) for l in range(min(n, 4))]
    counts, left = {}, atomic_number
    for orbital in sorted(subshells, key=lambda o: (o.n + o.l, o.n)):
        counts[orbital.label] = min(left, orbital.degeneracy)
        left -= counts[orbital.label]
    counts |= _IRREGULAR.get(atomic_number, {})
    return {orbital: counts[orbital.label] for orbital in subshells if counts[orbital.label]}
