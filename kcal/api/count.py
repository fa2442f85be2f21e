"""`kcal.count`: the rainflow cycles of a signal."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.files import PathLike, write_csv
from kcal.common.given import accounted
from kcal.common.outputs import output_file
from kcal.common.results import HIDDEN, Block, Result, Table
from kcal.lives.loading.rainflow import count_once, count_repeated
from kcal.lives.readers import Reader, read_spectrum
from kcal.tables import TableLike, TableOptions, is_file
from kcal.tables.facts import against_scale

_COLUMNS = ("range", "mean", "count")
_SHOWN = 20


@dataclass(frozen=True, eq=False)
class CountResult(Result):
    """`cycles` is a read-only record array in the signal's order: `cycles[0].range`, or `cycles["range"]`."""

    cycles: Any = field(metadata=HIDDEN)
    total: float
    unit: str
    source: str

    def to_dict(self) -> dict[str, Any]:
        cycles = [dict(zip(_COLUMNS, row, strict=True)) for row in self.cycles.tolist()]
        return {"cycles": cycles, **super().to_dict()}

    def headings(self) -> list[str]:
        """The names of the columns, with their unit."""
        return [f"{name} [{self.unit}]" if self.unit and name != "count" else name for name in _COLUMNS]

    def blocks(self) -> Sequence[Block]:
        summary = f"{self.total:,.10g} cycles" + (f" in {self.source}" if self.source else "")
        if not self.total:
            return [summary]
        ranges, counts = self.cycles["range"], self.cycles["count"]
        kinds, which = np.unique(
            np.round((ranges + 1j * self.cycles["mean"]) / ranges.max(), 12), return_inverse=True
        )
        if kinds.size <= _SHOWN:
            totals = np.bincount(which, counts)
            rows = [(k.real, k.imag, f"{n:.10g}") for k, n in zip(kinds * ranges.max(), totals, strict=True)]
            return [summary, Table(self.headings(), rows)]
        totals, edges = np.histogram(ranges, _SHOWN, (0, ranges.max()), weights=counts)
        classes = [(a, b, f"{n:.10g}") for a, b, n in zip(edges, edges[1:], totals, strict=False) if n]
        table = Table((f"{self.headings()[0]} from", "to", "count"), classes)
        return [summary, table, "--json and --out list every cycle with its mean."]


@accounted
def count(
    signal: TableLike,
    *,
    repeat: bool = False,
    table: TableOptions | None = None,
    out: PathLike | None = None,
) -> CountResult:
    """Count a signal, or the signal in a table, by rainflow (ASTM E1049). What stays open is half cycles.

    With `repeat` the signal is a block that repeats, which closes them; that is how `kcal.life` counts.
    `out` is a CSV file for the cycles, which `kcal.life` takes as a block table.
    """
    reader = Reader(table or TableOptions())
    spectrum = read_spectrum(signal, reader)
    if spectrum.signal is None:
        name = f"'{signal}'" if is_file(signal) else "this"
        raise InputError(f"{name} is a table of cycles, not a signal; give it to kcal life as --spectrum")
    if out and Path(out).suffix.lower() != ".csv":
        raise InputError(f"the cycles are written as CSV; give '{out}' a name that ends in .csv")
    output = output_file(out, [".csv"], [signal], r"^range\b[^,]*,mean") if out else None
    one, other, counts = (count_repeated if repeat else count_once)(spectrum.signal)
    cycles = np.rec.fromarrays(
        [np.abs(one - other), (one + other) / 2, counts], dtype=[(c, float) for c in _COLUMNS]
    )
    cycles.flags.writeable = False
    reader.warnings += against_scale(reader.facts("spectrum"))
    if not counts.size:
        reader.warnings.append(Caution("no-cycles", "the signal never changes, so it holds no cycle"))
    source = reader.sources.get("spectrum", "")
    result = CountResult(cycles, float(counts.sum()), spectrum.unit, source, warnings=tuple(reader.warnings))
    if output is None:
        return result
    return output.write_file(result, lambda path: write_csv(path, result.headings(), cycles.tolist()))
