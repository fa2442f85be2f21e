"""The unit in which a column is read. One that is written anywhere is used or asked about, never dropped."""

import re
from collections.abc import Collection

import numpy as np

from kcal.common.errors import InputError
from kcal.common.given import used
from kcal.common.numerics import Array
from kcal.common.spelling import expression, is_american
from kcal.common.units import UnitScale, bare_unit
from kcal.tables import numbers
from kcal.tables.cells import RawTable
from kcal.tables.columns import RATE, Column
from kcal.tables.headings import LOADS
from kcal.tables.preamble import Mention, mentions, speaks_american
from kcal.tables.scales import column_scale, is_blank, is_factor, is_unit, unit_kind
from kcal.tables.terms import fold

_FASTEST_METAL = 3e-9  # V/K³ in m/cycle and MPa√m. Steels have about 1e-11, and light alloys up to 1e-9.
_BEYOND_ANY_SOLID = {"stress": 1e4, "stress intensity": 1e3}


def scale_for(table: RawTable, column: Column, index: int, unit: str) -> UnitScale:
    """The scale of `unit`, which must suit the column."""
    try:
        return column_scale(unit, column.kind, f"'{table.path}' {table.named([index])}")
    except InputError as error:
        raise InputError(f"{error}, in the heading or as --unit {column.role}=UNIT") from None


def typed_unit(table: RawTable, index: int) -> str:
    """The unit beside the first number of a column, as in `12.5 mm` or `80%`."""
    typed = numbers.number_and_unit(next(iter(table.texts(index)), ""))
    return typed[1] if typed else ""


def written_unit(table: RawTable, column: Column, index: int) -> str:
    """The unit that the user, the heading or the cells give a column; else ""."""
    units, heading = table.options.units, table.headings[index]
    typed = typed_unit(table, index)
    own = heading.unit or (typed if is_unit(typed) else "")
    role = column.role if own or column.role in units else column.family
    unit = units.get(role, own)
    used(f"--unit {role}")
    return "" if is_blank(unit) else unit


def unit_of(table: RawTable, column: Column, index: int, kinds: Collection[str]) -> str:
    """The unit of a column that holds one of these kinds: its own, or that stated above the table.

    With "" it is in the bare unit. If the file gives a reason to doubt that, the user is asked.
    """
    if (unit := written_unit(table, column, index)) or column.role in table.options.units:
        return unit
    kinds = set(kinds) - {"number"}
    if not kinds:
        return ""
    above = [m for m in mentions(table.grid.preamble) if m.kind in kinds]
    stated = {column_scale(m.unit, m.kind, ""): m.unit for m in above if m.stated}
    if len(stated) == 1:
        return stated.popitem()[1]
    if reason := _doubt(table, index, kinds, above):
        raise InputError(
            f"'{table.path}': {table.named([index])} has no unit, and {reason};"
            f" give its unit with --unit {column.role}=UNIT"
        )
    return ""


def require_likely_rates(table: RawTable, index: int, rate: Array, K: Array) -> None:
    """Refuse rates that no crack has, and ask for the unit of those too fast for a metal at these K."""
    table.require(~(rate > 0.1), "the rate is over 0.1 m/cycle; check its column, or give --unit rate=UNIT")
    sound = (rate > 0) & (K > 0)
    too_fast = sound.any() and np.median(rate[sound] / K[sound] ** 3) > _FASTEST_METAL
    if too_fast and "rate" not in table.options.units and not unit_of(table, RATE, index, [RATE.kind]):
        raise InputError(
            f"'{table.path}': {table.named([index])} has no unit, and in m/cycle is too fast for a metal;"
            " give --unit rate=mm/cycle, or whichever holds"
        )


def require_possible(values: Array, kind: str, what: str, role: str) -> None:
    """Ask for the unit of numbers that have none, and that no solid bears in the bare one."""
    most = np.nanmax(np.abs(values), initial=0.0)
    if kind in _BEYOND_ANY_SOLID and most > _BEYOND_ANY_SOLID[kind]:
        raise InputError(
            f"{what} has no unit, and without one reaches {most:,.0f} {bare_unit(kind)}, which no solid"
            f" bears; give its unit with --unit {role}=UNIT"
        )


def _is_bare(unit: str, kind: str) -> bool:
    return column_scale(unit, kind, "") == UnitScale(kind, 1.0)


def _doubt(table: RawTable, index: int, kinds: set[str], above: list[Mention]) -> str:
    """Why a column with no unit may not be in the bare one; or ""."""
    heading, everything = table.headings[index], mentions(table.grid.preamble)
    # A unit that is unfamiliar, run together with the name, or as short as a symbol.
    endings = [word[i:] for word in heading.unknown for i in range(1, len(word) - 1) if word[i:] != "in"]
    last = [] if heading.clear else re.split(r"[\s_/]", heading.name)[1:][-1:]
    as_typed = [word for word in re.findall(r"[^\W\d_]+", heading.name) if fold(word) in heading.unknown]
    for word in [*heading.unknown, *as_typed, *filter(is_unit, endings + last)]:
        if ("cycles" if is_factor(word) else unit_kind(word)) in kinds:
            return f"'{word}' in its heading may be one"
    remarks = [table.grid.remarks, table.grid.footer]
    for other in (i for i in range(table.width) if i != index):
        cells = set() if table.sample(other).size else set(table.texts(other))
        remarks += [cell[:200] for cell in sorted(cells)[:20] if " " in cell]
        named = [cell for cell in cells if len(cells) < 9 and is_unit(cell) and unit_kind(cell) in kinds]
        if not all(_is_bare(cell, unit_kind(cell) or "") for cell in named):
            if len(cells) > 1:
                raise InputError(
                    f"'{table.path}': {table.named([other])} holds several units; convert to one"
                )
            return f"{table.named([other])} holds '{named[0]}'"
    around = above + [m for m in mentions("\n".join(remarks)) if m.kind in kinds]
    if odd := [m for m in around if not m.detail and not _is_bare(m.unit, m.kind)]:
        return f"the text around the table speaks of '{odd[0].unit}'"
    lengths = [m.unit for m in everything if m.stated and m.kind == "length" and not _is_bare(m.unit, "rate")]
    if lengths and kinds & {"rate", "stress intensity"}:
        return f"the text above the table speaks of '{lengths[0]}'"
    K_units = [h.unit for h in table.headings if "K" in h.quantities and "mm" in (expression(h.unit) or "")]
    if K_units and "rate" in kinds:
        return f"K is in {K_units[0]}"
    if kinds <= {"cycles", "time", "voltage"}:
        return ""
    # Loads with no unit beside a few details in inches may well be a normalised sequence.
    units = [h.unit for h in table.headings] + [
        m.unit for m in everything if not (m.detail and kinds & LOADS)
    ]
    if american := next(filter(is_american, [*units, *table.options.units.values()]), None):
        return f"'{american}' elsewhere makes an inch-pound unit likely"
    if speaks_american(table.grid.preamble):
        return "the text above the table speaks of inch-pound units"
    return _kin(table, index, kinds)


def _kin(table: RawTable, index: int, kinds: set[str]) -> str:
    """A doubt from another column of the same quantity, as Pmax [kN] casts on Pmin."""
    own = table.headings[index]
    for other, heading in enumerate(table.headings):
        akin = own.quantities & heading.quantities or None not in (own.ratio, heading.ratio)
        for unit in heading.unit.split(" and ") if other != index else ():
            kind = unit_kind(unit) if akin or " and " in heading.unit else None
            if kind in kinds and not _is_bare(unit, kind):
                return f"{table.named([other])} is in {unit}"
    return ""
