"""The friction coefficient of crack faces, from sliding pieces of a broken specimen over each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.results import Block, Result, Table
from kcal.lab.intervals import half_width
from kcal.tables import Column, Source, TableLike, TableOptions, read_table
from kcal.tables.facts import against_scale
from kcal.tables.statements import facts_of

_PRESSING = Column("pressing", "force", ("force",), trait="pressing", symbols=("P", "N", "Р", "Load"))
_SLIDING = Column("sliding", "force", ("force",), ("", "max"), trait="sliding", symbols=("F", "T", "Т"))


@dataclass(frozen=True)
class Friction(Result):
    """The mean of sliding force over pressing force, its 95 % interval, and the ratio of each test."""

    friction: float
    low: float | None
    high: float | None
    ratios: tuple[float, ...]
    source: Source

    def blocks(self) -> Sequence[Block]:
        interval = "" if self.low is None else f" (95 % interval {self.low:.3f} to {self.high:.3f})"
        return [
            f"Read {self.source}",
            Table(("test", "sliding/pressing"), [(i, f"{r:.3f}") for i, r in enumerate(self.ratios, 1)]),
            f"f = {self.friction:.3f}{interval}",
        ]


def sliding_friction(tests: TableLike, options: TableOptions) -> Friction:
    """f from a table of pressing and sliding forces, one test a row."""
    table = read_table(tests, options, least=2, name="tests")
    taken = table.take(_PRESSING, _SLIDING)
    if (wrong := np.flatnonzero((taken["pressing"] <= 0) | (taken["sliding"] < 0))).size:
        raise InputError(
            f"{table.where(wrong[0])}: give the forces as magnitudes, the pressing one above zero"
        )
    warnings = (*taken.warnings, *against_scale(facts_of(table, taken)))
    ratios = taken["sliding"] / taken["pressing"]
    f, count = float(ratios.mean()), len(ratios)
    if count == 1:
        warning = Caution("single-test", "one test gives no interval; repeat it at other pressing forces")
        return Friction(f, None, None, (f,), taken.source, warnings=(*warnings, warning))
    half = float(half_width(ratios.std(ddof=1) / np.sqrt(count), count))
    return Friction(f, f - half, f + half, tuple(ratios.tolist()), taken.source, warnings=warnings)
