"""The two names of an ion."""

_NUMERALS = (
    (100, "C"),
    (90, "XC"),
    (50, "L"),
    (40, "XL"),
    (10, "X"),
    (9, "IX"),
    (5, "V"),
    (4, "IV"),
    (1, "I"),
)


def ion_name(symbol: str, charge: int) -> str:
    """The element with its charge.

    >>> [ion_name("Fe", charge) for charge in (0, 1, 17)]
    ['Fe', 'Fe+', 'Fe17+']
    """
    return symbol + {0: "", 1: "+"}.get(charge, f"{charge}+")


def spectrum_name(symbol: str, charge: int) -> str:
    """The spectroscopist's name, in which the neutral atom is I.

    >>> [spectrum_name("Au", charge) for charge in (0, 17, 48)]
    ['Au I', 'Au XVIII', 'Au XLIX']
    """
    numeral, left = "", charge + 1
    for value, letters in _NUMERALS:
        times, left = divmod(left, value)
        numeral += letters * times
    return f"{symbol} {numeral}"
