"""From a file's text to rows of cells: comments, the separator and quotes."""

import csv
import re
from collections.abc import Sequence
from itertools import chain, compress, count, islice

import numpy as np

from kcal.common.errors import InputError
from kcal.tables.header import as_unit
from kcal.tables.headings import admitting, read_heading
from kcal.tables.numbers import is_missing, is_number, number_and_unit
from kcal.tables.scales import is_factor, unit_kind

SEPARATORS = {";": "semicolons", "\t": "tabs", "|": "bars", ",": "commas", " ": "spaces", "": "one column"}

_COMMENT = re.compile(r'#+|//|%|!|```\w*|"?sep=.|"# ')
# After a number; but "#3" may be a name, and "#N/A" is a cell.
_REMARK = re.compile(
    r"(?:(?<=\d)|(?<=\d\.))(?: +#(?![\dA-ZА-Я/#]+(?![a-zа-я]))|\t+# |[ \t]+//).*$", re.MULTILINE
)
_BROKEN_CELL = re.compile(
    r'(?:^|(?<=[,;\t]))"[^"\n,;\t][^"\n]*(?:\n[^"\n]*){1,3}"(?=[,;\t]|$).*', re.MULTILINE
)
_RULE = re.compile(r"[-=_*+:|\s]{3,}")
_ODD_START = re.compile(r'(?![-+ \t"]*[^\W_])')
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


def uncomment(line: str) -> str | None:
    """The text of a comment line, or None for any other line. A spreadsheet's #N/A starts no comment."""
    mark = _COMMENT.match(line.lstrip())
    if mark is None or is_missing(re.split(r"[,;\s|]", line.strip())[0].strip('"')):
        return None
    return line.lstrip()[mark.end() :].strip()


def _is_per_cent(lines: Sequence[str], i: int) -> bool:
    """Whether a line that starts with % is no comment, but a row of units under a row of names."""
    cells = re.split(r"[,;\t]| {2,}", lines[i].strip())
    under_names = i > 0 and uncomment(lines[i - 1]) is None and re.match(r'[\s"]*[^\W\d]', lines[i - 1])
    return cells[0] == "%" and bool(under_names) and all(as_unit(cell.strip()) is not None for cell in cells)


def content(text: str) -> tuple[list[int], list[str], dict[int, str]]:
    """The numbers and the text of the lines that hold cells, and the comment lines by their numbers."""
    if not text.isascii() and re.search("[０-９]", text):
        text = text.translate(str.maketrans("０１２３４５６７８９．－＋", "0123456789.-+"))
    if "#" in text or "//" in text:
        text = _REMARK.sub("", text)
    if '"' in text:  # a spreadsheet's cell may hold line breaks; they move to the line's end
        text = _BROKEN_CELL.sub(lambda cell: cell[0].replace("\n", " ") + "\n" * cell[0].count("\n"), text)
    lines, comments = text.split("\n"), {}
    holds_cells = np.ones(len(lines), bool)
    # A line that starts with a digit or a letter needs no further look, and nearly all do.
    for i in compress(count(), map(_ODD_START.match, lines)):
        if not lines[i].strip(' \t,;|"\u00a0') and lines[i] != '""':  # that is how pandas writes a lone NaN
            holds_cells[i] = False
        elif _is_per_cent(lines, i):
            continue
        elif lines[i] == '""' or _RULE.fullmatch(lines[i]) or uncomment(lines[i]) is not None:
            holds_cells[i], comments[i + 1] = False, lines[i]
    return (np.flatnonzero(holds_cells) + 1).tolist(), list(compress(lines, holds_cells.tolist())), comments


def remarks(text: str) -> list[str]:
    """The first remarks that stand after the numbers of a line."""
    found = _REMARK.finditer(text) if any(mark in text for mark in (" #", "\t#", "//")) else ()
    return [remark[0] for remark in islice(found, 20)]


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


def _unquoted(text: str, separator: str) -> str:
    """The text without its quotes, and with NUL for each separator outside them; "" unless they are plain."""
    parts = text.split('"')
    if separator in " " or len(parts) % 2 == 0 or "" in parts[2:-1:2] or "\n" in "".join(parts[1::2]):
        return ""
    parts[::2] = '"'.join(parts[::2]).replace(separator, "\0").split('"')
    return "".join(parts)


def split_columns(lines: Sequence[str], separator: str) -> list[list[str]] | None:
    """The columns of lines that have equally many cells, in a few passes over the whole; else None."""
    text = "\n".join(lines)
    if '"' in text:
        text, separator = _unquoted(text, separator), "\0"
        if not text:
            return None
    elif separator == " ":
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
        unit, name = as_unit(cell), joined[-1] if joined else ""
        if (
            unit
            and name
            and not is_number(name)
            and (cell[0] in "([" or name[-1] == "," or _suits(name, unit))
        ):
            joined[-1] = f"{name.rstrip(',')}, {unit}"
        else:
            joined.append(cell)
    return joined


def _suits(name: str, unit: str) -> bool:
    """Whether a unit can be that of the name before it."""
    heading, kind = read_heading(name), "cycles" if is_factor(unit) else unit_kind(unit)
    return not heading.unit and bool(admitting(heading.quantities, kind))


def split_at_gaps(line: str) -> list[str]:
    """The cells between tabs, or between two spaces or more."""
    return re.split(r"\s*\t\s*| {2,}", line.strip())


def split_header(line: str, separator: str, width: int) -> list[str]:
    """The cells of a line above the data: `width` of them, if some way of reading it gives as many."""
    cells = split(line, separator)
    ways = [cells, join_units(cells)] if separator in (",", " ") else [cells]
    if separator == ",":  # a comma before a unit has a space after it
        ways.append([cell.strip() for cell in re.split(r",(?! )", line)])
    if separator in (" ", "\t"):
        ways.insert(0 if separator == " " else 1, split_at_gaps(line))
    if separator == " " or (separator == "\t" and "\t" not in line.strip()):
        ways.append(join_units(re.findall(r"[(\[][^)\]]*[)\]]|[^\s(\[]+", line)))
    fitting = (way for way in ways if len(way) == width)
    return [cell.strip('"') for cell in next(fitting, cells)]


def _numbers(lines: Sequence[str], separator: str) -> tuple[float, float]:
    """The share of the cells that are numbers, and how many a line has, if `separator` parts them."""
    found = [is_number(cell) for line in lines for cell in split(line, separator) if cell]
    return sum(found) / max(len(found), 1), sum(found) / len(lines)


def find_separator(lines: Sequence[str], decimal: str | None, least: int, where: str) -> str:
    """The separator of a sample of a table's lines, of which `least` columns are needed."""
    data = [line for line in lines if any(map(is_number, re.split(r'[\s,;|"]+', line)))] or list(lines)
    data = data[len(data) // 2 :]  # a title or a header may hold numbers too
    bare = [re.sub(r'"[^"]*"', "q", line).strip() for line in data]
    words = [split(line, " ") for line in data]
    if len(set(map(len, words))) == 1 < len({line.count("\t") for line in bare}) and all(
        map(is_number, chain(*words))
    ):
        return " "  # lined up with tabs and spaces alike
    for separator in ";\t|":
        if sum(separator in line for line in bare) > len(bare) / 2:
            return separator
    if least == 1 and sum(map(_is_one_value, data)) > len(data) / 2:
        return _one_column_or_two(lines, decimal, where)
    has_commas = sum("," in line for line in bare) > len(bare) / 2
    share, a_line = _numbers(data, " ")
    return "," if has_commas and (a_line < 2 or _numbers(data, ",")[0] >= share) else " "


def _is_one_value(line: str) -> bool:
    cell = split(line, "")[0]
    parts = number_and_unit(cell)
    return is_number(cell) or (parts is not None and bool(as_unit(parts[1])))


def _one_column_or_two(lines: Sequence[str], decimal: str | None, where: str) -> str:
    """Lines such as `12,5` or `100 200` are one number each, or two. A header or the digits tell which."""
    cells = [line.strip() for line in lines if _is_one_value(line)]
    cut = next((mark for mark in ", " if all(mark in cell for cell in cells)), None)
    if cut is None or '"' in cells[-1] or decimal == cut or (cut == " " and not is_number(cells[-1])):
        return ""
    first = next((i for i, line in enumerate(lines) if any(map(is_number, split(line, cut)[:1]))), 0)
    heading = lines[first - 1] if first else ""
    if cut == "," and heading.startswith((",", '"",')):  # over the index of a data frame
        return cut
    names = join_units([cell for cell in split(heading, cut) if cell])
    # "Gauge 3, mV" is one name with its unit, unless it is a name that cannot have that unit.
    with_unit = (
        len(names) == 2 and ", " in heading and as_unit(names[1]) and not read_heading(names[0]).quantities
    )
    if (len(names) > 1 and not with_unit) or re.search(r',"?N"?$', heading):  # N counts cycles too
        return cut
    wholes = [cell.partition(cut)[0] for cell in cells]
    counts_rows = len(cells) > 3 and any(wholes == [str(i + n) for n in range(len(cells))] for i in (0, 1))
    if any(re.search(rf"{cut}0\d", cell) for cell in cells) or (first and not counts_rows):
        return ""
    if cut == " " or decimal == "." or any("." in cell or cell.endswith(",") for cell in cells):
        return cut
    raise InputError(
        f"{where}: '{cells[-1]}' may be one number with a decimal comma, or two numbers;"
        " add a header, or give --decimal comma or --decimal point"
    )
