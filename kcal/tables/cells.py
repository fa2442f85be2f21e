"""A table before any column is chosen: its cells, its headings, and how messages name them."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.given import used
from kcal.tables import numbers
from kcal.tables.headings import Heading, read_heading
from kcal.tables.options import TableOptions
from kcal.tables.terms import fold

_SAMPLE = 1000  # the cells by which a column that is not read is judged


@dataclass(frozen=True)
class Grid:
    """The cells of a table by column: as text, or as floats if they came from an array."""

    header: tuple[str, ...]  # empty if there is none
    columns: tuple[Any, ...]
    lines: Sequence[int]  # of each data row in the file, from 1
    form: str  # how the file was split, in words
    separator: str | None = None  # None unless the file is text
    warnings: tuple[Caution, ...] = ()
    preamble: str = ""  # the text above the data, but for the header
    remarks: str = ""  # the last comments among its rows
    footer: str = ""  # the text below its last row


@dataclass(frozen=True)
class RawTable:
    """`path` is the file, or a name for a table that was given in memory."""

    path: str
    options: TableOptions
    grid: Grid
    in_memory: bool = False

    @property
    def header(self) -> tuple[str, ...]:
        """The headings as written, or () if the table has none."""
        return self.grid.header

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.grid.columns)

    @property
    def lines(self) -> Sequence[int]:
        """The file's line number of each data row."""
        return self.grid.lines

    @cached_property
    def headings(self) -> tuple[Heading, ...]:
        """The heading of each column, taken apart. It is empty where the table has none."""
        return tuple(map(read_heading, self.header or [""] * self.width))

    @cached_property
    def free(self) -> list[int]:
        """The columns that the user has neither given a role nor told kcal to ignore."""
        used(*(f"--ignore {choice}" for choice in self.options.ignore if self.matching(choice)))
        choices = [*self.options.columns.values(), *self.options.ignore]
        spoken_for = {index for choice in choices for index in self.matching(choice)}
        return [i for i in range(self.width) if i not in spoken_for]

    def matching(self, choice: str | int) -> list[int]:
        """The columns that a user's choice names, by number (from 1) or by heading."""
        text = str(choice).strip()
        if text.isdecimal() and 1 <= int(text) <= self.width:
            return [int(text) - 1]
        names = [heading.name for heading in self.headings]
        ways = ((self.header, str), (names, str), (self.header, fold), (names, fold))
        found = (
            [i for i, name in enumerate(among) if name and key(name) == key(text)] for among, key in ways
        )
        return next(filter(None, found), [])

    def where(self, row: int) -> str:
        """The file and line of a data row, to start a message."""
        return f"'{self.path}' {'row' if self.in_memory else 'line'} {self.lines[row]}"

    def named(self, indices: Iterable[int]) -> str:
        """Columns for a message: `column 2 'a'`, or `columns 2 'a' and 3 'l'`."""
        names = [f"{i + 1} '{self.header[i][:60]}'" if self.header else str(i + 1) for i in indices]
        if len(names) > 6:
            names[5:] = [f"{len(names) - 5} more"]
        return f"columns {', '.join(names[:-1])} and {names[-1]}" if names[1:] else f"column {names[0]}"

    def as_option(self, index: int) -> str:
        """A column as an option's value: by heading if it can be, as a command may read several tables."""
        heading = self.header[index] if self.header else ""
        plain = heading[:1].isalpha() and self.matching(heading) == [index]
        return shlex.quote(heading) if plain else str(index + 1)

    def texts(self, index: int) -> list[str]:
        """Cells from the whole length of a column, evenly spaced, without the empty ones."""
        cells = self.grid.columns[index]
        return [str(cell) for cell in cells[:: len(cells) // _SAMPLE + 1] if cell != ""]

    def sample(self, index: int) -> NDArray[np.float64]:
        """The numbers among `texts`, roughly read: enough to see whether a column counts, rises or stays."""
        if index not in self._samples:
            cells = [(numbers.number_and_unit(cell) or [cell])[0] for cell in self.texts(index)]
            values = numbers.parse(cells, min(numbers.proven_marks("\n".join(cells)), default="."))
            self._samples[index] = values[np.isfinite(values)]
        return self._samples[index]

    @cached_property
    def _samples(self) -> dict[int, NDArray[np.float64]]:
        return {}

    def require(self, good: Any, fault: str) -> None:
        """Refuse the first row that is not `good`."""
        if not np.all(good):
            raise InputError(f"{self.where(int(np.argmin(good)))}: {fault}")
