"""Test records from users' tables: one specimen a file, a specimen column, or one column per specimen."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.numerics import Array
from kcal.common.units import bare_unit
from kcal.lab.record_columns import LOADING, ROLES, SIGNALS, STEADYING, clock_of, find_layout
from kcal.tables import Column, DataTable, Source, TableLike, TableOptions, Taken, is_file, read_table
from kcal.tables.columns import BLOCKS, CYCLES
from kcal.tables.facts import Fact, against_loads, completed, in_words, of_load, of_specimen
from kcal.tables.headings import Heading
from kcal.tables.loads import extremes, fixing_pair
from kcal.tables.stated import unit_of
from kcal.tables.statements import facts_of

Specimen = tuple[str, Array, dict[str, Any]]
"""A name, its rows of the table, and its columns by role."""


@dataclass(frozen=True)
class Record:
    """One specimen's readings, a row each, in the bare units. What the file lacks is None."""

    name: str
    file: str
    lines: Array
    cycles: Array
    size: Array | None = None
    reading: Array | None = None
    measure: str = "size"
    """The role of the column of `reading`: a signal, or "lam"."""
    load: Array | None = None
    min_load: Array | None = None
    ratio: Array | None = None
    stage: Array | None = None
    gauge: Heading | None = None
    """The heading of the column of `reading`."""
    steadied: str = ""
    """The role of the column by which a voltage was divided."""
    facts: Sequence[Fact] = ()
    """What the file states of this specimen beside these columns."""
    noted: tuple[str, ...] = ()
    """Those of them that were taken, in words."""

    def where(self, row: int) -> str:
        """The file and line of a row, to start a message."""
        return f"'{self.file}' line {self.lines[row]}"


@dataclass(frozen=True)
class Stated:
    """What the user says of the test: the kind of its load, and the cycle's maximum and R if given."""

    load_kind: str
    load: float | None = None
    ratio: float | None = None
    symbols: Mapping[str, str] = field(default_factory=dict)
    """The kind of each of the specimen's dimensions."""
    block_cycles: float | None = None
    """The cycles in a block, if the test ran in blocks."""
    counts_blocks: bool = False
    """Whether the user says that the records count blocks."""
    signals: Sequence[str] = ()
    """The roles of which one holds the signal, if the user says that the records hold one."""


def open_tables(tables: Sequence[TableLike], options: TableOptions) -> list[DataTable]:
    """The tables of a reduction, none of them twice."""
    if not tables:
        raise InputError("no record was given; name at least one file")
    files = Counter(Path(source).resolve() for source in tables if is_file(source))
    if twice := [str(path) for path, count in files.items() if count > 1]:
        raise InputError(f"'{twice[0]}' is given twice, which would double its weight; give it once")
    names = [f"record {i + 1}" if len(tables) > 1 else "record" for i in range(len(tables))]
    return [read_table(given, options, least=2, name=name) for given, name in zip(tables, names, strict=True)]


def read_records(
    tables: Sequence[DataTable], stated: Stated
) -> tuple[list[Record], list[Source], list[Caution]]:
    """The records in the tables, what was taken from each table, and warnings."""
    records, sources, warnings = [], [], []
    for table in tables:
        require_known("column role", [*table.options.columns, *table.options.units], ROLES)
        found, source, notes = _read(table, stated)
        records += found
        sources.append(source)
        warnings += notes
    # Specimens of one name in two files are two specimens.
    counts = Counter(record.name for record in records)
    named = [replace(r, name=f"{r.name} ({r.file})") if counts[r.name] > 1 else r for r in records]
    return named, sources, warnings


def _read(table: DataTable, stated: Stated) -> tuple[list[Record], Source, list[Caution]]:
    layout = find_layout(table, stated.load_kind, _clock(table, stated), stated.signals)
    taken = table.take_at(layout.places, sought=layout.sought, gaps=bool(layout.specimens))
    warnings = [*taken.warnings, *layout.warnings]
    for column, index in layout.places:
        if column.role in LOADING and not unit_of(table, column, index, [column.kind]):
            _require_bare(table, taken, column.role, index, stated)
    if {"load", "min_load", "ratio"} <= taken.values.keys():
        high, low, R = (np.reshape(taken[r], (len(table.lines), -1)) for r in ("load", "min_load", "ratio"))
        table.require(
            ~(np.abs(low - R * high) > 0.05 * np.abs(high)).any(axis=1),
            "R is not the minimum over the maximum; give --column ratio=none or --column min_load=none",
        )
    values = dict(taken.values)
    if not layout.specimens and np.ndim(values.get("size", 0)) == 2:  # the faces of one specimen
        values["size"] = values["size"].mean(axis=1)
    if "blocks" in values:
        values["cycles"] = values.pop("blocks") * stated.block_cycles
    for role in ("stage", "specimen"):
        if role in values:
            values[role] = filled_down(values[role], table, role)
    values["lines"] = np.asarray(table.lines)
    measure = next((role for role in ("lam", *SIGNALS) if role in values), "size")
    steadied = next((role for role in STEADYING if role in values), "")
    gauge = next(table.headings[index] for column, index in layout.places if column.role == measure)
    # Of two measures that fix the cycle, a third must follow.
    spare = [role for role in ("range", "amplitude", "mean") if role not in table.options.columns]
    of_signals = (
        ["temperature", "first reading", "first size", "modulus", "poisson"] if measure != "size" else []
    )
    facts = facts_of(table, taken, stated.symbols, [*spare, *of_signals])
    split = list(
        _by_column(table, values, layout.specimens, warnings)
        if layout.specimens
        else _by_label(table, values)
    )
    names, records = [name for name, _, _ in split], []
    for i, (name, rows, own) in enumerate(split):
        own_facts = of_specimen(facts, rows, names, i)
        own, noted = _with_extremes(own, stated, of_load(own_facts, stated.load_kind))
        if measure != "size":
            own["reading"] = own.pop(measure) / (_drift(table, own.pop(steadied), rows) if steadied else 1.0)
        record = Record(name, table.path, measure=measure, gauge=gauge, steadied=steadied, **own)
        records.append(replace(record, facts=own_facts, noted=noted))
    return records, taken.source, warnings


def _drift(table: DataTable, divisor: Array, rows: Array) -> Array:
    """The current or the reference voltage over that of the first row; NaN where it was switched off."""
    if not divisor[0]:
        raise InputError(f"{table.where(rows[0])}: the current or the reference is zero; remove the row")
    return np.where(divisor != 0, divisor / divisor[0], np.nan)


def _clock(table: DataTable, stated: Stated) -> Column:
    clock = clock_of(table, BLOCKS if stated.counts_blocks else CYCLES)
    if clock is BLOCKS and stated.block_cycles is None:
        raise InputError(
            f"'{table.path}' counts blocks; give the block with --spectrum FILE, or --block-cycles N if its"
            " cycles are all alike"
        )
    if clock is CYCLES and stated.counts_blocks:
        raise InputError(f"'{table.path}' counts cycles; drop --block-cycles, or give --column blocks=NUMBER")
    return clock


def against_cycle(record: Record, stated: Stated, unit_stress: float | None = None) -> list[Caution]:
    """Warnings of noted loads and R that are not the record's. `unit_stress` is the nominal one per load."""
    high = stated.load if record.load is None else record.load
    R = stated.ratio if record.ratio is None else record.ratio
    low = record.min_load if record.min_load is not None or high is None or R is None else high * R
    if high is None or low is None or not record.facts:
        return []
    remedy = "mend the note, or if it is right the columns"
    if stated.load is not None or stated.ratio is not None:
        remedy = "mend the note, or if it is right change or drop --load and --ratio"
    return against_loads(of_load(record.facts, stated.load_kind, unit_stress), high, low, remedy)


def _require_bare(table: DataTable, taken: Taken, role: str, index: int, stated: Stated) -> None:
    """Ask for the unit of loads that have none, if they are far below the stated load or any test's force."""
    most = np.nanmax(np.abs(taken[role]), initial=0.0)
    far_below = most < stated.load / 4 if stated.load else stated.load_kind == "force" and most < 100
    if far_below and role in ("load", "range") and (taken[role] != 0).all():
        raise InputError(
            f"'{table.path}': {table.named([index])} has no unit, and reaches only {most:g}"
            f" {bare_unit(stated.load_kind)} without one; give its unit with --unit load=UNIT"
        )


def _with_extremes(
    values: dict[str, Any], given: Stated, facts: Sequence[Fact]
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The columns with the cycle's maximum and minimum in place of other measures; and the notes that served.

    Columns go before options, and options before notes.
    """
    own = {m: values[role] for role, m in (LOADING | {"ratio": "ratio"}).items() if role in values}
    replaced = own.keys() & {"range", "amplitude", "mean"}
    options = {m: value for m, value in (("ratio", given.ratio), ("max", given.load)) if value is not None}
    values = {role: column for role, column in values.items() if role not in replaced}
    known, noted = options | own, dict[str, float]()
    if not (pair := fixing_pair(known, [*own, *replaced])):
        pair, noted = completed(known, facts, "--load and --ratio")
    if pair and (replaced or noted):
        high, low, _ = np.broadcast_arrays(*extremes(pair, known | noted), values["lines"])
        values.pop("ratio", None)
        values |= {"min_load": low} if "max" in pair and "max" in known else {"load": high, "min_load": low}
    elif replaced:
        missing = "--load" if replaced == {"mean"} else "--ratio or --load"
        raise InputError(f"the record gives only the load's {replaced.pop()}; give {missing} as well")
    return values, in_words(facts, noted)


def filled_down(labels: Array, table: DataTable, role: str) -> Array:
    """A label written once, as in merged cells, holds until the next."""
    if not labels[0] and (labels != "").any():
        raise InputError(f"{table.where(0)} has no {role}, though later rows have; fill it in")
    return labels[np.maximum.accumulate(np.where(labels != "", np.arange(len(labels)), 0))]


def _by_label(table: DataTable, values: dict[str, Any]) -> Iterator[Specimen]:
    labels, stem = values.pop("specimen", None), Path(table.path).stem
    if labels is None:
        yield stem, np.arange(len(table.lines)), values
        return
    names, first, which = np.unique(labels, return_index=True, return_inverse=True)
    if len(names) == len(labels) > 2:
        raise InputError(f"'{table.path}' has a new specimen on every row; give --column specimen=none")
    rows = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    for i in np.argsort(first):
        yield str(names[i]) or stem, rows[i], {role: v[rows[i]] for role, v in values.items()}


def _by_column(
    table: DataTable, values: dict[str, Any], names: Sequence[str], warnings: list[Caution]
) -> Iterator[Specimen]:
    """A specimen's column may start late and end early; a gap within it is reported."""
    for i, name in enumerate(names):
        own = {role: v[:, i] if v.ndim == 2 else v for role, v in values.items()}
        present = np.all([np.isfinite(v[:, i]) for v in values.values() if v.ndim == 2], axis=0)
        rows = np.flatnonzero(present)
        for role, v in own.items():
            if v.dtype.kind == "f" and (empty := rows[np.isnan(v[rows])]).size:
                raise InputError(f"{table.where(empty[0])} has no {role}; fill it in")
        if not rows.size:
            warnings.append(Caution("readings-missing", f"'{table.path}': specimen {name} has no readings"))
            continue
        if (gaps := rows[:-1][np.diff(rows) > 1]).size:
            warnings.append(
                Caution(
                    "readings-missing",
                    f"{table.where(gaps[0] + 1)}: specimen {name} has no reading ({gaps.size} gaps)",
                )
            )
        unique = name if names.count(name) == 1 else f"{name} {i + 1}"
        yield unique, rows, {role: v[rows] for role, v in own.items()}
