"""Units, converted once at the edge. Plain numbers are eV and g/cm³."""

import math
import re
from numbers import Integral, Real
from typing import Any, TypeAlias

from supershell.errors import InputError

# CODATA 2022.
HARTREE = 27.211386245981  # eV
BOHR = 5.29177210544e-9  # cm
BOLTZMANN = 8.617333262145179e-5  # eV/K
ATOMIC_MASS_UNIT = 1.66053906892e-24  # g
SPEED_OF_LIGHT = 137.035999177  # atomic units

Quantity: TypeAlias = Any
"""A plain number, a string with a unit, or an astropy quantity."""

_ENERGIES = {
    "ev": 1.0,
    "kev": 1e3,
    "meV": 1e-3,
    "MeV": 1e6,
    **dict.fromkeys(["ha", "hartree", "hartrees", "eh", "au", "a.u."], HARTREE),
    **dict.fromkeys(["ry", "ryd", "rydberg", "rydbergs"], HARTREE / 2),
}
_TEMPERATURES = {
    **_ENERGIES,
    **dict.fromkeys(["k", "°k", "kelvin"], BOLTZMANN),
    "kk": 1e3 * BOLTZMANN,
    "MK": 1e6 * BOLTZMANN,
}
_GRAMS = {"g": 1.0, "gm": 1.0, "mg": 1e-3, "ug": 1e-6, "µg": 1e-6, "μg": 1e-6, "kg": 1e3}
_CUBIC_CENTIMETRES = {"cc": 1.0, "ml": 1.0, "cm3": 1.0, "l": 1e3, "m3": 1e6}
_NUMBER_AND_UNIT = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?)\s*(.*)", re.DOTALL)
_TYPOGRAPHY = str.maketrans({"−": "-", "⁻": "-", "³": "3"})
_LONGEST_TEXT = 100


def energy_unit(name: str) -> float:
    """The size in eV of a named energy unit."""
    size = _look_up(name.strip(), _ENERGIES)
    if size is None:
        raise InputError(f"Unknown energy unit {name!r}: use eV, keV, Ha or Ry.")
    return size


def to_energy(value: Quantity, name: str) -> float:
    """An energy of either sign, in eV. `name` says in messages what it is."""
    return _to_electronvolts(value, name, _ENERGIES, "eV, keV, Ha or Ry")


def to_temperature(value: Quantity) -> float:
    """A temperature, as kT in eV.

    >>> to_temperature("1.5 keV")
    1500.0
    """
    result = _to_electronvolts(value, "temperature", _TEMPERATURES, "eV, keV, K, MK, Ha or Ry")
    return _positive(result, value, "temperature")


def to_density(value: Quantity, atomic_mass: float) -> float:
    """A mass density or a number density of ions, in g/cm³. The atomic mass is in daltons.

    >>> to_density("170 mg/cc", 55.845)
    0.17
    """
    number, unit = _number_and_unit(value, "density")
    ion = atomic_mass * ATOMIC_MASS_UNIT
    if isinstance(unit, str):
        size = _density_unit(unit, ion) if unit else 1.0
    elif unit.is_equivalent("g/cm3"):
        size = unit.to("g/cm3")
    else:
        size = unit.to("cm-3") * ion if unit.is_equivalent("cm-3") else None
    if size is None:
        raise InputError(
            f"The density {value!r} has an unknown unit: use g/cm3, mg/cc or kg/m3, "
            "or cm-3 or m-3 for a number of ions."
        )
    return _positive(number * size, value, "density")


def split_unit(text: str, name: str) -> tuple[float, str]:
    """The number at the start of a text, and the unit that follows it, which may be empty."""
    plain = text.strip().translate(_TYPOGRAPHY)
    match = _NUMBER_AND_UNIT.fullmatch(plain) if len(plain) <= _LONGEST_TEXT else None
    if match is None or match[2].startswith(","):
        raise InputError(
            f"The {name} {text[:_LONGEST_TEXT]!r} is not a number: write it with a decimal "
            "point, as in 1.5 or 2e6, and then its unit if it has one."
        )
    return float(match[1].lower().replace("d", "e")), match[2]


def whole_number(value: object, name: str, least: int = 0, most: float = math.inf) -> int:
    """Check a count. `name` starts the message, as in "The number of samples"."""
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if isinstance(value, bool) or not whole or not least <= int(value) <= most:  # type: ignore[call-overload]
        span = f"from {least} to {most:,}" if math.isfinite(most) else f"of at least {least}"
        raise InputError(f"{name} is {value!r}: give a whole number {span}.")
    return int(value)  # type: ignore[call-overload]


def positive_number(value: object, name: str) -> float:
    """Check a plain number that must be above zero. `name` starts the message."""
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) > 0:
        raise InputError(f"{name} is {value!r}: give a number above zero.")
    return float(value)


def _look_up(unit: str, sizes: dict[str, float]) -> float | None:
    """Letter case is free, except where it tells milli from mega."""
    return sizes.get(unit, sizes.get(unit.lower()))


def _to_electronvolts(value: Quantity, name: str, sizes: dict[str, float], choices: str) -> float:
    number, unit = _number_and_unit(value, name)
    if isinstance(unit, str):
        size = _look_up(unit, sizes) if unit else 1.0
    elif unit.is_equivalent("eV"):
        size = unit.to("eV")
    else:
        size = unit.to("K") * sizes["k"] if "k" in sizes and unit.is_equivalent("K") else None
    if size is None:
        raise InputError(f"The {name} {value!r} has an unknown unit: use {choices}.")
    if not math.isfinite(number * size):
        raise InputError(f"The {name} is {value!r}: give a finite number.")
    return float(number * size)


def _density_unit(unit: str, ion: float) -> float | None:
    plain = re.sub(r"[\s^*{}·.]", "", unit.lower())
    plain = re.sub(r"(cm|m)-3$", r"/\g<1>3", "g/cc" if plain == "gcc" else plain)
    if unit.startswith("Mg") and plain == "mg/m3":
        return 1.0  # Megagrams: the one unit in which the capital M is not a slip.
    amount, _, volume = plain.partition("/")
    grams = ion if amount in ("", "1", "ions", "atoms") else _GRAMS.get(amount)
    if grams is None or volume not in _CUBIC_CENTIMETRES:
        return None
    return grams / _CUBIC_CENTIMETRES[volume]


def _number_and_unit(value: Quantity, name: str) -> tuple[float, Any]:
    if isinstance(value, str):
        return split_unit(value, name)
    number, unit = (value.value, value.unit) if hasattr(value, "unit") else (value, "")
    if getattr(number, "shape", None) == ():
        number = number.item()
    if isinstance(number, bool) or not isinstance(number, Real):
        raise InputError(
            f"The {name} is {value!r}: give one number, a string with a unit, "
            "or an astropy quantity."
        )
    try:
        return float(number), unit
    except OverflowError:
        raise InputError(f"The {name} is too large: give a finite number.") from None


def _positive(result: float, value: Quantity, name: str) -> float:
    if not 0 < result < math.inf:
        raise InputError(f"The {name} is {value!r}: give a finite number above zero.")
    return float(result)
