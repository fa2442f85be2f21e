"""What the tables of one case share: their options, and the account of what was read."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.numerics import Array
from kcal.specimen.design import Design
from kcal.specimen.stated import against_body, symbols_of
from kcal.tables import DataTable, TableLike, TableOptions, Taken, read_table
from kcal.tables.facts import Fact, against_friction, against_scale
from kcal.tables.options import only
from kcal.tables.statements import facts_of

ROLES = (
    *("load", "max", "min", "range", "amplitude", "mean", "ratio", "count", "size", "lam", "Y", "rate"),
    *("delta_K", "scale", "cycles", "blocks", "time", "temperature", "x", "stress"),
)


@dataclass
class Reader:
    """Reads each table of one case with the same options, and keeps what is to be said about them."""

    options: TableOptions
    sources: dict[str, str] = field(default_factory=dict)
    warnings: list[Caution] = field(default_factory=list)
    tables: dict[str, tuple[DataTable, Taken]] = field(default_factory=dict)

    def open(self, name: str, source: TableLike, roles: Iterable[str], least: int = 2) -> DataTable:
        """The table that the case calls `name`, under the options that concern `roles`."""
        require_known("column role", [*self.options.columns, *self.options.units], ROLES)
        if self.sources and any(str(column).isdecimal() for column in self.options.ignore):
            raise InputError(
                "this life reads several tables; give --ignore a column's heading, not its number"
            )
        return read_table(source, only(self.options, roles), least=least, name=name)

    def keep(self, what: str, table: DataTable, taken: Taken) -> Taken:
        """Note where `what` came from. Only a spectrum has a scale for a factor in its table to be."""
        self.sources[what], self.tables[what] = str(taken.source), (table, taken)
        self.warnings += taken.warnings + (() if what == "spectrum" else (*against_scale(self.facts(what)),))
        return taken

    def facts(
        self, what: str, symbols: Mapping[str, str] | None = None, columns: Collection[str] = ()
    ) -> list[Fact]:
        """Those of `facts_of` in the table that gave `what`, if one did."""
        return facts_of(*self.tables[what], symbols, columns) if what in self.tables else []

    def against(self, body: Design | Mapping[str, float], friction: float | None) -> list[Caution]:
        """Warnings of dimensions and a friction in the tables that are not those of the cracked body.

        The specimens behind a table of rates are other bodies.
        """
        symbols = symbols_of(body) if isinstance(body, Design) else dict.fromkeys(body, "length")
        facts = [fact for what in self.tables if what != "rates" for fact in self.facts(what, symbols)]
        return against_body(facts, body) + against_friction(facts, friction)


def require_rising(table: DataTable, values: Array, name: str) -> None:
    """Refuse a column that does not rise from row to row."""
    if values.size < 2:
        raise InputError(f"'{table.path}' has one row; give two or more")
    table.require(np.diff(values, prepend=-np.inf) > 0, f"the {name} does not rise; sort the rows by it")
