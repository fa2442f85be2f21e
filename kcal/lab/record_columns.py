"""Which columns of a test record are read: the readings of one specimen or several, the loads, the labels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.tables import CYCLES, LAM, RATIO, SIZE, Column, DataTable, load_column
from kcal.tables.choosing import best, counts_rows, lacks, only_one
from kcal.tables.columns import BLOCKS
from kcal.tables.headings import LOADS
from kcal.tables.terms import meaning

SIGNALS = {
    "compliance": Column("compliance", "compliance"),
    "voltage": Column("voltage", "voltage"),
    "strain": Column("strain", "number"),
    "opening": Column("opening", "length", ("displacement",), ("", "max")),
}
"""What a record may measure in place of the size."""

STEADYING = {
    "reference": Column("reference", "as written", ("voltage",), ("reference",), required=False),
    "current": Column("current", "as written", required=False),
}
"""What a voltage is divided by, the better first."""

LOADING = {"load": "max", "min_load": "min", "range": "range", "amplitude": "amplitude", "mean": "mean"}
"""The roles of the loads, and the measure of the cycle that each is."""

_LABELS = (Column("stage", "text", required=False), Column("specimen", "text", required=False))
ROLES = ("cycles", "blocks", "size", "lam", *SIGNALS, *STEADYING, *LOADING, "ratio", "stage", "specimen")


@dataclass(frozen=True)
class RecordLayout:
    """The columns to read, those that were looked for, and the specimens if each has columns of its own."""

    places: list[tuple[Column, int]]
    sought: list[Column]
    specimens: list[str]
    warnings: list[Caution]


def clock_of(table: DataTable, usual: Column = CYCLES) -> Column:
    """What a record counts: cycles or blocks, and `usual` if no heading says which."""
    if "blocks" in table.options.columns:
        return BLOCKS
    return next((clock for clock in (CYCLES, BLOCKS) if best(table, clock)), usual)


def find_layout(table: DataTable, load_kind: str, clock: Column, signals: Sequence[str] = ()) -> RecordLayout:
    """The layout of a record that counts `clock`, and whose specimen takes a load of this kind.

    With `signals`, it holds one of those and no size.
    """
    readings, warnings = _readings(table, clock, _measure(table, signals))
    several = max(readings.values(), key=len)
    if _are_faces(table, several):
        warnings.append(
            Caution("sizes-averaged", f"'{table.path}': the size is the mean of {table.named(several)}")
        )
        several = several[:1]
    elif len(readings.get(SIZE, ())) == 2 > len(readings[clock]) and not warnings:
        warnings.append(
            Caution(
                "columns-as-specimens",
                f"'{table.path}': {table.named(several)} were taken as two specimens; if they are two faces "
                "or tips of one, head them 'a front' and 'a back' for their mean",
            )
        )
    taken = {index for indices in readings.values() for index in indices}
    loads, sought = _loading(table, load_kind, taken, several)
    steadying = _steadying(table, readings.get(SIGNALS["voltage"], []))
    places = [(column, i) for column, indices in (readings | loads | steadying).items() for i in indices]
    for column in _LABELS:
        labels = [i for i in best(table, column) if i not in table.free or not counts_rows(table, i)]
        places += [(column, i) for i in labels[:1] if i not in taken]
    if len(several) > 1 and any(column.role == "specimen" for column, _ in places):
        only_one(table, max(readings, key=lambda column: len(readings[column])), several)
    names = [table.headings[i].name or table.header[i] for i in several] if len(several) > 1 else []
    # With no header nothing can be known of a column, and the user has said which ones count.
    return RecordLayout(
        places, [*sought, *([] if signals else [SIZE])] if table.header else [], names, warnings
    )


def _family(table: DataTable, column: Column) -> list[int]:
    """The column of a role; or one for each specimen, if their headings differ only by number (N1, N2)."""
    found = best(table, column)
    if column is SIZE and len(found) > 1:
        found = _mean_of_faces(table, found) or found
    if column.role == "voltage":  # a V0 that stays is the first reading, and no specimen
        found = [i for i in found if len(set(table.sample(i))) > 1] or found
    headings = [table.headings[i] for i in found]
    labels = [heading.label for heading in headings]
    stems = {
        (re.sub(rf"\d+|\b{re.escape(h.label.upper())}\b", "", h.name).strip(), h.ratio) for h in headings
    }
    numbered = all(labels) and len(set(labels)) == len(labels) and len(stems) == 1
    if numbered or _are_faces(table, found) or len({table.header[i] for i in found if table.header}) == 1:
        return found
    return [index] if (index := only_one(table, column, found)) is not None else []


def _steadying(table: DataTable, voltages: Sequence[int]) -> dict[Column, list[int]]:
    """The columns of a reference voltage, or else of the current, unless the voltages are divided by it."""
    for role, column in STEADYING.items() if voltages else ():
        if f"per {role}" in table.headings[voltages[0]].traits and role not in table.options.columns:
            break
        indices = _family(table, column)
        if len(indices) not in (0, 1, len(voltages)):
            only_one(table, column, indices)
            indices = indices[:1]
        # A steady current changes nothing, and a column I may number the rows.
        least = 2 if role == "current" else 1
        idle = (len(set(table.sample(i))) < least or counts_rows(table, i) for i in indices)
        if indices and (role in table.options.columns or not all(idle)):
            return {column: _paired(table, indices, voltages)}
    return {}


def _are_faces(table: DataTable, indices: Sequence[int]) -> bool:
    """Whether these are sizes on the faces or at the tips of one crack, which ASTM E647 averages."""
    headings = [table.headings[i] for i in indices]
    is_whole_set = len({heading.name for heading in headings}) == len(headings) in (2, 4)
    return is_whole_set and all(
        "face" in h.traits and "size" in h.quantities and not h.label for h in headings
    )


def _mean_of_faces(table: DataTable, sizes: list[int]) -> list[int]:
    """Beside several sizes, the one that is headed as their mean, or that has no number and is their mean."""
    if headed := best(table, replace(SIZE, qualifiers=("mean",))):
        return headed
    runs = [table.sample(i) for i in sizes]
    if len(runs) < 3 or len(set(map(len, runs))) > 1:
        return []
    means = (i for i, run in zip(sizes, runs, strict=True) if np.allclose(run, np.mean(runs, 0), rtol=1e-3))
    return [i for i in means if not table.headings[i].label][:1]


def _measure(table: DataTable, signals: Sequence[str]) -> Column:
    """What was measured: what the user chose, or else the size, or λ, or else a signal."""
    columns = [SIGNALS[role] for role in signals] or [SIZE, LAM, *SIGNALS.values()]
    offered = [column for column in columns if best(table, column.optional())]
    if chosen := [column for column in offered if column.role in table.options.columns]:
        return chosen[0]
    if signals and not offered:
        raise InputError(
            f"'{table.path}' has no column known to be the {' or the '.join(signals)}; name one with "
            f"--column {signals[0] if len(signals) == 1 else 'ROLE'}=NUMBER, or for sizes drop --signal, "
            "--reference and --final-size"
        )
    if signals and len(offered) > 1:
        roles = [column.role for column in offered]
        raise InputError(
            f"'{table.path}' holds {' and '.join(roles)}; choose one with --column {roles[0]}=NUMBER"
        )
    # V1 and V2 may as well be specimens, and any machine logs a displacement.
    unaided = (
        c for c in offered if c.role != "opening" and not (c.role == "voltage" and _by_name(table, SIZE))
    )
    return offered[0] if signals else next(unaided, SIZE)


def _readings(
    table: DataTable, clock: Column, measure: Column
) -> tuple[dict[Column, list[int]], list[Caution]]:
    """The columns of cycles and of what was measured, and a warning if they were guessed."""
    cycles, measured, warnings = _family(table, clock), _family(table, measure), []
    if not table.header and len(table.free) == 2 and not cycles and not measured:
        cycles, measured = table.free[:1], table.free[1:]
        warnings = [
            Caution(
                "no-header", f"'{table.path}' has no header: its columns were taken as {clock.role}, size"
            )
        ]
    elif len(cycles) + len(measured) == 1 and (others := _by_name(table, SIZE if cycles else clock)):
        role = "size" if cycles else clock.role
        warnings = [
            Caution(
                "columns-as-specimens",
                f"'{table.path}': {table.named(others)} were each taken as a specimen's {role}",
            )
        ]
        cycles, measured = cycles or others, measured or others
    if not cycles or not measured:
        raise lacks(table, measure if cycles else clock)
    if len(cycles) != len(measured) and min(len(cycles), len(measured)) > 1:
        raise InputError(
            f"'{table.path}' has {len(cycles)} columns of {clock.role} and {len(measured)} of {measure.role};"
            f" pair them, or choose with --column {clock.role}=NUMBER --column {measure.role}=NUMBER"
        )
    return {clock: cycles, measure: _paired(table, measured, cycles)}, warnings


def _paired(table: DataTable, indices: list[int], others: Sequence[int]) -> list[int]:
    """The columns in the order of the others that have the same numbers in their headings."""
    by_label = {table.headings[i].label: i for i in indices}
    labels = [table.headings[i].label for i in others]
    matched = len(by_label) == len(indices) and sorted(labels) == sorted(by_label)
    return [by_label[label] for label in labels] if matched else indices


def _grows(values: Array) -> bool:
    """Whether readings rise, with no more than the small falls of a noisy measurement."""
    fall = np.maximum.accumulate(values) - values
    return values.size < 2 or bool(fall.max() < 0.1 * (values[-1] - values[0]))


def _is_specimens_name(table: DataTable, index: int, column: Column) -> bool:
    """Whether a heading may be a specimen's name, such as CT-7 or S2, over readings for this role."""
    heading, written = table.headings[index], table.header[index].partition("[")[0].strip()
    names_R = heading.ratio is not None and "R" in written.upper()
    if not written or heading.qualifiers or names_R or heading.kind not in (None, column.kind):
        return False
    # A load in an unknown language can pass for a size, so such names need a number or a letter.
    if column is SIZE and not re.search(r"\d|\b\w$", written):
        return False
    return not heading.quantities or re.fullmatch(r"[A-Z]\W?\d+", heading.name) is not None


def _by_name(table: DataTable, column: Column) -> list[int]:
    """The columns headed by specimens' names, if there are several and their numbers run alike."""
    named = [i for i in table.free if table.header and _is_specimens_name(table, i, column)]
    runs = {i: table.sample(i) for i in named if table.sample(i).size}
    units = {table.headings[i].unit for i in runs}
    if len(runs) < 2 or len(units) > 1 or not all(map(_grows, runs.values())):
        return []
    ends = [run[0] if column is SIZE else run[-1] for run in runs.values()]
    return list(runs) if max(ends) <= (2 if column is SIZE else 1000) * min(ends) else []


def _loading(
    table: DataTable, kind: str, taken: set[int], specimens: Sequence[int]
) -> tuple[dict[Column, list[int]], list[Column]]:
    """The columns of the load and R, and the roles for which a column that is left may matter."""
    load = replace(load_column(kind).optional(), both="if one is the minimum add --column min_load=NUMBER")
    minimum, *others = (
        replace(load, role=role, qualifiers=(measure,), family="load", both="", lenient=measure == "min")
        for role, measure in LOADING.items()
        if role != "load"
    )
    usual = [load, RATIO.optional(), minimum]
    found: dict[Column, list[int]] = {}
    for column in usual + others:
        if column in others and len(found) >= 2 and column.role not in table.options.columns:
            continue  # two measures fix the cycle
        indices = [i for i in _family(table, column) if i not in taken]
        if len(indices) not in (0, 1, len(specimens)):
            only_one(table, column, indices)
            indices = indices[:1]
        if indices:
            found[column] = _paired(table, indices, specimens)
    if len(found) == 1:
        _require_named(table, *next(iter(found.items())))
    if "load" not in table.options.columns:
        if load in found:
            _require_maximum(table, found[load][0], found)
        elif not any(column.family for column in found):
            _require_steady(table, load)
    return found, list(found) if len(found) >= 2 else usual + others


def _require_named(table: DataTable, column: Column, indices: Sequence[int]) -> None:
    """Ask about a lone `Average` or `Max` with no unit, which may as well be that of the sizes."""
    heading, number = table.headings[indices[0]], indices[0] + 1
    if indices[0] in table.free and not (heading.unit or meaning(heading.name).quantities):
        raise InputError(
            f"'{table.path}': {table.named(indices[:1])} does not say of what; give --column"
            f" {column.role}={number} if of the load, or --column size={number} if of the sizes"
        )


def _require_maximum(table: DataTable, index: int, found: dict[Column, list[int]]) -> None:
    """Ask about a plain load beside a range or an amplitude."""
    swings = [indices[0] for column, indices in found.items() if column.role in ("range", "amplitude")]
    if swings and "max" not in table.headings[index].qualifiers:
        raise InputError(
            f"'{table.path}': beside {table.named(swings)}, {table.named([index])} may be the maximum or the"
            f" mean; give --column load={index + 1} or --column mean={index + 1}"
        )


def _require_steady(table: DataTable, load: Column) -> None:
    """Ask if a load of another kind, such as a stress where K needs a force, shows that the load changes."""
    for index in table.free:
        quantities, values = table.headings[index].quantities, table.sample(index)
        is_other_load = quantities and quantities <= LOADS - load.wanted
        if is_other_load and values.size and np.ptp(values) > 0.02 * np.abs(values).max():
            raise InputError(
                f"'{table.path}': {table.named([index])} changes, but the specimen's load is a {load.kind};"
                f" add a column of that, or give --ignore {table.as_option(index)} if the load is steady"
            )
