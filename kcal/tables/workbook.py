"""The cells of one sheet of an xlsx workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, unknown
from kcal.tables.cells import Grid
from kcal.tables.layout import require_few_rows, sheet_grid
from kcal.tables.numbers import UNCOMPUTED, cell_text
from kcal.tables.scales import is_unit

_MOST_UNPACKED = 500_000_000
_MOST_CELLS = 30_000_000
# An error, or a formula with no value. This only tells whether a sheet needs the slow, exact look.
_MAY_FAIL = re.compile(
    rb"""t\s*=\s*["']e["']|(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)(?!\s*<(?:\w+:)?v\b[^>/]*>[^<])"""
)
_ZERO_FORMULA = re.compile(rb"f>\s*<(?:\w+:)?v>0<")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)\b[^>]*\bhidden\s*=\s*["'](?:1|true)[^>]*>""")

Shown = dict[str, tuple[float, str]]


def _sheets(archive: zipfile.ZipFile) -> dict[str, str]:
    """The archive's member for each visible worksheet, by the sheet's name."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
    members = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        if "chartsheets" not in target and sheet.get("state", "visible") == "visible":
            members[sheet.get("name", "")] = f"xl/{target}"
    return members


def _choose(archive: zipfile.ZipFile, members: dict[str, str], sheet: str | int | None, where: str) -> str:
    names = list(members)
    if sheet is None:
        # A cell with no type, or of type n, holds a number.
        number = re.compile(rb'<(?:\w+:)?c(?![^>]* t="[^n])[^>/]*>(?:<f.*?(?:</f>|/>))?<(?:\w+:)?v>')
        filled = [name for name in names if len(names) == 1 or number.search(archive.read(members[name]))]
        if len(filled) > 1:
            raise InputError(
                f"{where} has numbers on the sheets {', '.join(filled)}; choose one with --sheet"
            )
        return (filled or names)[0]
    if str(sheet) in names:
        return str(sheet)
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise unknown("sheet", sheet, names)


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _shown_units(archive: zipfile.ZipFile) -> Shown:
    """By cell style, the factor and the unit with which a number is shown: 0.8 as 80 %, or 6000 as 6 kN."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {"9": "0%", "10": "0.00%"}
    codes |= {f.get("numFmtId", ""): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
    shown = {}
    for i, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = codes.get(style.get("numFmtId", ""), "").partition(";")[0]
        literal = r'"([^"]*)"|\\(.)'
        text, digits = "".join(map("".join, re.findall(literal, code))).strip(), re.sub(literal, "", code)
        # Each comma that no digit follows divides by a thousand.
        factor = 1e-3 ** len("".join(re.findall(r"(?<=[0#?]),+(?![0#?,])", digits)))
        if "%" in digits:
            shown[str(i)] = (100 * factor, "%")
        elif is_unit(text) or factor != 1:
            shown[str(i)] = (factor, text if is_unit(text) else "")
    return shown


def _cells(xml: bytes) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """The row and the column (from 0) and the element of each cell of a sheet."""
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element.iterfind("{*}c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = _column_index(letters.encode()) if letters else column + 1
                yield row, column, cell
            element.clear()


def _holds_placeholders(book: bytes, xml: bytes) -> bool:
    """Whether a program that cannot calculate stored 0 for every formula, for a spreadsheet to mend."""
    if not re.search(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""", book):
        return False
    stored = {cell.findtext("{*}v") for _, _, cell in _cells(xml) if cell.find("{*}f") is not None}
    return stored == {"0"}


def _mend(rows: list[list[str]], xml: bytes, shown: Shown, placeholders: bool, where: str) -> list[Caution]:
    """Put back what Calamine leaves out: errors, formulas that were never computed, and units.

    A number that is shown scaled but with no unit stays as it is stored, with a warning.
    """
    scaled: dict[int, Caution] = {}
    for row, column, cell in _cells(xml):
        value, kind = cell.findtext("{*}v"), cell.get("t", "n")
        has_no_value = placeholders or value is None or not (value or kind == "str")
        if kind == "e" or (cell.find("{*}f") is not None and has_no_value and kind != "inlineStr"):
            text = "#VALUE!" if kind == "e" else UNCOMPUTED
        elif kind == "n" and value and cell.get("s") in shown:
            factor, unit = shown[cell.get("s", "")]
            if not unit:
                scaled.setdefault(
                    column,
                    Caution(
                        "cells-scaled",
                        f"{where} column {column + 1} shows its numbers divided by {1 / factor:,.0f}, and "
                        "they were read undivided; if its heading has the unit of what is shown, give "
                        "--unit",
                    ),
                )
                continue
            text = f"{cell_text(float(f'{factor * float(value):.15g}'))} {unit}"
        else:
            continue
        width = max(column + 1, len(rows[0]) if rows else 0)
        _require_few_cells(width * (row + 1), where)
        if rows and width > len(rows[0]):
            rows[:] = [each + [""] * (width - len(each)) for each in rows]
        rows += [[""] * width for _ in range(row + 1 - len(rows))]
        rows[row][column] = text
    return list(scaled.values())


def _hidden(rows: list[list[str]], xml: bytes, where: str) -> list[Caution]:
    """Warnings of the rows and the columns that hold something, but are hidden or filtered out."""
    found: dict[bytes, list[int]] = {b"row": [], b"col": []}
    for tag in _HIDDEN.finditer(xml) if b"hidden" in xml else ():
        places = [int(place) for place in re.findall(rb"""\b(?:r|min|max)\s*=\s*["'](\d+)""", tag[0])]
        found[tag[1]] += range(min(places, default=1), max(places, default=0) + 1)
    filled = {
        "row": [n for n in found[b"row"] if n <= len(rows) and any(rows[n - 1])],
        "column": [n for n in found[b"col"] if rows and n <= len(rows[0]) and any(r[n - 1] for r in rows)],
    }
    return [
        Caution(
            "hidden-cells",
            f"{where} {what} {places[0]} is hidden ({len(places)} in all), and was read like the others;"
            " delete it if it is not to count, or else unhide it",
        )
        for what, places in filled.items()
        if places
    ]


def _require_few_cells(count: int, where: str) -> None:
    if count > _MOST_CELLS:
        raise InputError(f"{where} spans over {_MOST_CELLS:,} cells; copy the table to a new sheet")


def _rows(data: bytes, sheet: str | int | None, where: str) -> tuple[str, list[list[str]], list[Caution]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
            raise InputError(f"{where} unpacks to over {_MOST_UNPACKED // 10**6} MB; save the sheet as CSV")
        members = _sheets(archive)
        name = _choose(archive, members, sheet, where)
        xml, shown = archive.read(members[name]), _shown_units(archive)
        book = archive.read("xl/workbook.xml")
    if extent := re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', xml[:4096]):
        _require_few_cells((_column_index(extent[1]) + 1) * int(extent[2]), where)
    cells = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(name)
    require_few_rows(cells.height, where)
    rows = [list(map(cell_text, row)) for row in cells.to_python(skip_empty_area=False)]
    placeholders = _ZERO_FORMULA.search(xml) is not None and _holds_placeholders(book, xml)
    suspect = any(mark in xml for mark in (b'"e"', b"'e'", b"<f", b":f")) and _MAY_FAIL.search(xml)
    scaled = _mend(rows, xml, shown, placeholders, where) if shown or suspect or placeholders else []
    return name, rows, scaled + _hidden(rows, xml, where)


def workbook_grid(data: bytes, where: str, sheet: str | int | None) -> Grid:
    """The table on `sheet`, or on the only sheet that holds numbers."""
    try:
        name, rows, warnings = _rows(data, sheet, where)
    except (zipfile.BadZipFile, KeyError, IndexError, ElementTree.ParseError, CalamineError):
        raise InputError(f"{where} is not a sound xlsx workbook; save it again as xlsx or CSV") from None
    grid = sheet_grid(rows, where, f"sheet '{name}'")
    return replace(grid, warnings=(*grid.warnings, *warnings))
