"""Which rows of a table hold its data, below titles and details and between repeats of its header."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile, zip_longest
from typing import Any

from kcal.common.errors import InputError
from kcal.tables.header import Row, is_value, names_in, used
from kcal.tables.headings import FACTS, read_heading

_MOST_DETAILS = 3  # rows of numbers under a header of their own, which are not yet a second table
_READINGS = {"time", "cycles", "size", "rate"}
_SETTINGS = FACTS - {"temperature"} | {"specimen"}


def _numeric_columns(rows: Sequence[Row], where: str) -> list[int]:
    """The columns in which the last rows mostly hold numbers."""
    has_values = [any(map(is_value, row)) for row in rows]
    body = [row for row, has in zip(rows, has_values, strict=True) if has]
    if not body:
        raise InputError(
            f"{where} holds no rows of numbers; check the file, and that its rows do not start with #"
        )
    last_run = len(list(takewhile(bool, reversed(has_values))))
    body = body[-min(max(last_run // 2 + 1, 2), len(body) - len(body) // 2, 50) :]
    columns = [[cell for cell in column if cell] for column in zip_longest(*body, fillvalue="")]
    return [i for i, cells in enumerate(columns) if sum(map(is_value, cells)) > len(cells) / 2]


def _below_details(rows: Sequence[Row], numeric: Sequence[int], is_whole: Callable[[Row], bool]) -> int:
    """The row of the table's own header, if numbers such as dimensions stand above it; else 0."""
    width = max(numeric, default=0) + 1
    texts = [
        i
        for i, row in enumerate(rows[:-1])
        if used(row) >= max(width - 1, min(width, 2)) and not any(map(is_value, row))
    ]
    headers = {i: names for i in texts if (names := names_in(rows[i]))}
    if not headers:
        return 0
    last = max(headers)

    def heads_the_data(i: int) -> bool:
        nested = headers[i] <= headers[last] or headers[i] >= headers[last]
        return headers[i] == headers[last] or (nested and used(rows[i]) == used(rows[last]))

    own = min(filter(heads_the_data, headers))
    # A name beside its value is a detail in any number. Rows of numbers alone may be a table of their own.
    bare = [i for i in range(own) if is_whole(rows[i]) and is_value(next(filter(None, rows[i])))]
    if not bare:
        return own
    theirs = rows[bare[0] - 1] if bare[0] else []
    like_data = names_in(theirs) & _READINGS or (bare[1:] and used(rows[bare[0]]) == used(rows[-1]))
    few = len(bare) <= min(_MOST_DETAILS, len(rows) - own - 2)
    return own if sum(map(bool, theirs)) > 1 and few and not like_data else 0


def first_data_row(rows: Sequence[Row], where: str) -> int:
    """The first row of values. A damaged row above it counts, so that it is refused and not lost."""
    numeric = _numeric_columns(rows, where)

    def values(row: Row) -> list[bool]:
        return [is_value(row[i]) for i in numeric if i < len(row) and row[i]]

    def is_whole(row: Row) -> bool:
        return len(values(row)) >= max(min(len(numeric), 2), 1) and all(values(row))

    below = range(_below_details(rows, numeric, is_whole), len(rows))
    some = next(i for i in [*below, *range(len(rows))] if any(map(is_value, rows[i])))
    first = start = next((i for i in below if is_whole(rows[i])), some)
    while start > 0 and any(values(rows[start - 1])):
        start -= 1
    under_header = start > 0 and len(values(rows[start - 1])) >= max(len(values(rows[first])), 2)
    if start < first and not under_header and not values(rows[first - 1])[0]:
        return first  # a header that names its columns by numbers: a, 1, 2, 3
    return start


def _shape(row: Row) -> str:
    """A line of details without its numbers, which change from one repeat to the next."""
    return re.sub(r"[-+]?\d[\d.,:/]*(?:[eE][-+]?\d+)?|\b[AP]M\b", "", " ".join(row)).strip()


def repeats(lines: Sequence[Any], head: int, start: int, split: Callable[[Any], Row]) -> list[range]:
    """Where the header `lines[head:start]` comes again, with the details that a machine writes above it.

    A detail that changes a load, R or the specimen is not among them, so the table is refused there.
    """
    header, preamble = lines[head:start], lines[:head]
    shapes = {_shape(row) for row in map(split, preamble)}

    def is_detail(line: Any) -> bool:
        row = split(line)
        if (shape := _shape(row)) == "" or is_value(next(filter(None, row), "0")):
            return False
        return shape in shapes and (line in preamble or not read_heading(shape).quantities & _SETTINGS)

    found, at = [], start
    with suppress(ValueError):
        while header:
            first = at = lines.index(header[0], at)
            if lines[at : at + len(header)] == header:
                while is_detail(lines[first - 1]):
                    first -= 1
                found.append(range(first, at + len(header)))
            at += 1
    return found


def without(items: Sequence[Any], start: int, gaps: Sequence[range]) -> list[Any]:
    """The items from `start` on, but for those in `gaps`."""
    kept: list[Any] = []
    for gap in gaps:
        kept += items[start : gap.start]
        start = gap.stop
    return kept + list(items[start:]) if kept else list(items[start:])
