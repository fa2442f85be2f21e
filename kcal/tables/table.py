"""Reading a table, and taking from it the columns that a command needs, in the bare units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import fspath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.given import unused, used
from kcal.common.text import decode, read_bytes
from kcal.common.units import UNITS, bare_unit
from kcal.tables import choosing
from kcal.tables.cells import RawTable
from kcal.tables.columns import Column
from kcal.tables.layout import text_grid
from kcal.tables.memory import TableLike, is_file, memory_grid
from kcal.tables.options import TableOptions, decimal_mark
from kcal.tables.stated import written_unit
from kcal.tables.taken import Source, Taken, TakenColumn
from kcal.tables.values import read_values

Places = Sequence[tuple[Column, int]]


@dataclass(frozen=True)
class DataTable(RawTable):
    """A table from which `take` gets columns by their headings, and `take_at` by their places."""

    def with_units(self, units: Mapping[str, str]) -> "DataTable":
        """The same table, with these units for their roles."""
        return replace(self, options=replace(self.options, units={**self.options.units, **units}))

    def find(self, column: Column) -> int | None:
        """The index of the column that the user chose for this role, or else of the one so headed."""
        return choosing.only_one(self, column, choosing.best(self, column))

    def places(self, *columns: Column) -> tuple[Places, tuple[Caution, ...]]:
        """The columns for these roles, and a warning if they were guessed. An optional one may be absent.

        A table with no header must have just the required columns, or all of them, in this order.
        """
        require_known("column role", [*self.options.columns, *self.options.units], [c.role for c in columns])
        places = {column: self.find(column) for column in columns}
        required = [column for column in columns if column.required]
        guessed: tuple[Caution, ...] = ()
        if not self.header and not self.options.columns:
            order = next((o for o in (required, columns) if len(o) == len(self.free)), ())
            places |= dict(zip(order, self.free, strict=False))
            roles = ", ".join(column.role for column in order)
            guessed = (
                Caution("no-header", f"'{self.path}' has no header: its columns were taken as {roles}"),
            )
        for column in required:
            if places[column] is None:
                raise choosing.lacks(self, column)
        return [(column, index) for column, index in places.items() if index is not None], guessed

    def take(self, *columns: Column) -> Taken:
        """The values of the `places` of these roles."""
        places, guessed = self.places(*columns)
        taken = self.take_at(places, sought=columns)
        return replace(taken, warnings=taken.warnings + guessed)

    def take_at(self, places: Places, *, sought: Sequence[Column] = (), gaps: bool = False) -> Taken:
        """The columns at these indices (from 0). A role with several columns gets a 2D array.

        Any other column of numbers must be known to be of no use to these roles, or to those `sought`.
        With `gaps`, an empty cell is NaN.
        """
        self._require_distinct(places)
        choosing.require_harmless(self, places, sought)
        indices = {index for _, index in places}
        choosing.require_no_summary(self, indices)
        choosing.require_no_rejects(self, indices)
        cautions = self._overruled(places)
        read: dict[str, list[NDArray[Any]]] = {}
        warnings: dict[str, list[Caution]] = {}
        taken, marks = [], set()
        for column, index in places:
            if column.kind == "text":
                values, unit = self._labels(index), ""
            else:
                found = read_values(self, column, index, gaps)
                values, unit = (
                    found.numbers,
                    found.unit or (bare_unit(column.kind) if column.kind in UNITS else ""),
                )
                warnings.setdefault(column.role, found.warnings)  # once for all the columns of a role
                marks.add(found.mark)
            read.setdefault(column.role, []).append(values)
            taken.append(TakenColumn(column.role, index + 1, self.header[index] if self.header else "", unit))
        self._require_units_placed(places)
        form = self.grid.form + (", decimal comma" if "," in marks else "")
        unread = tuple(heading for i, heading in enumerate(self.header) if heading and i not in indices)
        return Taken(
            {role: np.column_stack(arrays) if arrays[1:] else arrays[0] for role, arrays in read.items()},
            Source(self.path, form, len(self.lines), tuple(taken), unread),
            (*self.grid.warnings, *cautions, *(warning for each in warnings.values() for warning in each)),
        )

    def _labels(self, index: int) -> NDArray[Any]:
        cells = self.grid.columns[index]
        if isinstance(cells, np.ndarray):
            return np.where(np.isnan(cells), "", np.char.mod("%.15g", cells))
        return np.array(cells)

    def _require_distinct(self, places: Places) -> None:
        roles: dict[int, str] = {}
        for column, index in places:
            if roles.setdefault(index, column.role) != column.role:
                raise InputError(
                    f"'{self.path}': {self.named([index])} cannot be both {roles[index]} and {column.role};"
                    " choose each with --column"
                )

    def _require_units_placed(self, places: Places) -> None:
        """A `--unit` that names a column by its heading, in place of its role, was meant for that column."""
        for column, index in places:
            if column.kind != "text" and not written_unit(self, column, index):
                heading = self.headings[index]
                remedy = f"give it as --unit {column.family or column.role}=UNIT"
                unused(
                    f"{self.named([index])} of '{self.path}' is read as the {column.role}; {remedy}",
                    *(f"--unit {name}" for name in {*heading.quantities, heading.name.lower()}),
                    refuse=True,
                )

    def _overruled(self, places: Places) -> list[Caution]:
        """Warnings of options that go against a heading."""
        return [
            Caution(
                "heading-overridden",
                f"'{self.path}': {self.named([index])} is headed as a {word}, but was read as the "
                f"{column.role}",
            )
            for column, index in places
            if column.role in self.options.columns and (word := choosing.contradiction(self, index, column))
        ]


def read_table(
    source: TableLike, options: TableOptions | None = None, *, least: int = 1, name: str = "table"
) -> DataTable:
    """Read CSV, TSV, columns between spaces or a sheet of an xlsx workbook; or take a table in memory.

    The encoding, the separator, the decimal mark and the header are detected; titles, comments and empty
    rows are passed over. `least` is the fewest columns that the table can have: with 2, a line `10,5` is
    two numbers. `name` is what messages call a table that has no file.
    The limits are 200 MB and 5,000,000 rows. Whatever is ambiguous is an `InputError` that names the line.
    """
    options = options or TableOptions()
    unused("no column is read in that role", "--column", "--unit")
    unused("no table has such a column; give its heading or its number", "--ignore")
    unused("no table is a workbook", "--sheet")
    unused("no table is a text file", "--encoding", "--decimal")
    if not is_file(source):
        return DataTable(name, options, memory_grid(source, f"'{name}'"), in_memory=True)
    data, where = read_bytes(source), f"'{source}'"
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{where} is an old or protected Excel file; save it as plain xlsx or as CSV")
    if data.startswith(b"PK\x03\x04"):
        from kcal.tables.workbook import workbook_grid

        used("--sheet")
        return DataTable(fspath(source), options, workbook_grid(data, where, options.sheet))
    used("--encoding", "--decimal")
    text, encoding = decode(data, source, options.encoding)
    grid = text_grid(text, where, decimal_mark(options), least)
    form = f"{encoding.removesuffix('-sig')}, {grid.form}"
    return DataTable(fspath(source), options, replace(grid, form=form))
