"""Names with their numbers in the text around a table: `B = 10 mm`, `Dicke;10;mm`, or a small table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress

from kcal.common.spelling import plain_text
from kcal.tables.header import as_unit, is_value
from kcal.tables.headings import FACTS, Heading, read_heading
from kcal.tables.numbers import UNCOMPUTED
from kcal.tables.scales import POWER, is_unit
from kcal.tables.splitting import split
from kcal.tables.terms import fold, meaning
from kcal.tables.vocabulary import BODIES, OTHER_THINGS

# Neither the 0 of a0, the 4 of CT-4, nor the 1 of "Thickness 1: 10 mm".
_NUMBER = re.compile(
    rf"(?<![\w.^/])(?<!\w-)(?:{UNCOMPUTED}|[-+]?(?:\d{{1,3}}(?:[ ']\d{{3}})+\b|\d++|(?=\.\d))"
    r"(?:[.,]\d++)*+(?:[eE][-+]?\d+)?(?:/\d+)?)(?!\s*[:=])"
)
_N, _U = r"[-+]?\d+(?:[.,]\d+)?", r"(?: ?[^\W\d]+\b)?"
# Other ways to say it, in the plain one.
_RESPELT = {
    rf"({_N}{_U}) ?(?:±|\+/-) ?{_N}": r"\1",
    rf"({_N}{_U}) (thick|wide)\b": r", \2: \1,",
    rf"(\w+) ?[/x×] ?(\w+) ?[=:] ?({_N}){_U}? ?[/x×] ?({_N})({_U})": r"\1 = \3\5, \2 = \4\5",
    rf"(\w+)(?: range)? ?[=:] ?({_N}){_U}? ?(?:to|bis|-|\.\.+) ?({_N})({_U})(?![-:])": (
        r"min \1: \2\4, max \1: \3\4"
    ),
}
_UNIT = re.compile(rf"[ \t(\[]*((?:[x×*·]\s*(?:{POWER})\s*)?(?:deg |° )?[^\s,;()\[\]]+)[)\]]?(?!\S|\s*[=:])|")
_BREAK = re.compile(
    r"(?i)[,:=\t]|(?<=\w{5})\.\s|\s-(?:\s|$)|\b(?:with|and|at|for|is|was|mit|und|bei|avec|et|при|з|с|та|и)\b"
)
_UNPAIRED = re.compile(r"^[^(]*\)|^.*\((?!.*\))")  # up to a bracket that opens or closes elsewhere


@dataclass(frozen=True)
class Note:
    """A `name` with its `numbers` and their `unit`, as written.

    `sign` is what joins them: "=", ":", a tab between cells, or nothing. `owner` is what its line starts
    with, which may be a specimen's name. `trailing` is a word in the unit's place that is no known unit.
    """

    name: str
    numbers: tuple[str, ...]
    unit: str = ""
    sign: str = "\t"
    owner: str = ""
    trailing: str = ""

    def __str__(self) -> str:
        return f"{self.name} = {', '.join(self.numbers)} {self.unit}".strip()


@cache
def _any_of(terms: str) -> re.Pattern[str]:
    patterns = (fold(term).replace(" *", r"\w*") for term in terms.split(","))
    return re.compile(rf"\b(?:{'|'.join(patterns)})\b")


def is_of_other_things(name: str) -> bool:
    """Whether a name is about something else than the specimen and its test, such as the notch."""
    words = fold(name)
    is_own = "grooves" in meaning(name).quantities or _any_of(BODIES).search(words)
    return bool(_any_of(OTHER_THINGS).search(words)) and not is_own


def heading_of(note: Note) -> Heading:
    """What a note's name means, with its unit. Words that only lead up to a symbol do not count."""
    words = [word for word in note.name.split() if not _any_of(BODIES).fullmatch(fold(word))]
    unit = f" [{note.unit}]" if note.unit else ""
    whole = read_heading(" ".join(words) + unit)
    if note.sign == "=" and words[1:] and not (whole.quantities & FACTS or whole.qualifiers - {"max"}):
        return read_heading(words[-1] + unit)
    return whole


def _name(text: str) -> str:
    """The last phrase of a text, with the one before it if this is its symbol or its unit."""
    phrases = [_UNPAIRED.sub("", phrase).strip(" .") for phrase in _BREAK.split(text)]
    *others, name = [phrase for phrase in phrases if phrase] or [""]
    if others and as_unit(name) and (len(name) > 1 or read_heading(f"{others[-1]}, {name}").clear):
        *others, name = *others[:-1], f"{others[-1]}, {name}"
    elif others and "at" in text.split() and "grooves" in meaning(name).quantities:
        name = f"{others[-1]} at {name}"
    return name


def _in_line(line: str) -> Iterator[Note]:
    """The notes in a line whose cells are parted by tabs."""
    first = re.split(r"[:\t]", line)[0].strip()
    first = "" if "=" in first else first
    start, notes = 0, list[Note]()
    while number := _NUMBER.search(line, start):
        before = line[start : number.start()].rstrip(" ±")
        found = _UNIT.match(line[number.end() :].replace(",", " ").replace(". ", "  ").rstrip("."))
        word = (found[1] if found else "") or ""
        unit = word if is_unit(word) else ""
        is_next = unit or _BREAK.match(word) or line[number.end() :].lstrip(" ")[:1] in ",\t"
        start = number.end() + (found.end() if found and unit else 0)
        if name := _name(before):
            sign = next((sign for sign in "=:\t" if sign in before[len(before.rstrip(" =:\t")) :]), "")
            notes.append(
                Note(name, (number[0],), unit, sign, first if first != name else "", "" if is_next else word)
            )
        elif notes:
            notes[-1] = replace(
                notes[-1], numbers=(*notes[-1].numbers, number[0]), unit=unit or notes[-1].unit
            )
    # What follows "Precrack:" is all of the precrack.
    if not (notes and is_of_other_things(notes[0].owner) and heading_of(notes[0]).quantities & FACTS):
        yield from notes


def _cells(line: str, separator: str) -> list[str]:
    """Those of a line of text. A comma is decimal in `B = 12,5 mm`, whatever parts the table's cells."""
    line = plain_text(line[:500].replace("\t", ";")).lstrip("#%!/ ").replace("|", ";")
    is_sentence = re.search(r"[=:]\s*[-+]?\d+,\d", line)
    cells = split(line, "," if separator == "," and ";" not in line and not is_sentence else ";")
    for written, plain in _RESPELT.items():
        cells = [re.sub(written, plain, cell) for cell in cells]
    return cells


def _under_names(rows: Sequence[Sequence[str]]) -> Iterator[Note | str]:
    """The notes in rows of numbers under a row of names, and perhaps of units; any other row as a line."""
    names: Sequence[str] = ()
    for row in rows:
        numbers = [bool(_NUMBER.match(cell)) and is_value(cell) for cell in row]
        if len(row) == len(names) and any(numbers) and not (sum(numbers) == 1 and _is_pair(row)):
            for name, cell in compress(zip(names, row, strict=True), numbers):
                yield from (replace(note, owner=row[0]) for note in _in_line(f"{name}\t{cell}"))
        elif len(row) == len(names) and all(as_unit(cell) is not None for cell in row):
            names = [f"{name} [{as_unit(unit)}]" for name, unit in zip(names, row, strict=True)]
        else:
            is_names = not any(map(_NUMBER.search, row)) and any(
                read_heading(cell).quantities & FACTS for cell in row[:20]
            )
            names = row if is_names else ()
            cells = [cell for cell in row if cell]
            is_turned = len(cells) == 2 and numbers[0] and not any(numbers[1:]) and as_unit(cells[1]) is None
            yield "\t".join(cells[::-1] if is_turned else row)


def _is_pair(row: Sequence[str]) -> bool:
    """Whether a row starts with a name of its own."""
    return not is_value(row[0]) and len(row[0]) > 1 and bool(read_heading(row[0]).quantities & FACTS)


def notes_in(text: str, separator: str | None = None) -> Iterator[Note]:
    """The notes in the lines of a text, beside a table that has this separator."""
    for each in _under_names([_cells(line, separator or "\t") for line in text.split("\n") if line.strip()]):
        notes = _in_line(each) if isinstance(each, str) else [each]
        yield from (note for note in notes if not is_of_other_things(note.name))


def states_a_fact(line: str) -> bool:
    """Whether a line holds one fact of the test or more, and is no row of totals or of extremes."""
    headings = [heading_of(note) for note in notes_in(line, ",") if len(note.numbers) == 1]
    return any(h.clear and h.quantities & FACTS and meaning(h.name).quantities for h in headings)
