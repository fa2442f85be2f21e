"""From lines of text, or the rows of a sheet, to a header and columns."""

import re
from bisect import bisect
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile, zip_longest
from statistics import mode
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.tables import splitting
from kcal.tables.body import first_data_row, repeats, without
from kcal.tables.cells import Grid
from kcal.tables.header import (
    MOST_HEADER_ROWS,
    Row,
    comment_header,
    is_value,
    join_header,
    names_in,
    placed_units,
    used,
)
from kcal.tables.notes import states_a_fact
from kcal.tables.numbers import is_number
from kcal.tables.preamble import mentions

MOST_ROWS = 5_000_000
"""The longest table that kcal reads."""

_TOP = 1000  # the rows in which the header is sought


def _corner_is_open(rows: Sequence[Row]) -> bool:
    """Whether a first row of numbers heads all columns but the first, as R values head a rate table."""
    counts = [sum(map(bool, row)) for row in rows[:20]]
    return len(counts) > 2 and set(counts[1:]) == {counts[0] + 1}


def _width(rows: Sequence[Row]) -> int:
    """The width of the first rows of data. Words among them, as of a repeated header, do not count."""
    words = [sum(bool(cell) and not is_value(cell) for cell in row) for row in rows]
    return max(used(row) for row, count in zip(rows, words, strict=True) if count <= words[0])


def _with_ratios(header: list[str], rows: Sequence[Row], width: int) -> list[str] | None:
    """The header with the values of R in the first of `rows`, if that is what they are."""
    if not _corner_is_open(rows):
        return None
    ratios = ["", *filter(None, rows[0])]
    # Under a line of words only R values head a table. Other numbers are a row with no thousands to split.
    if header and any(re.match("[1-9]", cell) for cell in ratios):
        return None
    if header and "rate" in names_in(header[:1]):
        return join_header([header, ["", *(f"R={R}" for R in ratios[1:])]], width, "")[0]
    return ratios if used(header) != width else None


def _require_heading(header: Sequence[str], where: str) -> None:
    """Refuse what seems to head a lone column, if it is the first number with a word or a sign beside it."""
    if len(header) == 1 and re.search(r"(?<![\w=^])\d+[.,]\d+\W*$|(^|, )\W*\d+\W*$", header[0]):
        raise InputError(
            f"{where}: '{header[0][:40]}' is neither a number nor a heading; mend it, or put # before it"
        )


def _above_footer(lines: Sequence[Any], split: Callable[[Any], Row]) -> int:
    """How many lines are left without those at the end that state facts of the test, as `B = 10 mm` does."""

    def text_of(line: Any) -> str:
        cells = [cell for cell in split(line) if cell]
        return "" if any(map(is_value, cells[:1])) else line if isinstance(line, str) else "\t".join(cells)

    def is_note(text: str) -> bool:
        """Any other line with a number may be a damaged row."""
        return bool(text) and (states_a_fact(text) or not re.search(r"^[^:]*\d", text))

    notes = list(takewhile(is_note, map(text_of, lines[: -_TOP - 1 : -1])))
    return (
        len(lines) - len(notes) if len(notes) < len(lines) and any(map(states_a_fact, notes)) else len(lines)
    )


def _arrange(
    lines: Sequence[Any],
    numbers: Sequence[int],
    where: str,
    split: Callable[[Any], Row],
    columns_of: Callable[[Sequence[Any], Sequence[int]], list[Row]],
    above: Callable[[int, int], list[Row]],
) -> tuple[Grid, Sequence[int]]:
    """The grid of a table, and the numbers of the lines that hold its header.

    `split` gives the cells of a line, and `columns_of` the columns of many with their `numbers`.
    `above(i, width)` gives the rows before row i.
    """
    end = _above_footer(lines, split)
    lines, numbers = lines[:end], numbers[:end]
    top = [split(line) for line in lines[:_TOP]]
    start = first_data_row(top, where)
    width = _width(top[start : start + 20])
    header, depth = join_header(above(start, width), width, where)
    head = max(start - depth, 0)
    if ratios := _with_ratios(header, top[start:], width):
        header, head, start = ratios, head if ratios[0] else start, start + 1
    if header and width > 2 and [*filter(None, top[start])] == [str(i + 1) for i in range(width)]:
        raise InputError(f"{where} line {numbers[start]} seems to number the columns; remove it")
    gaps = repeats(lines, head, start, split)
    rows = without(numbers, start, gaps)
    if not rows:
        raise InputError(f"{where} has no rows of numbers under its header; check the file")
    require_few_rows(len(rows), where, besides=0)
    header, columns = _aligned(header, columns_of(without(lines, start, gaps), rows), rows, where)
    if len(columns) == 1:
        _require_heading(header, where)
    form = f", header {len(gaps) + 1} times" if gaps else ""
    return Grid(tuple(header), tuple(columns), rows, form), numbers[head:start]


def _aligned(
    header: list[str], columns: list[Row], lines: Sequence[int], where: str
) -> tuple[list[str], list[Row]]:
    """One heading for each column, without the columns that have neither a name nor a cell."""
    filled = [i for i, column in enumerate(columns) if any(column)]
    if not header:
        return [], [columns[i] for i in filled]
    if len(header) <= filled[-1]:
        if sum(map(bool, header)) + (header[0] == "") < len(filled):
            row = next(i for i, cell in enumerate(columns[filled[-1]]) if cell)
            raise InputError(
                f"{where} line {lines[row]} has {len(filled)} cells, but the header has"
                f" {sum(map(bool, header))}; name every column, and keep the separator out of the numbers"
            )
        # Tabs were doubled to line the columns up.
        header, columns = header[:1] + [cell for cell in header[1:] if cell], [columns[i] for i in filled]
    pairs = [(name, column) for name, column in zip_longest(header, columns) if name or any(column or ())]
    return [name or "" for name, _ in pairs], [column or [""] * len(lines) for _, column in pairs]


def require_few_rows(count: int, where: str, besides: int = _TOP) -> None:
    """Refuse a table of more than `MOST_ROWS`, among `count` lines of which some `besides` may be no rows."""
    if count > MOST_ROWS + besides:
        raise InputError(f"{where} is over the limit of {MOST_ROWS:,} rows; thin it or split it")


def _ragged_columns(lines: Sequence[str], numbers: Sequence[int], separator: str, where: str) -> list[Row]:
    rows = [tuple(splitting.split(line, separator)) for line in lines]
    if separator == "\t" and len({len(row) for row in rows}) > 1:
        packed = [tuple(filter(None, row)) for row in rows]
        if len({len(row) for row in packed}) == 1:  # as many tabs as it took to line the columns up
            rows = packed
    usual = mode(map(len, rows))
    widest = max(usual, len(rows[0]))  # columns may end at different rows
    for number, line, row in zip(numbers, lines, rows, strict=True):
        # Spaces do not show which cell is missing, and a stray separator shifts the cells after it.
        if (separator == " " and len(row) != usual) or (len(row) > widest and any(row[usual:])):
            raise InputError(
                f"{where} line {number} has {len(row)} cells where others have {usual}:"
                f" '{line.strip()[:40]}'; mend it, or put # before the line"
            )
    return list(zip_longest(*rows, fillvalue=""))


def text_grid(text: str, where: str, decimal: str | None, least: int) -> Grid:
    """The cells of a text table."""
    require_few_rows(text.count("\n"), where)
    numbers, lines, comments = splitting.content(text)
    if not lines:
        raise InputError(f"{where} is empty{' but for comments' if comments else ''}; check the file")
    separator = splitting.find_separator(lines[:_TOP], decimal, least, where)

    def split(line: str) -> Row:
        row = splitting.split(line, separator)
        if separator == " ":  # the 7 in a heading such as "Sensor 7" is no cell
            wide = splitting.split_at_gaps(line)
            return wide if len(wide) > 1 and not any(map(is_value, [*wide, *row[:1]])) else row
        return _spaced_numbers(row) or row if separator else row

    def columns_of(lines: Sequence[str], numbers: Sequence[int]) -> list[Row]:
        quick = splitting.split_columns(lines, separator)
        return [*(quick or _ragged_columns(lines, numbers, separator, where))]

    def above(start: int, width: int) -> list[Row]:
        if start:
            rows = [
                splitting.split_header(line, separator, width) for line in lines[:start][-MOST_HEADER_ROWS:]
            ]
            return _in_line(rows, width) if separator == " " else [*rows]
        texts = [splitting.uncomment(line) for number, line in comments.items() if number < numbers[0]]
        return comment_header([splitting.split_header(t, separator, width) for t in texts[-20:] if t], width)

    grid, header_lines = _arrange(lines, numbers, where, split, columns_of, above)
    if separator == " " and not all(map(any, grid.columns)):
        raise InputError(
            f"{where} has more words in its header than cells in a row; part the headings by two spaces"
        )
    preamble = _preamble(text.split("\n", grid.lines[0] - 1)[:-1], header_lines)
    warnings = _passed_over(comments, grid, separator, where) + _empty_cells(grid, comments, where)
    form = splitting.SEPARATORS[separator] + grid.form
    grid = replace(grid, form=form, separator=separator, preamble=preamble)
    last = bisect(numbers, grid.lines[-1])
    others = comments | dict(zip(numbers[last:], lines[last:], strict=True))
    return _with_text_below(replace(grid, warnings=warnings), others, splitting.remarks(text))


def _with_text_below(grid: Grid, others: Mapping[int, str], remarks: Sequence[str] = ()) -> Grid:
    """The grid with the text among its rows and below them. `others` are lines that are no rows."""
    among = [line for number, line in others.items() if grid.lines[0] < number < grid.lines[-1]]
    below = [others[number] for number in sorted(others) if number > grid.lines[-1]]
    return replace(grid, remarks="\n".join([*among[-20:], *remarks]), footer="\n".join(below[:_TOP]))


def _in_line(rows: Sequence[Row], width: int) -> list[Row]:
    """Spaces do not show which cell a short row lacks, so it cannot be joined to another."""
    if len(rows) > 1 and len(rows[-1]) < len(rows[-2]) == width:
        rows = [*rows[:-1], placed_units(rows[-2], rows[-1])]
    whole = len(rows)
    while whole and len(rows[whole - 1]) == width:
        whole -= 1
    return [*(rows[whole:] or rows[-1:])]


def _preamble(lines: Sequence[str], header_lines: Sequence[int]) -> str:
    return "\n".join(line[:500] for n, line in enumerate(lines[:_TOP], 1) if n not in header_lines)


def _passed_over(comments: Mapping[int, str], grid: Grid, separator: str, where: str) -> tuple[Caution, ...]:
    """Refuse a failed cell or a unit among the comments, and warn of a comment that looks like a row."""
    among = {n: line.strip() for n, line in comments.items() if n >= grid.lines[0] - 1}
    for number, line in among.items():
        cells = splitting.split(line, separator)
        if number > grid.lines[0] and line not in grid.preamble and any(m.stated for m in mentions(line)):
            raise InputError(
                f"{where} line {number} states a unit below the first row; move it above the table"
            )
        between_rows = grid.lines[0] < number < grid.lines[-1] and len(cells) == len(grid.columns)
        if between_rows and re.fullmatch(r"#[#A-ZА-Я/_]+|[-*_=]*", cells[0]) and "header" not in grid.form:
            raise InputError(
                f"{where} line {number} holds '{line[:40]}', which is not a number;"
                " mend it, or put # and a space before the line"
            )
    idle = [number for number, line in among.items() if _was_a_row(line, separator, grid.columns)]
    if not idle:
        return ()
    return (
        Caution(
            "comment-left-out",
            f"{where} line {idle[0]} is a comment like a data row: left out ({len(idle)} in all)",
        ),
    )


def _empty_cells(grid: Grid, remarks: Container[int], where: str) -> tuple[Caution, ...]:
    """Warn of empty rows within a lone column, which may be lost readings, unless it is double-spaced."""
    if len(grid.columns) > 1 or "header" in grid.form:
        return ()
    lines = np.asarray(grid.lines)
    empty = [line + 1 for line in lines[:-1][np.diff(lines) > 1].tolist() if line + 1 not in remarks]
    if len(empty) in (0, len(lines) - 1):
        return ()
    return (
        Caution(
            "empty-row",
            f"{where} line {empty[0]} is empty, and was left out ({len(empty)} in all); is a reading lost?",
        ),
    )


def _spaced_numbers(row: Row) -> list[str]:
    """The numbers of a header that is lined up with spaces, over rows that have another separator."""
    words = row[0].split() if row and not any(row[1:]) else []
    return words if all(map(is_number, words)) else []


def _was_a_row(line: str, separator: str, columns: Sequence[Row]) -> bool:
    cells = splitting.split(re.sub(r"^\W+", "", line), separator)
    return len(cells) == len(columns) and sum(map(is_number, cells)) > len(cells) / 2


def sheet_grid(rows: Sequence[Row], where: str, form: str) -> Grid:
    """The cells of a sheet, given as rows of text from its first row on."""
    numbers = [n for n, row in enumerate(rows, 1) if any(row) and not _is_remark(row)]
    kept = [rows[n - 1] for n in numbers]
    grid, header_lines = _arrange(
        kept,
        numbers,
        where,
        lambda row: row,
        lambda body, _: [[row[i] for row in body] for i in range(len(kept[0]))],
        lambda start, _: kept[:start][-MOST_HEADER_ROWS:],
    )
    preamble = _preamble(["\t".join(row) for row in rows[: grid.lines[0] - 1]], header_lines)
    others = {
        n: "\t".join(row) for n, row in enumerate(rows, 1) if row and (n > grid.lines[-1] or _is_remark(row))
    }
    warnings = _empty_cells(grid, others, where)
    return _with_text_below(
        replace(grid, form=form + grid.form, preamble=preamble, warnings=warnings), others
    )


def _is_remark(row: Row) -> bool:
    lone = not any(row[1:]) and not row[0][:1].isdigit() and not re.fullmatch(r"#[#A-ZА-Я/_]+", row[0])
    return lone and splitting.uncomment(row[0]) is not None
