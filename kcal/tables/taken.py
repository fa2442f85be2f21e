"""Columns taken from a table, and the account of where they came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from kcal.common.cautions import Caution


@dataclass(frozen=True)
class TakenColumn:
    """The column (numbered from 1) that was taken for a role, and the unit in which it was read."""

    role: str
    column: int
    heading: str
    unit: str

    def __str__(self) -> str:
        heading = f" '{self.heading}'" if self.heading else ""
        return f"{self.role} from column {self.column}{heading}{f' in {self.unit}' if self.unit else ''}"


@dataclass(frozen=True)
class Source:
    """What was taken from a file. Put it in the result: it prints as one sentence and goes into JSON."""

    file: str
    form: str
    rows: int
    columns: tuple[TakenColumn, ...]
    unread: tuple[str, ...] = ()
    facts: tuple[str, ...] = ()
    """What else the file states that was taken, such as "B = 10 mm"."""

    def __str__(self) -> str:
        shown = list(map(str, self.columns))
        if len(shown) > 8:
            shown[3:-1] = [f"{len(shown) - 4} more"]
        unread = f"; not read: {', '.join(map(repr, self.unread[:8]))}" if self.unread else ""
        facts = f"; it also gave {', '.join(self.facts[:8])}" if self.facts else ""
        return f"{self.file} ({self.form}; {self.rows:,} rows): {', '.join(shown)}{facts}{unread}"


@dataclass(frozen=True)
class Taken:
    """Columns by role: floats in the bare units, or strings for a text column."""

    values: Mapping[str, NDArray[Any]]
    source: Source
    warnings: tuple[Caution, ...]

    def __getitem__(self, role: str) -> NDArray[Any]:
        return self.values[role]

    def __contains__(self, role: str) -> bool:
        return role in self.values
