"""Whether a column's commas and points are decimal marks or thousands separators."""

import re
from collections.abc import Sequence

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.given import used
from kcal.tables.cells import Grid
from kcal.tables.numbers import first_doubtful, proven_marks

_SAMPLE = 20_000  # the cells of the whole table that are searched for its decimal mark


def _sample(grid: Grid) -> str:
    rows = _SAMPLE // len(grid.columns) + 100
    return "\n".join("\n".join(column[:rows]) for column in grid.columns)


def find_mark(
    grid: Grid, cells: Sequence[str], stated: str | None, where: str, *, whole: bool
) -> tuple[str, list[Caution]]:
    """A column's decimal mark, and a warning if it is only likely. `whole` says that it counts cycles.

    A cell such as 12,5 or 1.234.567 proves the mark, and 1,234 does not. For that, the other columns
    decide, then the separator; what is still open is an error.
    """
    in_sheet = grid.separator is None
    if stated and not in_sheet:
        return stated, []
    column = "\n".join(cells)
    proven = proven_marks(column)
    if in_sheet and "," in column:  # a sheet's own numbers have points, whatever its text cells have
        proven.discard(".")
    if proven:
        return max(sorted(proven), key=column.count), []
    doubtful = first_doubtful(column)
    if doubtful is None:
        return ".", []
    if stated:
        used("--decimal")
        return stated, []
    shown, sample = doubtful[-4], "" if in_sheet else _sample(grid)
    elsewhere, place = proven_marks(sample), f"{where} line {grid.lines[cells.index(doubtful)]}: '{doubtful}'"
    # Cycles such as 12.500 may be thousands even where the other columns have decimal points.
    if len(elsewhere) == 1 and not (whole and shown in elsewhere and re.search(r"[.,](?!000)", column)):
        return elsewhere.pop(), []
    # Whoever keeps the zero of 1,250 as a decimal would write 500 as 500,000.
    grouped = re.search(r"(?m)[.,]\d\d0$", column) and re.search(r"(?m)^-?\d{3}$", column)
    if not whole and not elsewhere and not grouped:
        if (shown == ",") == (grid.separator == ";"):  # semicolons are there to leave the comma to decimals
            return shown, []
        if re.search(r"^\d{4,}$", sample, re.MULTILINE):
            return shown, [
                Caution(
                    "decimal-assumed",
                    f"{place} was read as a decimal, as no other column groups thousands; see --decimal",
                )
            ]
    raise InputError(f"{place} may be a decimal or thousands; give --decimal point or --decimal comma")
