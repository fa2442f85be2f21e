"""Finding the facts of a table: in the notes around it, in its headings, and in its unread columns."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.spelling import is_american
from kcal.common.units import UNITS, UnitScale
from kcal.tables import numbers
from kcal.tables.cells import RawTable
from kcal.tables.choosing import is_sparse
from kcal.tables.facts import Fact, span
from kcal.tables.headings import LOADS, Heading, admitting
from kcal.tables.loads import MEASURES
from kcal.tables.notes import Note, heading_of, is_of_other_things, notes_in
from kcal.tables.preamble import mentions
from kcal.tables.scales import column_scale, is_unit, unit_kind
from kcal.tables.stated import typed_unit
from kcal.tables.taken import Taken
from kcal.tables.terms import fold, meaning
from kcal.tables.vocabulary import DIMENSIONS, QUANTITIES

SHAPE = DIMENSIONS - {"dimension", "first size"} | {"grooves"}
"""The quantities that describe a specimen's shape."""

_PLAIN = SHAPE | {"first size", "modulus", "poisson", "ratio", "friction", "temperature", "current"}
_SYMBOL = re.compile(r"[^\W\d_]_?\w?")
_VAGUE = ("f", "b", "ratio", "Ratio")  # a frequency too, a width too, any ratio
_MOST_FRICTION = 2.0  # a larger f is a frequency
_LEAST = {"force": 100.0, "modulus": 1e3}  # in N and MPa: less with no unit is likelier in kN or GPa


class _Name(NamedTuple):
    name: str
    kind: str
    sure: bool
    times: float = 1.0


def _own_dimension(note: Note, heading: Heading, symbols: Mapping[str, str]) -> _Name | None:
    """One of the specimen's dimensions, if the note has its very name."""
    key = heading.name.replace("_", "").replace(" ", "")
    name = next((own for own in symbols if own.replace("_", "") == key), None)
    if name is not None and _SYMBOL.fullmatch(name):
        sure = bool(heading.unit) or meaning(name).quantities <= SHAPE | {"modulus", "poisson"}
        if not heading.unit and name == "R":
            return None
    else:  # a word such as "offset" may be of anything
        sure = name is not None and note.sign == "="
        name = name or next((own for own in symbols if own[2:] and fold(own) == fold(heading.name)), None)
        if heading.quantities & _PLAIN or not (sure or heading.unit):
            return None
    if name is None or (heading.unit and unit_kind(heading.unit) != symbols[name]):
        return None
    return _Name(name, symbols[name], sure)


def _names(note: Note, heading: Heading, symbols: Mapping[str, str]) -> list[_Name]:
    """What a note or a column gives the value of. A load with no unit may be of several kinds."""
    if own := _own_dimension(note, heading, symbols):
        return [own]
    said, qualifier, traits = meaning(heading.name).quantities, heading.qualifier, heading.traits
    kind = unit_kind(heading.unit) if heading.unit and is_unit(heading.unit) else None
    if ("scale" in said and said <= {"scale", *LOADS}) or (said & LOADS and qualifier == "reference"):
        return [_Name("scale", kind or "number", not heading.unknown)]
    if said == {"thickness", "grooves"} or (heading.quantities == {"thickness"} and "net" in traits):
        return [_Name("net thickness", "length", not heading.unknown)]
    if "voltage" in heading.quantities and kind == "voltage":
        is_first = heading.label == "0" or "first" in traits
        return [_Name("first reading", kind, is_first)] if is_first or qualifier == "reference" else []
    loads = admitting(heading.quantities & LOADS, kind) if heading.unit else heading.quantities & LOADS
    if loads and not heading.mixed and (said or kind) and not traits & {"fracture", "pressing", "sliding"}:
        if qualifier in MEASURES or (not qualifier and heading.clear and heading.name and kind):
            return [_Name(qualifier or "max", each, bool(qualifier) and heading.clear) for each in loads]
        return []
    plain = admitting(heading.quantities & _PLAIN, kind) if kind else heading.quantities & _PLAIN
    plain = frozenset({"friction"}) if heading.name == "f" and not heading.unit else plain
    if len(plain) != 1 or heading.mixed or qualifier not in ("", "mean") or not heading.name:
        return []
    (name,) = plain
    if (heading.unknown and name not in SHAPE) or (name == "modulus" and "sliding" in traits):
        return []
    # The total width of a C(T) is not its W, and the standards call half of its height H.
    sure = heading.clear and heading.name not in _VAGUE and name != "height" and "total" not in traits
    return [_Name(name, kind or QUANTITIES[name].kinds[0], sure, 2.0 if "half" in traits else 1.0)]


def _usual_unit(table: RawTable, kind: str) -> str | None:
    """That of a number of this kind with none of its own: "" for the bare one, or None if in doubt."""
    around = mentions(table.grid.preamble)
    if len(said := {m.unit for m in around if m.stated and m.kind == kind}) == 1:
        return said.pop()
    units = [unit for unit in (*(h.unit for h in table.headings), *(m.unit for m in around)) if is_unit(unit)]
    units += table.options.units.values()
    other = (u for u in units if unit_kind(u) == kind and column_scale(u, kind, "") != UnitScale(kind, 1.0))
    return None if kind != "number" and (any(other) or any(map(is_american, units))) else ""


def _in_bare_unit(
    table: RawTable, name: _Name, unit: str, given: Array, others: Array
) -> tuple[Array, Array]:
    """The values of numbers in this unit or in none, and their other readings."""
    written = unit or _usual_unit(table, name.kind)
    least = _LEAST.get("modulus" if name.name == "E" else name.name, _LEAST.get(name.kind, 0.0))
    if written == "" and 0 < np.nanmax(np.abs(given), initial=0.0) < least and name.name != "min":
        written = None
    units = [unit] if unit or name.kind == "number" else UNITS[name.kind]
    try:
        scale, *scales = (column_scale(each, name.kind, "") for each in (written or "", *units))
    except InputError:
        return given * np.nan, np.zeros(0)
    alike = others if others.size else given[:1] if np.all(given == given[0]) else given[:0]
    readings = np.concatenate([alike * each.size + each.zero for each in scales])
    values = given * scale.size + scale.zero if written is not None else given * np.nan
    return name.times * values, name.times * readings


def _number(text: str, separator: str | None) -> list[float]:
    """A note's number; both readings of one such as 8,000; or none if it is no number."""
    if re.fullmatch(r"\d+/[1-9]\d*", text):
        return [float(Fraction(text))]
    usual = "," if separator == ";" else "."
    marks = numbers.proven_marks(text) or ({usual} if usual in text or text.isdecimal() else {".", ","})
    return sorted({x for mark in marks if np.isfinite(x := float(numbers.parse([text], mark)[0]))})


def _noted(table: RawTable, note: Note, symbols: Mapping[str, str], holds: bool) -> Iterator[Fact]:
    """The facts in a note, which `holds` for the whole table or may mark a change."""
    heading = heading_of(note)
    if not note.sign and not heading.unit and len(heading.name) < 3 and heading.name != "R":
        return  # "Batch B 12"
    readings = [_number(text, table.grid.separator) for text in note.numbers]
    given = np.array([each[0] if len(each) == 1 else np.nan for each in readings])
    others = np.array(readings[0] if len(readings) == 1 else [])
    for name in _names(note, heading, symbols):
        values, alike = _in_bare_unit(table, name, heading.unit, given, others)
        fact = Fact(name.name, name.kind, values, table.path, str(note), heading.unit, tuple(alike))
        yield replace(fact, sure=name.sure and holds and not note.trailing, owner=note.owner)


def _beside(table: RawTable, unread: Sequence[int]) -> tuple[str, str]:
    """The text in the unread columns: what stands beside the table, and remarks on its rows."""
    texts = [i for i in unread if not isinstance(table.grid.columns[i], np.ndarray)]
    notes = [i for i in texts if "note" in table.headings[i].quantities]
    aside = [i for i in texts if i not in notes and (is_sparse(table, i) or not table.headings[i].name)]
    rows = zip(*([*table.header[i : i + 1], *table.grid.columns[i][:40]] for i in aside), strict=True)
    remarks = {cell: None for i in notes for cell in table.grid.columns[i] if "=" in cell or ":" in cell}
    return "\n".join(map("\t".join, rows)), "\n".join(list(remarks)[:20])


def _column(table: RawTable, index: int) -> Array:
    """The numbers of a column. One that is written once holds until the next."""
    cells = table.grid.columns[index]
    if not isinstance(cells, np.ndarray):
        if unit := typed_unit(table, index):
            cells = [cell.removesuffix(unit).rstrip() for cell in cells]
        marks = numbers.proven_marks("\n".join(table.texts(index)))
        cells = numbers.parse(cells, min(marks, default="," if table.grid.separator == ";" else "."))
    known = np.isfinite(cells)
    return cells[np.maximum.accumulate(np.where(known, np.arange(len(cells)), np.argmax(known)))]


def _in_column(
    table: RawTable, index: int, symbols: Mapping[str, str], also: Collection[str]
) -> Iterator[Fact]:
    heading = table.headings[index]
    if not table.sample(index).size or is_of_other_things(heading.name):
        return
    if not heading.unit and is_unit(typed := typed_unit(table, index)):
        heading = heading_of(Note(heading.name, (), typed))
    for name in _names(Note(heading.name, ()), heading, symbols):
        if name.name in {*SHAPE, *symbols, *also, "net thickness", "scale", "friction"}:
            if name.name in MEASURES and not (
                name.sure and heading.unit and "command" not in heading.qualifiers
            ):
                continue
            values, alike = _in_bare_unit(table, name, heading.unit, _column(table, index), np.zeros(0))
            words = f"{span(table.sample(index))} in {table.named([index])}"
            fact = Fact(name.name, name.kind, values, table.path, words, heading.unit, tuple(alike))
            yield replace(fact, sure=name.sure, by_row=True)


def _places(table: RawTable) -> Iterator[Fact]:
    """Where a note says that a gauge sits, as in "clip gauge: on the front face"."""
    for line in f"{table.grid.preamble}\n{table.grid.footer}".split("\n"):
        found = meaning(line)
        if "clip" in found.traits or re.search(r"(?i)complian|nachgiebig|податлив|cmod|lld|ga[u]?ge", line):
            for place in found.traits & {"mouth", "load line"}:
                yield Fact(place, "number", np.zeros(0), table.path, line.strip(), sure=False)


def facts_of(
    table: RawTable,
    taken: Taken | None = None,
    symbols: Mapping[str, str] | None = None,
    columns: Collection[str] = (),
) -> list[Fact]:
    """What a table states above, below and beside its rows, in its headings, and in columns not `taken`.

    `symbols` has the kind of each of the specimen's dimensions. Dimensions, scale factors and friction are
    sought in the columns, and so are the facts that `columns` names.
    """
    grid, symbols = table.grid, symbols or {}
    read = [column.column - 1 for column in taken.source.columns] if taken else []
    unread = [i for i in table.free if i not in read]
    facts = [fact for index in unread for fact in _in_column(table, index, symbols, columns)]
    beside, remarks = _beside(
        table, [i for i in unread if not (table.headings[i].quantities and table.sample(i).size)]
    )
    texts = {grid.preamble: True, grid.footer: True, beside: True, f"{grid.remarks}\n{remarks}": False}
    notes = [(note, holds) for text, holds in texts.items() for note in notes_in(text, grid.separator)]
    for heading in (table.headings[i] for i in (read if taken else table.free)):
        settings = [*heading.settings, *([] if heading.ratio is None else [f"R = {heading.ratio}"])]
        notes += [(replace(note, owner=heading.name), True) for note in notes_in("\n".join(settings))]
    facts += [fact for note, holds in notes for fact in _noted(table, note, symbols, holds)]
    facts += _places(table)
    return [f for f in facts if f.name != "friction" or not (f.values > _MOST_FRICTION).any()]
