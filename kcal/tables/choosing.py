"""Which column fills a role, and whether the columns that are left can be left."""

import math
import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from kcal.common.errors import InputError
from kcal.common.given import used
from kcal.common.numerics import Array
from kcal.tables.cells import RawTable
from kcal.tables.columns import Column
from kcal.tables.headings import LOADS, admitting
from kcal.tables.scales import column_scale, is_unit
from kcal.tables.terms import meaning
from kcal.tables.vocabulary import DIMENSIONS

_REJECTED = re.compile(r"(?im)^(invalid|not valid|outlier|excluded?|rejected|ungültig|ausreißer)\W*$")


def chosen(table: RawTable, column: Column) -> int | None:
    """The column that the user gave this role, or None if the user gave it none."""
    choice = table.options.columns[column.role]
    used(f"--column {column.role}")
    if len(found := table.matching(choice)) == 1:
        return found[0]
    if str(choice).strip().lower() == "none" and not column.required:
        return None
    headings = f" or one of {', '.join(map(repr, table.header[:8]))}" if table.header else ""
    raise InputError(
        f"'{table.path}' has no single column '{choice}' for {column.role};"
        f" give a number from 1 to {table.width}{headings}"
    )


def best(table: RawTable, column: Column) -> list[int]:
    """The column that the user chose for a role, or else all those whose headings fit it best."""
    if column.role in table.options.columns:
        return [index] if (index := chosen(table, column)) is not None else []
    ranks = {i: rank for i in table.free if (rank := column.rank(table.headings[i])) is not None}
    if (
        column.lenient
        and (likely := _likely(table, column))
        and all(r > (likely[0],) for r in ranks.values())
    ):
        return [likely[1]]
    return [i for i, rank in ranks.items() if rank == min(ranks.values())]


def _likely(table: RawTable, column: Column) -> tuple[float, int] | None:
    """The tier and index of the only column that fits but for an unknown word.

    Beside a heading of its own kind that is understood, it is something else: an upper limit, or a preload.
    """
    fitting = []
    for index in table.free:
        heading = table.headings[index]
        by_unit = admitting(column.wanted, heading.kind) if heading.kind != "number" else frozenset()
        by_name = meaning(heading.name).quantities & column.wanted
        told = by_unit or (by_name if column.kind in ("number", "cycles") else frozenset())
        is_same = not heading.mixed and (by_name or not meaning(heading.name).quantities)
        is_same = is_same and not re.search(r"\d", "".join(heading.unknown)) and "^" not in heading.name
        if told and is_same and heading.qualifier == column.qualifiers[0] and table.sample(index).size:
            fitting.append((column.tier(told), index, LOADS if told & LOADS else told))
    if len(fitting := [each for each in fitting if each[0] == min(fitting)[0]]) != 1:
        return None
    tier, index, kin = fitting[0]
    return None if any(h.clear and h.name and h.quantities & kin for h in table.headings) else (tier, index)


def only_one(table: RawTable, column: Column, found: Sequence[int]) -> int | None:
    """The one column that was found for a role. Between several that differ, the user must choose."""
    if not all(_same(table, found[0], other) for other in found[1:]):
        raise InputError(
            f"'{table.path}': {table.named(found)} may each be the {column.role};"
            f" choose one with --column {column.role}=NUMBER{column.both and ', or '}{column.both}"
        )
    return found[0] if found else None


def _same(table: RawTable, one: int, other: int) -> bool:
    """Whether two columns hold the same cells, or the same readings in two units."""
    headings, runs = [table.headings[i] for i in (one, other)], [table.sample(i) for i in (one, other)]
    if len({heading.unit if is_unit(heading.unit) else "" for heading in headings}) == 1:
        return np.array_equal(table.grid.columns[one], table.grid.columns[other])
    if not (kind := headings[0].kind) or kind != headings[1].kind or runs[0].size != runs[1].size:
        return False
    sizes = [column_scale(heading.unit, kind, "").size for heading in headings]
    return np.allclose(runs[0] * sizes[0], runs[1] * sizes[1], rtol=2e-3, atol=0)


def quantities_of(table: RawTable, index: int) -> frozenset[str]:
    """What a column holds, if its heading says so and its numbers bear that out."""
    heading, values = table.headings[index], table.sample(index)
    steps = np.diff(values)
    if heading.quantities == {"index"} and (steps < 0).any():
        return frozenset()
    if heading.quantities <= DIMENSIONS and heading.quantities and steps.any() and _grows_often(steps):
        return frozenset()
    if not heading.quantities and not heading.unit and not heading.qualifiers and counts_rows(table, index):
        return frozenset({"index"})
    if table.header and not heading.name.strip("0123456789") and is_sparse(table, index):
        return frozenset({"note"})  # a few numbers with no name, which stand beside the table
    if heading.kind in LOADS and not admitting(heading.quantities, heading.kind):
        return frozenset({heading.kind})  # whatever its name says, a column in kN is a force
    return heading.quantities


def _grows_often(steps: Array) -> bool:
    """Whether a length rises on most rows, as a crack's does and as those of several specimens do not."""
    return bool(np.mean(steps > 0) > 2 / 3)


def holding(table: RawTable, *quantities: str) -> list[int]:
    """The columns that hold one of these quantities, and that the user has not spoken for."""
    return [i for i in table.free if quantities_of(table, i).intersection(quantities)]


def is_sparse(table: RawTable, index: int) -> bool:
    """Whether most cells of a column are empty."""
    return 2 * len(table.texts(index)) < min(len(table.lines), 500)


def counts_rows(table: RawTable, index: int) -> bool:
    """Whether a column counts 0, 1, 2, as a data frame's index does. Under a name it must go on longer."""
    first = [str(cell).removesuffix(".0") for cell in table.grid.columns[index][:50]]
    counts = any(first == [str(start + row) for row in range(len(first))] for start in (0, 1))
    return counts and len(first) > (3 if table.headings[index].name else 1)


def may_fill(table: RawTable, index: int, column: Column) -> bool:
    """Whether a column of numbers is not known to be something other than what this role takes."""
    heading = table.headings[index]
    if column.kind == "text" or not table.sample(index).size:
        return False
    if quantities := quantities_of(table, index):
        return bool(quantities & column.wanted)
    kinds = LOADS if column.wanted & LOADS else {column.kind}
    return heading.kind in (None, "number", *kinds)


def _may_matter(table: RawTable, index: int, column: Column, filled: Mapping[str, int]) -> bool:
    """Whether an unread column may matter to a role. `filled` has the column of each role that was read."""
    heading, quantities = table.headings[index], quantities_of(table, index)
    taken = filled.get(column.role, filled.get(column.family))
    own, theirs = (
        column.tier(quantities),
        math.inf if taken is None else column.tier(quantities_of(table, taken)),
    )
    if "derived" in heading.qualifiers:  # an error or a fit, which matters only if what was read is worse
        return own < theirs
    if quantities and own > theirs:  # a strain, whatever else its name says, is no rival to a force
        return False
    if column.role not in filled:
        return True
    if heading.clear and quantities & heading.quantities:
        return False
    may_multiply = column.role == "count" and not heading.unit and not (table.sample(index) % 1).any()
    is_rival = bool(quantities) or heading.kind == column.kind != "number"
    return is_rival or may_multiply or not table.headings[filled[column.role]].clear


def _open_roles(
    table: RawTable, index: int, sought: Sequence[Column], filled: Mapping[str, int]
) -> list[str]:
    """The roles for which an unread column may matter."""
    heading = table.headings[index]
    related = [column for column in sought if may_fill(table, index, column)]
    if quantities_of(table, index) & heading.quantities and any(column.rank(heading) for column in related):
        return []  # it lost to a better column, or the user chose another
    undecided = [column for column in related if column.role not in table.options.columns]
    return [column.role for column in undecided if _may_matter(table, index, column, filled)]


def require_harmless(table: RawTable, places: Sequence[tuple[Column, int]], sought: Sequence[Column]) -> None:
    """Ask about each unread column of numbers that is not known to be harmless."""
    read, filled = {index for _, index in places}, {column.role: index for column, index in places}
    sought = list(dict.fromkeys([*(column for column, _ in places), *sought]))
    unread = (i for i in table.free if i not in read)
    doubts = {i: roles for i in unread if (roles := _open_roles(table, i, sought, filled))}
    if doubts:
        # No role is advised that goes against a heading: a minimum that is read as a range is no answer.
        fitting = (
            c
            for c in sought
            for i in doubts
            if c.role in doubts[i] and contradiction(table, i, c) in ("", "derived")
        )
        roles = list(dict.fromkeys(column.role for column in fitting))
        number = next(iter(doubts)) + 1 if len(doubts) == 1 else "NUMBER"
        remedy = "work it into the columns that kcal reads"
        if roles:
            reading = f"{roles[0]}={number}" if len(roles) == 1 else f"ROLE={number} ({', '.join(roles)})"
            remedy = f"read one with --column {reading}"
        ignoring = " ".join(f"--ignore {table.as_option(i)}" for i in list(doubts)[:12])
        raise InputError(
            f"'{table.path}': {table.named(doubts)} would be left unread, and may matter;"
            f" {remedy}, or leave out what does not matter with {ignoring}"
        )


def require_no_summary(table: RawTable, read: Collection[int]) -> None:
    """Refuse a row at either end that the unread columns show to be no reading, but a total or a mean.

    It has a word or a gap where the others have their number or time, or such a word in a column of few.
    """
    for index in (i for i in table.free if i not in read):
        cells, is_clock = table.grid.columns[index], index in holding(table, "time", "index")
        if isinstance(cells, np.ndarray):
            continue
        is_numeric = table.sample(index).size > len(table.texts(index)) / 2 and not is_sparse(table, index)
        for row in (*range(len(cells))[:5], *range(len(cells))[-5:]):
            word = meaning(cells[row])
            sums_up = word.qualifiers & {"max", "min", "mean"} or "total" in word.traits
            is_summary = sums_up and not (word.unknown or word.quantities) and is_sparse(table, index)
            is_odd = cells[row][:1].isalpha() if cells[row] else is_clock and row == len(cells) - 1
            if is_summary or (is_odd and is_numeric and index == 0):
                raise InputError(
                    f"{table.where(row)} starts with '{cells[row][:40]}', unlike the other rows;"
                    f" remove the row, or give --ignore {table.as_option(index)} if it is a row of data"
                )


def require_no_rejects(table: RawTable, read: Collection[int]) -> None:
    """Ask about an unread column which says that some rows are not to be used."""
    for index in (i for i in table.free if i not in read):
        if _REJECTED.search("\n".join([table.headings[index].name, *table.texts(index)])):
            raise InputError(
                f"'{table.path}': {table.named([index])} marks rows as not valid; remove those rows,"
                f" and give --ignore {table.as_option(index)}"
            )


def lacks(table: RawTable, column: Column) -> InputError:
    """The error for a role that no column fills. It advises only the columns that may fill it."""
    role, free = column.role, table.free
    others = [i for i in free if may_fill(table, i, column) and not contradiction(table, i, column)]
    if not table.header:
        found, remedy = f"it has {table.width} and no header", f"give --column {role}=NUMBER"
    else:
        found = f"its headings are {', '.join(f'{heading[:40]!r}' for heading in table.header[:8])}"
        remedy = f"add one, or if a heading misleads give --column {role}=NUMBER"
        if others:
            number = others[0] + 1 if len(others) == 1 else "NUMBER"
            among = "among " if others[1:] else ""
            remedy = f"if it is {among}{table.named(others)}, give --column {role}={number}"
    return InputError(f"'{table.path}' has no column known to be the {role} ({found}); {remedy}")


def contradiction(table: RawTable, index: int, column: Column) -> str:
    """The qualifier by which a column is not what this role takes, such as "range" for a size; or ""."""
    allowed = " ".join(column.qualifiers).split()
    against = [word for word in table.headings[index].qualifier.split() if word not in allowed]
    return "" if column.kind == "text" else " ".join(against)
