"""Numbers as people write them: decimal points or commas, with or without thousands separators."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

UNCOMPUTED = "#UNCOMPUTED!"
"""Stands for a workbook's formula that has no value."""

_SPACE = " \u00a0\u202f\u2009'’"
_EXPONENT = r"(?:[eEdD][-+]?\d+)?"


def _pattern(mark: str) -> str:
    group = "," if mark == "." else r"\."
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?:[{_SPACE}]\d{{3}})+))"
    return rf"[-+−]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}"


NUMBER = {mark: re.compile(_pattern(mark)) for mark in ".,"}
"""A number, by its decimal mark."""

_ANY = re.compile(rf"({_pattern('.')}|{_pattern(',')})")
_WITH_UNIT = re.compile(rf"{_ANY.pattern}\s*((?:[^\W\d_]|[%°]).*)")
_EITHER = r"[-+−]?[1-9]\d{0,2}[.,]\d{3}"
_DOUBTFUL = re.compile(rf"^{_EITHER}$", re.MULTILINE)
# A cell that is a number under one mark only.
_PROOF = {
    mark: re.compile(rf"^(?!{_EITHER}$)(?=[^\n.,]*[.,]){number.pattern}$", re.MULTILINE)
    for mark, number in NUMBER.items()
}
_COLUMN = {mark: re.compile(rf"(?:(?:{number.pattern})?\n)*+") for mark, number in NUMBER.items()}
_MISSING = re.compile(
    r"(?i)[-+]?(nan|inf(inity)?|∞)|n/?a|null|none|#[^\s\d].*[!?]|#[nн]/?[avdbд]|#getting_data|\(\d[\d.,]*\)"
)


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return _ANY.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether the cell stands where a number failed: NaN, n/a or a spreadsheet's error."""
    return _MISSING.fullmatch(cell) is not None


def cell_text(cell: object) -> str:
    """A cell of a sheet or an array as text. A number gets no point that could pass for a thousands one."""
    if isinstance(cell, float):
        text = float.__repr__(cell).removesuffix(".0")
        return f"{text.replace('.', '')}e-3" if text[-4:-3] == "." and "e" not in text else text
    return " ".join(str(cell).split("\n")).strip()


def number_and_unit(cell: str) -> tuple[str, str] | None:
    """The two parts of a cell such as `12.5 mm`."""
    match = None if is_number(cell) else _WITH_UNIT.fullmatch(cell)
    return (match[1], match[2]) if match else None


def proven_marks(column: str) -> set[str]:
    """The decimal marks that some cell proves; `column` holds one cell a line."""
    return {mark for mark in ".," if _may_prove(column, mark) and _PROOF[mark].search(column)}


def _may_prove(column: str, mark: str) -> bool:
    """A quick sieve before the search: the other mark proves this one only by coming twice in a cell."""
    other = "," if mark == "." else "."
    return mark in column or (
        other in column and re.search(rf"[{other}]\d{{3}}[{other}]", column) is not None
    )


def first_doubtful(column: str) -> str | None:
    """The first cell like 1,234 or 1.234, which is a number under both marks, and not the same one."""
    match = _DOUBTFUL.search(column) if "." in column or "," in column else None
    return match[0] if match else None


def parse(cells: Sequence[str], mark: str) -> NDArray[np.float64]:
    """The cells' values, with NaN for each that is empty or no number under this decimal mark.

    The column is checked and rewritten as one text, which is several times faster than cell by cell.
    """
    column = "\n".join(cells)
    if column.isascii() and not column.encode().translate(None, f"-+0123456789eE{mark}\n".encode()):
        with suppress(ValueError):
            return np.array(cells if mark == "." else column.replace(",", ".").split("\n"), dtype=float)
    if not _COLUMN[mark].fullmatch(column + "\n"):
        column = "\n".join(cell if NUMBER[mark].fullmatch(cell) else "" for cell in cells)
    groups = dict.fromkeys([*_SPACE, "," if mark == "." else "."], "")
    for written, plain in (groups | {mark: ".", "−": "-", "d": "e", "D": "e"}).items():
        column = column.replace(written, plain)
    return np.array([cell or "nan" for cell in column.split("\n")], dtype=float)
