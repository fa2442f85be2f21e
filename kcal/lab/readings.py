"""All specimens' readings in one set of arrays, checked, and cut into stages that no window may span."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.lab.records import Record

NOISY = 0.05
"""The share of steps without growth from which leaving them out biases a fit."""

_JUMP = 0.02  # the least change of load between two rows that can start a stage
_SWING = 0.15  # the usual change of load between rows that shows peaks and valleys


@dataclass(frozen=True)
class Readings:
    """Rows of cycles, size (mm), maximum load and R. `specimen` indexes `names` and `files`.

    `stage` rises by one wherever a stage or a specimen starts.
    """

    names: tuple[str, ...]
    files: tuple[str, ...]
    specimen: Array
    stage: Array
    line: Array
    cycles: Array
    size: Array
    load: Array
    ratio: Array

    @property
    def steps(self) -> Array:
        """The first row of each pair of successive rows within a stage."""
        return np.flatnonzero(np.diff(self.stage) == 0)

    def where(self, row: int) -> str:
        """The file and line of a row, and its specimen if the file holds several."""
        i = self.specimen[row]
        specimen = f" ({self.names[i]})" if self.files.count(self.files[i]) > 1 else ""
        return f"'{self.files[i]}' line {self.line[row]}{specimen}"

    def rows(self, kept: Array | slice) -> "Readings":
        """Only the rows that `kept` selects."""
        arrays = {
            f.name: getattr(self, f.name)[kept] for f in fields(self) if f.name not in ("names", "files")
        }
        return replace(self, **arrays)


def _require(record: Record, sound: Array, values: Array, cause: str) -> None:
    if not sound.all():
        row = int(np.argmin(sound))
        raise InputError(f"{record.where(row)}: {cause.format(values[row])}")


def require_loading(records: Sequence[Record], load: float | None, ratio: float | None) -> None:
    """Refuse a record whose load or R is stated nowhere."""
    for record in records:
        if record.load is None and load is None:
            raise InputError(
                f"'{record.file}' has no column known to be the load; name one with --column load=NUMBER,"
                " or if the cycle's maximum is steady give it with --load"
            )
        if record.ratio is None and record.min_load is None and ratio is None:
            raise InputError(
                f"'{record.file}' has no column of R; give minimum over maximum load with --ratio"
            )


def _loading(record: Record, load: float | None, ratio: float | None) -> tuple[Array, Array]:
    """The maximum load and R of each row: the record's own, or else the stated ones."""
    loads = np.full(len(record.cycles), load) if record.load is None else record.load
    _require(record, loads > 0, loads, "the load is {:g}; give the cycle's maximum, above zero")
    swings = np.diff(np.log(loads))
    if swings.size > 3 and record.stage is None and np.median(swings[1:] * swings[:-1]) < -(_SWING**2):
        raise InputError(
            f"'{record.file}': the load goes up and down from row to row, so it is not the cycle's maximum;"
            " keep one row for each reading, or give --column load=none and --load"
        )
    ratios = record.ratio
    if ratios is None:
        ratios = np.full(len(loads), ratio) if record.min_load is None else record.min_load / loads
    _require(record, ratios < 1, ratios, "R is {:g}; minimum over maximum load must be below 1")
    return loads, ratios


def load_ratios(records: Sequence[Record], load: float | None, ratio: float | None) -> Array:
    """R of every row of the records."""
    return np.concatenate([_loading(record, load, ratio)[1] for record in records])


def _jumps(values: Array, least: float) -> Array:
    """The steps that stand out: over `least`, and over five times the usual step."""
    change = np.abs(np.diff(values))
    return change > max(least, 5 * np.median(change)) if change.size else change > 0


def gather(
    records: Sequence[Record], load: float | None, ratio: float | None
) -> tuple[Readings, list[Caution]]:
    """The readings of records that have sizes, and warnings.

    A stage starts where the record says so, and where the load or R jumps: a rate across a jump would
    belong to neither load.
    """
    parts, warnings = [], []
    for i, record in enumerate(records):
        assert record.size is not None
        _require(
            record, ~(record.size <= 0), record.size, "the crack's size is {:g} mm; it must be above zero"
        )
        _require(record, record.cycles >= 0, record.cycles, "the cycles are {:g}; they cannot be negative")
        loads, ratios = _loading(record, load, ratio)
        marked = (
            np.zeros(len(loads) - 1, bool) if record.stage is None else record.stage[1:] != record.stage[:-1]
        )
        if marked.size > 1 and marked.all():
            raise InputError(f"'{record.file}' has a new stage on every row; if so, give --column stage=none")
        jumps = (_jumps(np.log(loads), _JUMP) | _jumps(ratios, _JUMP)) & ~marked
        if jumps.any():
            where = record.where(int(np.argmax(jumps)) + 1)
            warnings.append(
                Caution(
                    "stage-starts",
                    f"{where}: the load or R jumps, so a new stage starts ({jumps.sum()} in all)",
                )
            )
        starts = np.r_[True, marked | jumps]
        _require(
            record,
            starts | np.r_[True, np.diff(record.cycles) >= 0],
            record.cycles,
            "the cycles fall to {:.10g}; sort the rows, or if the count restarts add a stage column",
        )
        parts.append(
            (np.full(len(loads), i), starts, record.lines, record.cycles, record.size, loads, ratios)
        )
    specimen, starts, *columns = map(np.concatenate, zip(*parts, strict=True))
    names, files = tuple(r.name for r in records), tuple(r.file for r in records)
    if load is not None and any(r.load is not None for r in records):
        warnings.append(Caution("load-overridden", "the record's own column of load was taken, not --load"))
    if ratio is not None and not np.allclose(columns[-1], ratio, atol=_JUMP):
        warnings.append(Caution("ratio-overridden", "the record's own R was taken, not --ratio"))
    return Readings(names, files, specimen, np.cumsum(starts), *columns), warnings


def averaged(readings: Readings, starts: Array) -> Readings:
    """One row for each run of rows that begins at a True of `starts`."""
    run = np.cumsum(starts) - 1
    count = np.bincount(run)
    means: dict[str, Any] = {
        name: np.bincount(run, getattr(readings, name)) / count
        for name in ("cycles", "size", "load", "ratio")
    }
    return replace(readings.rows(starts), **means)


def without_repeats(readings: Readings) -> tuple[Readings, list[Caution]]:
    """Readings at the same count of cycles, as on the two faces of a specimen, become their mean."""
    starts = np.r_[True, (np.diff(readings.cycles) > 0) | (np.diff(readings.stage) > 0)]
    if starts.all():
        return readings, []
    where = readings.where(int(np.argmin(starts)))
    return averaged(readings, starts), [
        Caution("cycles-repeated", f"{where} repeats its cycles: averaged ({(~starts).sum()} in all)")
    ]


def is_noise(readings: Readings) -> bool:
    """Whether the record is a logger's, so dense that rates between its rows would be mostly noise."""
    growth = np.diff(readings.size)[readings.steps]
    dense = growth.size > 200 and 1.0 < growth.sum() < 0.02 * growth.size  # and over 1 mm long
    return bool(dense and np.mean(growth <= 0) > NOISY)


def in_steps(readings: Readings, step: float) -> Readings:
    """The mean reading over each `step` mm of growth, for a record whose noise exceeds its growth a row."""
    first = np.r_[True, np.diff(readings.stage) > 0]
    grown = readings.size - readings.size[first][np.cumsum(first) - 1]
    # Each stage is lifted above the last, so that one running maximum serves them all.
    lift = np.cumsum(first) * (np.floor(np.ptp(grown) / step) + 2)
    reached = np.maximum.accumulate(np.floor(grown / step + 1e-9) + lift)
    return averaged(readings, np.r_[True, np.diff(reached) > 0])
