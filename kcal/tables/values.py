"""The numbers of one column, in the bare unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.units import bare_unit
from kcal.tables import numbers
from kcal.tables.cells import RawTable
from kcal.tables.columns import Column
from kcal.tables.decimals import find_mark
from kcal.tables.options import decimal_mark
from kcal.tables.scales import is_unit
from kcal.tables.stated import require_possible, scale_for, typed_unit, unit_of


@dataclass(frozen=True)
class Values:
    """A column's numbers, the unit that they were written in ("" if none), their decimal mark, warnings."""

    numbers: Array
    unit: str
    mark: str
    warnings: list[Caution]


def read_values(table: RawTable, column: Column, index: int, gaps: bool) -> Values:
    """A cell that is no finite number is an error that names its line; with `gaps`, an empty one is NaN."""
    unit = unit_of(table, column, index, [column.kind])
    scale, cells = scale_for(table, column, index, unit), table.grid.columns[index]
    if isinstance(cells, np.ndarray):
        values, mark, warnings = cells, ".", list[Caution]()
        faulty = np.isinf(values) if gaps else ~np.isfinite(values)
        table.require(~faulty, f"{_name(table, index)} holds a value that is missing or not finite; mend it")
    else:
        cells = _without_typed_unit(table, column, index)
        cells = [cell.lstrip("± ") for cell in cells] if column.role == "amplitude" else cells
        whole, stated = column.kind == "cycles" and scale.size <= 1, decimal_mark(table.options)
        mark, warnings = find_mark(table.grid, cells, stated, f"'{table.path}'", whole=whole)
        values = _parse(table, cells, mark, index, gaps)
    if column.role == "cycles" and not unit and column.role not in table.options.units:
        _require_single_cycles(table, index, values[np.isfinite(values)])
    if not unit and column.role not in table.options.units:
        require_possible(values, column.kind, f"'{table.path}': {table.named([index])}", column.role)
    share, halved = _share(table, column, index, scale.size)
    return Values(values * (share * scale.size) + scale.zero, unit, mark, warnings + halved)


def _name(table: RawTable, index: int) -> str:
    return f"column {repr(table.header[index]) if table.header and table.header[index] else index + 1}"


def _without_typed_unit(table: RawTable, column: Column, index: int) -> Sequence[str]:
    """The cells without the unit that was typed beside each. Any other unit stays, and is refused."""
    cells, typed, unit = table.grid.columns[index], typed_unit(table, index), table.headings[index].unit
    if not is_unit(typed):
        return cells
    if unit and scale_for(table, column, index, unit) != scale_for(table, column, index, typed):
        raise InputError(f"{table.where(0)}: '{cells[0]}' is not in {unit} as its heading says; mend one")
    if not unit:
        alike = [not cell or cell.endswith(typed) or not cell[-1].isdigit() for cell in cells]
        table.require(alike, f"{_name(table, index)} has no {typed} here, as it has above; mend it")
    bare = [cell.removesuffix(typed).rstrip() for cell in cells]
    return [text if text[-1:].isdigit() else cell for text, cell in zip(bare, cells, strict=True)]


def _parse(table: RawTable, cells: Sequence[str], mark: str, index: int, gaps: bool) -> Array:
    values = numbers.parse(cells, mark)
    for row in np.flatnonzero(~np.isfinite(values)).tolist():
        cell = cells[row]
        if table.grid.separator is None and numbers.NUMBER["."].fullmatch(cell) and "," not in cell:
            values[row] = numbers.parse([cell], ".")[0]
        if not np.isfinite(values[row]) and (cell or not gaps):
            cause = f"holds '{cell[:40]}', which is not a finite number" if cell else "is empty"
            if numbers.is_number(cell) and np.isnan(values[row]):
                cause = f"holds '{cell}', but its decimal mark is '{mark}'"
            remedy = "mend it, or put # before the line" if table.grid.separator is not None else "mend it"
            if cell == numbers.UNCOMPUTED:
                cause = f"holds a formula that was never computed ({cell})"
                remedy = "open the workbook in a spreadsheet, and save it"
            raise InputError(f"{table.where(row)}: {_name(table, index)} {cause}; {remedy}")
    return values


def _require_single_cycles(table: RawTable, index: int, cycles: Any) -> None:
    """Refuse a small count with fractions of a cycle, as a count in thousands or millions has."""

    def whole(times: int) -> bool:
        return np.allclose(times * cycles, np.round(times * cycles), rtol=0, atol=1e-6)

    most = cycles.max(initial=0)
    if most < 1e4 and not whole(1 if most < 100 else 4) and (most < 1e3 or whole(1000)):
        raise InputError(
            f"'{table.path}': {table.named([index])} has no unit, and counts fractions of a cycle up to"
            f" {most:g}; give --unit cycles=kcycles, cycles=Mcycles or cycles=cycles"
        )


def _share(table: RawTable, column: Column, index: int, unit_size: float) -> tuple[float, list[Caution]]:
    """A half for 2a and for half cycles, and two for ΔK/2, with a warning; else one."""
    traits, start = table.headings[index].traits, f"'{table.path}': {table.named([index])}"
    if column.kind == "cycles" and ("double" in traits or unit_size == 0.5):
        if column.role in table.options.units and unit_size <= 1:
            return 1.0, []
        return 1.0 if unit_size == 0.5 else 0.5, [
            Caution(
                "half-cycles",
                f"{start} counts half cycles, so it was halved; if it does not, give --unit "
                f"{column.role}=cycles",
            )
        ]
    if column.role in ("size", "rate") and "double" in traits:
        return 0.5, [
            Caution(
                "whole-crack-length",
                f"{start} is {'of ' if column.role == 'rate' else ''}the whole crack, so it was halved",
            )
        ]
    if column.role == "delta_K" and "amplitude" in table.headings[index].qualifiers:
        return 2.0, [Caution("half-range", f"{start} is half the range of K, so it was doubled")]
    if column.role != "size":
        return 1.0, []
    is_plain = "half" in traits or {"a", "l"} & set(table.headings[index].name.split())
    if "total" in traits and not is_plain and column.role not in table.options.units:
        unit = table.headings[index].unit or bare_unit(column.kind)
        raise InputError(
            f"{start} may be the size a, or 2a from tip to tip;"
            f" give --unit size={unit} for a, or --unit size=0.5{unit} for 2a"
        )
    return 1.0, []
