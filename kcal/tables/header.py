"""One heading for each column, from a header of one row or several."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from kcal.common.errors import InputError
from kcal.tables.headings import FACTS, Heading, admitting, read_heading
from kcal.tables.numbers import is_missing, is_number, number_and_unit
from kcal.tables.scales import is_blank, is_unit, unit_kind
from kcal.tables.terms import meaning

Row = Sequence[str]

MOST_HEADER_ROWS = 4


def used(row: Row) -> int:
    """The width of a row without its empty tail."""
    return max((i + 1 for i, cell in enumerate(row) if cell), default=0)


def is_value(cell: str) -> bool:
    """Whether a cell is a number, one with a unit, or the mark of one that failed."""
    if is_number(cell) or is_missing(cell):
        return True
    parts = number_and_unit(cell)
    return parts is not None and is_unit(parts[1]) and not re.match(r"2(N|Pa|A)\b", cell)  # these are symbols


def as_unit(cell: str) -> str | None:
    """The unit in a cell that holds nothing else ("" for a dash), or None."""
    inner = cell[1:-1].strip() if cell[:1] in ("(", "[") and cell[-1] in ")]" else cell
    if is_blank(inner):
        return ""
    heading = read_heading(inner)
    return inner if is_unit(inner) or (inner != cell and heading.unknown) else None


def names_in(row: Row) -> frozenset[str]:
    """The quantities that the cells of a row name. A unit alone names nothing."""
    headings = [read_heading(cell) for cell in row if cell and not is_number(cell)]
    return frozenset().union(*(heading.quantities for heading in headings if heading.name))


def _says_something(heading: Heading) -> bool:
    told = (
        heading.quantities or heading.qualifiers - {"derived"} or heading.traits or heading.ratio is not None
    )
    return bool(told or heading.kind or (heading.clear and heading.label))


def stacked(cells: Sequence[str], units: bool = False) -> str:
    """One heading from the cells of a column, top first. With `units`, a strange last word is a unit."""
    heading, *lower = [cell for cell in cells if cell] or [""]
    for cell in lower:
        unit = as_unit(cell)
        if unit is None and units and cell is lower[-1] and not _says_something(read_heading(cell)):
            unit = cell
        heading += f", {cell}" if unit is None else f" [{unit}]" if unit else ""
    return heading


def _is_unnamed(row: Row) -> bool:
    """Whether a row holds units, or nothing that is understood, so that the names may stand above it."""
    cells = [cell for cell in row if cell]
    units = [cell for cell in cells if as_unit(cell) is not None]
    others = [read_heading(cell) for cell in cells if cell not in units]
    return not any(
        heading.name and heading.quantities - {"count"} and heading.name != "min" for heading in others
    )


def _holds_notes(row: Row) -> bool:
    """Whether a cell starts with a fact of the test, as `Pmax = 8 kN` does. An R may head a column."""
    names = (re.match(r"(?:[^=:]*:)?([^=:]+)[=:]\s*[-+±]?\d", cell) for cell in row)
    return any(read_heading(name[1]).quantities & FACTS - {"ratio"} for name in names if name)


def _holds_names(upper: Row, lower: Row) -> bool:
    """Whether `upper` names the columns whose units, or whose strange words, are in `lower`."""
    if (
        not _is_unnamed(lower)
        or any(map(is_value, upper))
        or used(upper) < used(lower) - 1
        or _holds_notes(upper)
    ):
        return False
    has_units = any(as_unit(cell) is not None for cell in lower if cell)
    if sum(map(bool, upper)) < min(2, sum(map(bool, lower))):
        return False
    named = any(h.clear and h.quantities and not h.label for h in map(read_heading, upper))
    return has_units or (named and not any(_says_something(read_heading(cell)) for cell in lower))


def _is_strange(row: Row) -> str:
    """The first cell of a row under the names in which nothing is a unit or a known word; or ""."""
    cells = [cell for cell in row if cell]
    known = (
        as_unit(cell) is not None or _says_something(read_heading(cell)) or unit_kind(cell) for cell in cells
    )
    return "" if any(known) else cells[0]


def _completes(upper: str, lower: str) -> bool:
    """Whether a cell above a heading belongs to it, as `Load, kN` does to `min`."""
    above, below = read_heading(upper), read_heading(lower)
    if not _says_something(above) or upper.endswith(":"):
        return False
    if not (lower and (below.name or below.unit)):
        return True
    if not meaning(below.name).quantities and below.qualifiers and not below.unit:
        return above.clear or bool(above.unit)  # "max" may be that of anything
    if above.quantities and above.name and below.quantities:
        agree = bool(above.quantities & below.quantities)
        return (above.clear and (agree or above.quantities <= {"specimen"})) or (agree and bool(above.unit))
    if above.kind and below.quantities and not above.label:
        return bool(admitting(below.quantities, above.kind)) or above.kind == "number"
    return above.clear


def _spread(upper: Row, lower: Row) -> list[str]:
    """The cells of `upper` that belong to the headings below. A merged cell covers those after it."""
    cells = [cell for cell in upper if cell]
    is_title = used(upper) == 1 and not _is_group(upper[0], lower[0])
    is_title |= _holds_notes(upper)
    heads_ratios = (
        len(cells) > 1 and not re.search("[=:].", cells[0]) and read_heading(cells[0]).quantities == {"ratio"}
    )
    if heads_ratios and all(map(is_number, cells[1:])):
        upper = [f"R={cell}" if is_number(cell) else "" for cell in upper]
    elif any(map(is_value, cells)) or used(upper) > len(lower) or is_title:
        return [""] * len(lower)
    spread, last = [], ""
    for cell, below in zip_longest(upper[: len(lower)], lower, fillvalue=""):
        merged = last if below and not cell else ""
        last = cell or merged
        last = last if last and _completes(last, below) else ""
        spread.append(last)
    return spread


def _is_group(first: str, below: str) -> bool:
    """Whether a lone first cell, which may be a title, says something that the heading below lacks."""
    heading = read_heading(first)
    names_it = heading.quantities != {"signal"} and not read_heading(below).quantities  # "Values" does not
    lacking = heading.unit or heading.qualifiers or names_it
    return heading.clear and bool(lacking) and not heading.label


def _under(upper: str, lower: str) -> str:
    """A heading with the cell above it. A letter in a row of names is a symbol: this N is no unit."""
    if upper and len(lower) == 1:
        return stacked([lower, upper]) if as_unit(upper) is not None else f"{upper} {lower}"
    return stacked([upper, lower])


def placed_units(names: Row, units: Row) -> Row:
    """A short row of units, each under the name that can have it; as it was, unless that is beyond doubt."""
    kinds = [unit_kind(as_unit(cell) or "") for cell in units]
    places = [
        (i, kind)
        for i, name in enumerate(names)
        for kind in set(kinds)
        if admitting(read_heading(name).quantities, kind)
    ]
    if [kind for _, kind in places] != kinds:
        return units
    placed = {i: unit for (i, _), unit in zip(places, units, strict=True)}
    return [placed.get(i, "") for i in range(len(names))] if len(placed) == len(units) else units


def _heads_one(row: Row, width: int) -> bool:
    """Whether a lone cell, which could be a title, has a unit and a cell for each column beside it."""
    return len(row) == width and is_unit(read_heading("".join(row)).unit)


def join_header(above: Sequence[Row], width: int, where: str) -> tuple[list[str], int]:
    """The headings in the rows above the data, and how many of those rows hold them."""
    if not above:
        return [], 0
    *rest, header = above
    if sum(map(bool, header)) == 1 and _holds_notes(header) and not read_heading("".join(header)).clear:
        return [], 0
    count = 1
    if rest and _holds_names(rest[-1], header):
        if strange := _is_strange(header):
            raise InputError(
                f"{where}: '{strange[:40]}' is neither a number nor a heading; mend it, or put # before it"
            )
        pairs = zip_longest(rest.pop(), header, fillvalue="")
        header, count = [stacked(pair, units=True) for pair in pairs], 2
    elif width > 1 and sum(map(bool, header)) == 1 and used(header) < width and not _heads_one(header, width):
        if rest and used(rest[-1]) >= width and names_in(rest[-1]) and not any(map(is_number, rest[-1])):
            raise InputError(
                f"{where}: '{''.join(header)[:40]}' stands between the header and the data; put # before it"
            )
        return [], 0  # a title
    header = [*header, *[""] * (width - len(header))] if rest and used(rest[-1]) == width else list(header)
    while rest and count < MOST_HEADER_ROWS and any(upper := _spread(rest.pop(), header)):
        header, count = [_under(*pair) for pair in zip(upper, header, strict=True)], count + 1
    return header, count


def comment_header(rows: Sequence[Row], width: int) -> list[Row]:
    """The header among the comments above the data, where NumPy and gnuplot keep it."""
    for end in range(len(rows), 0, -1):
        row = rows[end - 1]
        if len(row) != width or any(map(is_number, row)) or re.match(r"(?i)units?\b|einheit", row[0]):
            continue
        headings = [read_heading(cell) for cell in row]
        understood = sum(heading.clear and _says_something(heading) for heading in headings)
        if understood > width / 2 or (end == len(rows) and width > 1):
            return [each for each in rows[max(end - 2, 0) : end] if len(each) == width]
    return []
