"""Superconfigurations and configurations in spectroscopic notation."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, NoReturn

from supershell.errors import InputError
from supershell.model.orbitals import LABEL_PATTERN, Orbital, matched_orbital, parse_orbital

MAX_LENGTH = 100_000
_SHELLS = "KLMNOPQ"
_NOBLE_GASES = {
    "he": "1s",
    "ne": "1s 2s 2p",
    "ar": "1s 2s 2p 3s 3p",
    "kr": "1s 2s 2p 3s 3p 3d 4s 4p",
    "xe": "1s 2s 2p 3s 3p 3d 4s 4p 4d 5s 5p",
    "rn": "1s 2s 2p 3s 3p 3d 4s 4p 4d 4f 5s 5p 5d 6s 6p",
}
_SEPARATORS = r"\s,.~"
_GAP = re.compile(rf"[{_SEPARATORS}]*")
_END = re.compile(rf"(?=[{_SEPARATORS}()\[]|\Z)")
_ORBITAL = re.compile(LABEL_PATTERN, re.IGNORECASE | re.ASCII)
_SHELL = re.compile(f"[{_SHELLS}](?![A-Za-z])")
_END_OF_SHELL = re.compile(f"{_END.pattern}|(?=[{_SHELLS}])")  # As in K2L8.
_CORE = re.compile(r"\[([A-Za-z]{2})\]")
_COUNT = re.compile(r"\s*(?:\^|\*\*)\s*(?:\{([0-9]{1,9})\}|([0-9]{1,9}))|([0-9⁰¹²³⁴-⁹]{1,9})")
_WORD = re.compile(rf"[^{_SEPARATORS}()^]{{1,40}}|.", re.DOTALL)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


class Supershell(NamedTuple):
    """Orbitals, by their positions in the model, and the electrons that they share."""

    orbitals: tuple[int, ...]
    electrons: int


def parse_superconfiguration(
    text: str, labels: Sequence[str], degeneracies: Sequence[int], core: Sequence[str] = ()
) -> tuple[Supershell, ...]:
    """Read a superconfiguration. The orbitals of a frozen `core` may be named, if they are full.

    >>> parse_superconfiguration("3s2 (3p 3d)^5", ["3s", "3p", "3d"], [2, 6, 10])
    (Supershell(orbitals=(0,), electrons=2), Supershell(orbitals=(1, 2), electrons=5))
    """
    frozen = [orbital for orbital in map(parse_orbital, core) if orbital is not None]
    reader = _Reader(text, [*labels, *(orbital.label for orbital in frozen)])
    capacities = [*degeneracies, *(orbital.degeneracy for orbital in frozen)]
    supershells = []
    for name, members, electrons in reader.supershells():
        capacity = sum(capacities[i] for i in members)
        if electrons > capacity:
            reader.fail(f"{name} holds at most {capacity} electrons, not {electrons}")
        if max(members) >= len(labels):
            if electrons < capacity:
                reader.fail(f"{name} reaches into the model's frozen core, which is always full")
            members = [i for i in members if i < len(labels)]
            electrons = sum(capacities[i] for i in members)
        if members:
            supershells.append(Supershell(tuple(sorted(members)), electrons))
    return tuple(supershells)


def select_orbitals(text: str, labels: Sequence[str]) -> tuple[int, ...]:
    """The positions of the orbitals that a list of names such as "L 3s 3p+" stands for."""
    reader = _Reader(text, labels)
    members = reader.names()
    if not reader.finished() or not members:
        reader.fail("list orbitals without counts or brackets, as in '3s 3p 3d'")
    return tuple(sorted(members))


def format_superconfiguration(supershells: Iterable[Supershell], labels: Sequence[str]) -> str:
    """The text that `parse_superconfiguration` reads back; empty supershells are left out."""
    terms = []
    for orbitals, electrons in supershells:
        names = " ".join(labels[i] for i in orbitals)
        if electrons:
            terms.append(f"({names})^{electrons}" if len(orbitals) > 1 else f"{names}^{electrons}")
    return " ".join(terms)


def format_configuration(populations: Sequence[int], labels: Sequence[str]) -> str:
    """One configuration, with j left out where a subshell is full or is an s subshell.

    >>> format_configuration([2, 4, 1, 3], ["2p1/2", "2p3/2", "3s1/2", "3d5/2"])
    '2p^6 3s^1 3d5/2^3'
    """
    orbitals = [parse_orbital(label) for label in labels]
    subshells = [orbital and Orbital(orbital.n, orbital.l) for orbital in orbitals]
    totals: Counter[Orbital | None] = Counter()
    for subshell, electrons in zip(subshells, populations, strict=True):
        totals[subshell] += electrons
    terms = {}
    for label, subshell, electrons in zip(labels, subshells, populations, strict=True):
        if subshell and (subshell.l == 0 or totals[subshell] == subshell.degeneracy):
            label, electrons = subshell.label, totals[subshell]
        terms[label] = electrons
    return " ".join(f"{label}^{electrons}" for label, electrons in terms.items() if electrons)


class _Reader:
    """A cursor over the text, which turns names into positions and lets each be used once."""

    def __init__(self, text: str, labels: Sequence[str]) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(f"The notation is over {MAX_LENGTH:,} characters long: shorten it.")
        self.text, self.at, self.labels = text, 0, labels
        self.orbitals = [parse_orbital(label) for label in labels]
        plain = [i for i, orbital in enumerate(self.orbitals) if orbital is None]
        self.plain = sorted(plain, key=lambda i: -len(labels[i]))
        self.used: set[int] = set()

    def fail(self, cause: str) -> NoReturn:
        shown = self.text if len(self.text) <= 80 else self.text[:80] + "…"
        raise InputError(f"In {shown!r}: {cause}.")

    def finished(self) -> bool:
        self.take(_GAP)
        return self.at == len(self.text)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.at)
        if match:
            self.at = match.end()
        return match

    def supershells(self) -> Iterable[tuple[str, list[int], int]]:
        if self.finished():
            self.fail("nothing is named; write a count, or a text such as '(3s 3p)^4 3d^2'")
        while not self.finished():
            start = self.at
            if members := self.plain_label():
                yield self.text[start : self.at], members, self.count(default=1)
            elif self.text[self.at] == "(":
                members = self.bracket()
                yield self.text[start : self.at], members, self.count(default=None)
            elif core := self.take(_CORE):
                for orbital in self.noble_gas(core):
                    yield core[0], self.claim_orbital(orbital), orbital.degeneracy
            else:
                end = _END_OF_SHELL if _SHELL.match(self.text, start) else _END
                members = self.name()
                yield self.text[start : self.at], members, self.count(default=1, end=end)

    def bracket(self) -> list[int]:
        self.at += 1
        members = self.names()
        if self.finished() or not members:
            self.fail("a bracket must hold at least one orbital and be closed, as in '(3s 3p)^4'")
        self.at += 1
        return members

    def names(self) -> list[int]:
        members = []
        while not self.finished() and self.text[self.at] != ")":
            members += self.plain_label() or self.name()
            # No count can stand here, so "(3s3p3d)", as papers print it, has one meaning.
            if not self.take(_END) and not _ORBITAL.match(self.text, self.at):
                self.fail("a count cannot stand inside a list of orbitals; write '3s^2 (3p 3d)^4'")
        return members

    def count(self, default: int | None, end: re.Pattern[str] = _END) -> int:
        match = self.take(_COUNT)
        electrons = default
        if match:
            electrons = int((match[1] or match[2] or match[3]).translate(_SUPERSCRIPTS))
        fraction = re.match(r"\.[0-9]+(?![0-9A-Za-z])", self.text[self.at : self.at + 20])
        if electrons is None or fraction or not self.take(end):
            self.fail(f"expected a whole number of electrons, such as ^2, at place {self.at + 1}")
        return electrons

    def plain_label(self) -> list[int]:
        for i in self.plain:
            end = self.at + len(self.labels[i])
            if self.text.startswith(self.labels[i], self.at):
                count = _COUNT.match(self.text, end)
                # After a digit, more digits are another name ("o12"), never a count.
                glued = count and count[3] and self.labels[i][-1].isdigit()
                if not glued and _END.match(self.text, count.end() if count else end):
                    self.at = end
                    return self.claim([i], self.labels[i])
        return []

    def name(self) -> list[int]:
        if match := self.take(_ORBITAL):
            return self.claim_orbital(matched_orbital(match))
        if match := self.take(_SHELL):
            n = _SHELLS.index(match[0]) + 1
            return self.claim([i for i, o in enumerate(self.orbitals) if o and o.n == n], match[0])
        word = self.take(_WORD)
        return self.claim([], word[0] if word else "")

    def noble_gas(self, core: re.Match[str]) -> list[Orbital]:
        if core[1].lower() not in _NOBLE_GASES:
            self.fail(f"{core[0]} is not a noble-gas core; use [He], [Ne], [Ar], [Kr], [Xe], [Rn]")
        return [matched_orbital(m) for m in _ORBITAL.finditer(_NOBLE_GASES[core[1].lower()])]

    def claim_orbital(self, orbital: Orbital) -> list[int]:
        members = [i for i, o in enumerate(self.orbitals) if o and orbital.contains(o)]
        return self.claim(members, orbital.label)

    def claim(self, members: list[int], name: str) -> list[int]:
        if not members:
            known = " ".join(self.labels[:30]) + (" …" if len(self.labels) > 30 else "")
            self.fail(f"there is no orbital {name!r}; leave it out, or choose from {known}")
        for i in self.used.intersection(members):
            self.fail(f"{self.labels[i]} is named twice; name each orbital once")
        self.used.update(members)
        return members
