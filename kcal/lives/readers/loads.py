"""Columns of loads, which may be plain numbers for `--load` to scale, or carry a unit."""

from collections.abc import Sequence
from dataclasses import replace

from kcal.common.errors import InputError
from kcal.common.units import bare_unit
from kcal.tables import Column, DataTable, Taken
from kcal.tables.headings import LOADS
from kcal.tables.scales import is_factor, unit_kind
from kcal.tables.stated import typed_unit, unit_of
from kcal.tables.table import Places

_ANY_LOAD = "force stress torque"


def signal_column(kind: str | None) -> Column:
    """The load that the body takes comes first; what only follows the load comes last."""
    tiers = (kind or _ANY_LOAD, _ANY_LOAD, "signal", "strain displacement voltage")
    both = "if together they make cycles, name them as in --column max=NUMBER --column min=NUMBER"
    return Column("load", "number", tiers, ("", "max min"), both=both, lenient=True)


def measure_column(measure: str, kind: str | None) -> Column:
    """A column of a block table: the maximum, minimum, range, amplitude or mean of a load."""
    tiers, lenient = (kind or _ANY_LOAD, _ANY_LOAD), measure in ("max", "min")
    return Column(measure, "number", tiers, (measure,), family="load", lenient=lenient, required=False)


def _kind_and_unit(units: Sequence[str], kind: str | None) -> tuple[str, str]:
    """The kind in which to read loads that are written in these units, and the unit that they then have."""
    unit = next(filter(None, units), "")
    if not unit or is_factor(unit) or unit_kind(unit, common=True) == "number":
        return "number", ""
    if kind is None and unit_kind(unit) in (*LOADS, "length"):
        kind = unit_kind(unit)
    if kind is None and len(set(units)) == 1:  # volts or microstrain are counted as they are
        return "as written", unit
    return kind or "force", bare_unit(kind or "force")


def _require_hundredths(table: DataTable, places: Places) -> None:
    """Ask about loads in % that never exceed 1, which is how a spreadsheet keeps 100 %."""
    for column, index in places:
        told = typed_unit(table, index) or table.options.units.keys() & {column.role, column.family}
        if told or "strain" in table.headings[index].quantities or (abs(table.sample(index)) > 1).any():
            return
    flags = " ".join(f"--unit {column.role}=UNIT" for column, _ in places)
    raise InputError(
        f"'{table.path}': the loads are headed %, but none is over 1; give {flags},"
        " with 1 for UNIT if they are fractions, or % if not"
    )


def take_loads(
    table: DataTable, places: Places, kind: str | None, sought: Sequence[Column] = ()
) -> tuple[Taken, str]:
    """Columns whose loads are plain numbers, or in units of `kind` (of any, if None); and their unit."""
    units = {}
    for column, index in places:
        if "load" in (column.role, column.family):
            quantities = table.headings[index].quantities - {"signal"} or LOADS
            units[column.role] = unit_of(table, column, index, quantities & LOADS)
    kind, unit = _kind_and_unit([*units.values()], kind)
    written = {role: each for role, each in units.items() if each}
    if kind == "number" and 0 < len(written) < len(units):
        role = min(units.keys() - written)
        raise InputError(
            f"'{table.path}' gives only one load as {min(written.values())}; give --unit {role}=UNIT"
        )
    if set(written.values()) == {"%"}:
        _require_hundredths(table, [(column, index) for column, index in places if column.role in units])
    places = [(replace(column, kind=kind) if column.role in units else column, i) for column, i in places]
    return table.with_units(written).take_at(places, sought=sought), unit
