"""What the text above a table says of its units."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from kcal.tables.header import as_unit
from kcal.tables.headings import read_heading
from kcal.tables.numbers import is_number
from kcal.tables.scales import is_factor, is_phrase, is_unit, unit_kind

_OF_UNITS = re.compile(r"(?i)\bunits?\b|einheit|одиниц|единиц")
_SYSTEM = re.compile(r"(?i)\b(MPa|ksi)_(mm|m|in)\b")  # as in "UNITS= mpa_mm"
_AMERICAN = re.compile(r"(?i)\b(us|english|imperial|customary)\b")
_WORD = re.compile(r"(?:[^\s,;:=\"|]|(?<=\d),(?=\d))+|[,;:=\t|]")
_STOPS = set(",;:=\t|")


@dataclass(frozen=True)
class Mention:
    """A unit in the text above a table: `stated` in a line that speaks of units, or of a `detail` like W."""

    unit: str
    kind: str
    stated: bool
    detail: bool


def _unit_at(words: Sequence[str]) -> tuple[str, int]:
    """The longest unit that `words` start with, and how many of them it takes."""
    if is_number(words[0]) or (words[0].lower() == "in" and words[1:] and words[1][0].isalpha()):
        return "", 1
    for count in range(min(len(words), 3), 0, -1):
        unit = " ".join(words[:count]).strip("()[]{}.")
        unit += ")" * (unit.count("(") - unit.count(")"))
        is_one_unit = _STOPS.isdisjoint(words[:count]) and is_unit(unit) and not is_phrase(unit)
        if is_one_unit and (is_factor(unit) or unit_kind(unit)):
            return unit, count
    return "", 1


def _units_in(line: str, stated: bool) -> Iterator[tuple[str, bool]]:
    """The units in a line, and whether each stands beside a number."""
    words = _WORD.findall(re.sub(r"(?<=\d)(?=[^\W\d_]{2})", " ", line))[:80]
    start = 0
    while start < len(words):
        unit, count = _unit_at(words[start:])
        before = next((word for word in reversed(words[:start]) if word not in _STOPS), "")
        after = next((word for word in words[start + count :] if word not in _STOPS), "")
        set_apart = words[start][0] in "([" or before.lower() in ("in", "в", "у") or is_number(before)
        if unit and (stated or set_apart or not (len(unit) == 1 or unit.lower() == "in")):
            yield unit, is_number(before.strip("()")) or is_number(after)
        start += count


@lru_cache(maxsize=8)
def mentions(preamble: str) -> list[Mention]:
    """The units in the text above a table."""
    found = []
    for line in preamble.split("\n"):
        line = line.strip("#%!/ ")
        cells = [cell.strip(' "') for cell in re.split(r"[,;\t]", line)]
        stated = bool(_OF_UNITS.search(line)) or (len(cells) > 1 and all(map(as_unit, cells)))
        if stated:
            line = _SYSTEM.sub(r"\1, \2, \1√\2, \2/cycle", line)
        units = list(_units_in(line, stated))
        if not units and not re.search(r"\d", line):  # one that is attached to a name, as in F/kN
            headings = (read_heading(cell) for cell in cells[:20] if " " not in cell)
            units = [(heading.unit, False) for heading in headings if heading.name and is_unit(heading.unit)]
        for unit, detail in units:
            kind = "cycles" if is_factor(unit) else unit_kind(unit) or ""
            found.append(Mention(unit, kind, stated and not detail, detail))
    return found


def speaks_american(preamble: str) -> bool:
    """Whether the text names the inch-pound system without naming a unit."""
    return any(_AMERICAN.search(line) for line in preamble.split("\n") if _OF_UNITS.search(line))
