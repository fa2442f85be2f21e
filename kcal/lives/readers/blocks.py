"""A block table: two measures of each row's cycle, and how many such cycles there are."""

from collections.abc import Collection, Mapping

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.lives.readers.loads import take_loads
from kcal.lives.readers.reader import Reader
from kcal.tables import Column, DataTable
from kcal.tables.choosing import holding, may_fill
from kcal.tables.facts import completed
from kcal.tables.headings import LOADS
from kcal.tables.loads import extremes, fixing_pair
from kcal.tables.statements import facts_of

_COUNT = Column(
    "count",
    "cycles",
    ("cycles count",),
    worse=("running", "total"),
    both="if they multiply, put their product in one",
    lenient=True,
    required=False,
)


def read_blocks(
    table: DataTable, reader: Reader, kind: str | None, measures: Mapping[str, Column], found: dict[str, int]
) -> tuple[tuple[Array, Array, Array], str]:
    """The maximum, minimum and count of each row, and their unit. `found` places some of the `measures`."""
    counts, chosen = table.find(_COUNT), table.options.columns.keys()
    if counts is None or fixing_pair(found) is None:
        found = found | _plain_maximum(table, reader, measures["max"], found)
    noted: dict[str, float] = {}
    if (pair := fixing_pair(found, [*chosen, *(["max"] if "load" in chosen else [])])) is None:
        pair, noted = _completed(table, kind, found)
    if pair is None:
        raise _unfixed(table, measures, found)
    places = [(measures[role], found[role]) for role in pair if role in found]
    places += [] if counts is None else [(_COUNT, counts)]
    taken, unit = take_loads(table, places, kind, sought=[_COUNT])
    table.require(taken.values.get("ratio", 0) != 1, "R is 1, which is no cycle; mend the row")
    high, low = np.broadcast_arrays(*extremes(pair, {**taken.values, **noted}))
    table.require(high > low, "the maximum is not above the minimum; mend the row")
    count = taken.values.get("count", np.ones(high.size))
    table.require(count >= 0, "the count is negative; mend the row")
    if counts is not None and "count" not in chosen:
        _require_own_counts(table, counts, count, high - low)
    elif "count" not in chosen:
        _require_single_cycles(table, found.values())
        reader.warnings.append(
            Caution("count-assumed", f"'{table.path}' has no column count: each row was taken as one cycle")
        )
    reader.keep("spectrum", table, taken)
    return (high[count > 0], low[count > 0], count[count > 0]), unit


def _completed(
    table: DataTable, kind: str | None, found: Mapping[str, int]
) -> tuple[tuple[str, str] | None, dict[str, float]]:
    """The pair that a note completes, and its value. A load does so only beside loads that have a unit."""
    kinds = {table.headings[index].kind for index in found.values()} & {kind}
    facts = [fact for fact in facts_of(table) if fact.name == "ratio" or (fact.unit and fact.kind in kinds)]
    pair, noted = completed(found, facts, "a column")
    return (pair, noted) if len(noted) == 1 and found.keys() != {"ratio"} else (None, {})


def _plain_maximum(
    table: DataTable, reader: Reader, maximum: Column, found: dict[str, int]
) -> dict[str, int]:
    """A plain load is the maximum beside a minimum or R. Beside anything else it may be a signal."""
    index = table.find(Column("load", "number", maximum.quantities, required=False))
    chosen, pair = table.options.columns.keys(), fixing_pair(found)
    if index is None or (pair and chosen & set(pair) and "load" not in chosen):
        return {}
    is_timed = table.find(_COUNT) is None and holding(table, "time")
    if "load" not in chosen and (is_timed or found.keys() - {"min", "ratio"}):
        role = pair[0] if pair else "max"
        raise InputError(
            f"'{table.path}' has {table.named([index])} beside {table.named(found.values())}; give --column"
            f" load={index + 1} for a signal, or --column {role}={found.get(role, index) + 1} for cycles"
        )
    if "load" not in chosen and "min" not in found:
        reader.warnings.append(
            Caution("maximum-assumed", f"'{table.path}': {table.named([index])} was taken as the maximum")
        )
    return {"max": index}


def _unfixed(table: DataTable, measures: Mapping[str, Column], found: Mapping[str, int]) -> InputError:
    """The error for a table that has half of each cycle."""
    others = [i for i in table.free if i not in found.values() and may_fill(table, i, measures["max"])]
    roles = ", ".join(role for role in measures if role not in found)
    remedy = f"add a column of one of {roles}"
    if others:
        remedy = f"say what {table.named(others)} is with --column ROLE=NUMBER ({roles})"
    elif len(found) == 1 and not found.keys() & {"range", "ratio"}:
        remedy += f", or give --column load={max(found.values()) + 1} if it is a signal, valleys and all"
    return InputError(f"'{table.path}' does not fix its cycles by {table.named(found.values())}; {remedy}")


def _require_single_cycles(table: DataTable, loads: Collection[int]) -> None:
    """Ask if a table with no counts has a duration, or plain whole numbers, which may stand for them."""
    durations = [i for i in holding(table, "time") if (np.diff(table.sample(i)) < 0).any()]
    known = [*loads, *holding(table, *LOADS, "ratio", "time", "index", "stage", "specimen", "temperature")]
    plain = [i for i in table.free if i not in known and table.sample(i).size and not table.headings[i].unit]
    if others := durations + [
        i for i in plain if not (table.sample(i) % 1).any() or i in holding(table, "frequency")
    ]:
        raise InputError(
            f"'{table.path}' has {table.named(others)} and no count of cycles; add a column count or name it"
            " with --column count=NUMBER, or give --column count=none if each row is one cycle"
        )


def _require_own_counts(table: DataTable, index: int, count: Array, ranges: Array) -> None:
    """Ask if what is taken for each row's count may be a running number, as in a log of peaks."""
    steps = np.diff(count)
    evenly = steps.size > 1 and not np.ptp(steps)
    headed_so = table.headings[index].traits & {"running", "total"}
    rarest_first = (np.diff(ranges) < 0).all()  # as in a block that starts with its one overload
    like_a_log = (count[0] <= 1 and not rarest_first) or steps.size > 10 or holding(table, "time")
    if steps.size and (steps > 0).all() and (evenly or headed_so or like_a_log):
        raise InputError(
            f"'{table.path}': {table.named([index])} only rises, as a running number of cycles does; give"
            f" --column count={index + 1} if it is each row's own count, or --column count=none if each row"
            " is one cycle, or else replace it by its differences"
        )
