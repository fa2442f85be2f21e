"""From a file's text to rows of cells: comments, the separator and quotes."""

import csv
import re
from collections.abc import Sequence
from statistics import mean

from kcal.common.errors import InputError
from kcal.common.tables.headings import as_unit
from kcal.common.tables.numbers import is_missing, is_number, number_and_unit

SEPARATORS = {";": "semicolons", "\t": "tabs", "|": "bars", ",": "commas", " ": "spaces", "": "one column"}

_COMMENT = re.compile(r'"?(#+|//|%|!|```\w*|sep=.)')
_REMARK = re.compile(r"(?<=\d)[ \t]+(#(?![\dA-ZА-Я/]+\b[^ ]*$)|//).*$", re.MULTILINE)
_RULE = re.compile(r"[-=_*+:|\s]{3,}")
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


def uncomment(line: str) -> str | None:
    """The text of a comment line, or None for any other line. A spreadsheet's #N/A starts no comment."""
    mark = _COMMENT.match(line.lstrip())
    if mark is None or is_missing(re.split(r"[,;\s|]", line.strip())[0].strip('"')):
        return None
    return line.lstrip()[mark.end() :].strip()


def content(text: str) -> tuple[list[int], list[str], dict[int, str]]:
    """The numbers and the text of the lines that hold cells, and the comment lines by their numbers."""
    if "#" in text or "//" in text:
        text = _REMARK.sub("", text)
    numbers, lines, comments = [], [], {}
    for number, line in enumerate(text.split("\n"), 1):
        if not line[:1].isdigit():
            if not line.strip(' \t,;|"\u00a0') or _RULE.fullmatch(line):
                continue
            if uncomment(line) is not None:
                comments[number] = line
                continue
        numbers.append(number)
        lines.append(line)
    return numbers, lines, comments


def split(line: str, separator: str) -> list[str]:
    """The trimmed cells of one line."""
    if separator == " ":
        return [quoted or word for quoted, word in _WORD.findall(line)]
    if not separator:
        return [line.strip().rstrip(",;").strip('"')]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:  # a cell beyond the csv module's limit is no number either
        return [line]


def split_columns(lines: Sequence[str], separator: str) -> list[list[str]] | None:
    """The columns of lines that have no quotes and equally many cells, in a few passes over the whole."""
    text = "\n".join(lines)
    if '"' in text:
        return None
    if separator == " ":
        text = re.sub(r" ?\n ?", "\n", re.sub(r"[ \t]{2,}|\t", " ", text)).strip(" ")
    elif not separator:
        return [[line.strip().rstrip(",;") for line in lines]]
    # Each line end becomes a cell of its own, so that one slice proves that every line is as wide.
    cells = text.replace("\n", f"{separator}\n{separator}").split(separator)
    step = text.partition("\n")[0].count(separator) + 2
    if len(cells) + 1 != step * len(lines) or set(cells[step - 1 :: step]) - {"\n"}:
        return None
    padded = re.search(rf"[^\S\n{separator}]", text)
    return [list(map(str.strip, cells[i::step])) if padded else cells[i::step] for i in range(step - 1)]


def join_units(cells: Sequence[str]) -> list[str]:
    """Put each unit back with the name that a comma or a space cut it from: `a`, `mm` is `a, mm`."""
    joined: list[str] = []
    for cell in cells:
        # N is a unit only after a comma: on its own it is the cycles.
        if joined and joined[-1] and as_unit(cell) and (cell.upper() != "N" or joined[-1].endswith(",")):
            joined[-1] = f"{joined[-1].rstrip(',')}, {as_unit(cell)}"
        else:
            joined.append(cell)
    return joined


def split_header(line: str, separator: str, width: int) -> list[str]:
    """The cells of a line above the data: `width` of them, if some way of reading it gives as many."""
    cells = split(line, separator)
    ways = [cells, join_units(cells)] if separator in (",", " ") else [cells]
    if separator in (" ", "\t"):
        ways.insert(0 if separator == " " else 1, re.split(r"\s*\t\s*| {2,}", line.strip()))
        ways.append(join_units(re.findall(r"[(\[][^)\]]*[)\]]|[^\s(\[]+", line)))
    fitting = (way for way in ways if len(way) == width)
    return [cell.strip('"') for cell in next(fitting, cells)]


def _numbers_a_line(lines: Sequence[str], separator: str) -> float:
    return mean(sum(map(is_number, split(line, separator))) for line in lines)


def find_separator(lines: Sequence[str], decimal: str | None, least: int, where: str) -> str:
    """The separator of a sample of a table's lines, of which `least` columns are needed."""
    data = [line for line in lines if any(map(is_number, re.split(r'[\s,;|"]+', line)))] or list(lines)
    data = data[len(data) // 2 :]  # a title or a header may hold numbers too
    bare = [re.sub(r'"[^"]*"', "q", line).strip() for line in data]
    for separator in ";\t|":
        if sum(separator in line for line in bare) > len(bare) / 2:
            return separator
    single = [split(line, "")[0] for line in data]
    alone = [is_number(cell) or _has_unit(cell) for cell in single]
    if least == 1 and sum(alone) > len(alone) / 2:
        return _one_column_or_two(lines, single, decimal, where)
    commas, spaces = _numbers_a_line(data, ","), _numbers_a_line(data, " ")
    if sum("," in line for line in bare) > len(bare) / 2 and (commas >= spaces or _units_apart(data)):
        return ","
    return " "


def _has_unit(cell: str) -> bool:
    parts = number_and_unit(cell)
    return parts is not None and bool(as_unit(parts[1]))


def _units_apart(lines: Sequence[str]) -> bool:
    return any(map(_has_unit, split(lines[-1], ",")))


def _one_column_or_two(lines: Sequence[str], cells: Sequence[str], decimal: str | None, where: str) -> str:
    """Lines such as `12,5` or `100 200` are one number each, or two. A header or the digits tell which."""
    cut = next((mark for mark in ", " if all(mark in cell for cell in cells)), None)
    if cut is None or '"' in lines[-1] or decimal == cut:
        return ""
    above = [line for line in lines if not any(map(is_number, split(line, cut)[:1]))]
    if above:
        return cut if len(join_units([c for c in split(above[-1], cut) if c])) > 1 else ""
    if any(re.search(rf"{cut}0\d", cell) for cell in cells):
        return ""
    if cut == " " or decimal == "." or any("." in cell for cell in cells):
        return cut
    raise InputError(
        f"{where}: '{cells[-1]}' may be one number with a decimal comma, or two numbers;"
        " add a header, or give --decimal comma or --decimal point"
    )
