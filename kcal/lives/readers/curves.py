"""Tables of one quantity against another: Y, the load's scale, growth rates and a measured a(N)."""

from typing import Any

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.lives.readers.reader import Reader, require_rising
from kcal.specimen import residual
from kcal.specimen.stated import USUAL
from kcal.tables import CYCLES, LAM, RATIO, SIZE, Column, DataTable, TableLike
from kcal.tables.choosing import lacks, may_fill
from kcal.tables.columns import BLOCKS, DELTA_K, RATE
from kcal.tables.facts import Used, against, stated, with_ratio
from kcal.tables.stated import require_likely_rates
from kcal.tables.values import read_values

_Y = Column("Y", "number", symbols=("Y", "y"))
_FACTOR = Column("scale", "number")


def read_Y(source: TableLike, reader: Reader, length: float | None) -> tuple[Array, Array]:
    """Sizes in mm and Y. A table against λ needs the `length` that makes size = λ·length."""
    table = reader.open("y_table", source, ("size", "lam", "Y"))
    if any(table.headings[i].quantities == {"friction"} for i in table.free):
        raise InputError(
            f"'{table.path}' holds a specimen's own Y at each friction; give its calibration file instead"
        )
    relative = "lam" in table.options.columns or (
        table.find(SIZE) is None and (table.find(LAM) is not None or (not table.header and bool(length)))
    )
    if relative and not length:
        raise InputError(f"'{table.path}' is against λ; set the dimension length, for which size = λ·length")
    first = LAM if relative else SIZE
    if table.header and table.find(first) is None:
        raise InputError(f"{lacks(table, SIZE)}, or --column lam=NUMBER if it is a ratio such as a/W")
    taken = reader.keep("Y", table, table.take(first, _Y))
    heading = table.headings[taken.source.columns[0].column - 1]
    if relative and "double" in heading.traits:
        reader.warnings.append(
            Caution(
                "whole-crack-length",
                f"'{table.path}' is against 2a/W: length = {length:g} mm must be half the width",
            )
        )
    if relative and length:  # under a/W it is W
        symbol = heading.name.partition("/")[2].strip() or "W"
        used = Used(
            length * (2 if "double" in heading.traits else 1), "if the file is right, change --set length"
        )
        names = [symbol, *(name for name, usual in USUAL.items() if usual == symbol)]
        reader.warnings += against(reader.facts("Y", {symbol: "length"}), dict.fromkeys(names, used))
    sizes = taken[first.role] * (length if relative and length else 1.0)
    require_rising(table, sizes, "size")
    table.require((sizes >= 0) & (taken["Y"] > 0), "the size or Y is not positive; mend the row")
    return sizes, taken["Y"]


def read_scale(source: TableLike, reader: Reader) -> tuple[Array, Array]:
    """Sizes in mm and the factor on the load at each."""
    table = reader.open("scale", source, ("size", "scale"))
    taken = reader.keep("scale", table, table.take(SIZE, _FACTOR))
    require_rising(table, taken["size"], "size")
    table.require(taken["scale"] >= 0, "the factor is negative; mend the row")
    return taken["size"], taken["scale"]


def read_measured(source: TableLike, reader: Reader, block_cycles: float) -> tuple[Array, Array]:
    """Cycles since the first row, and sizes in mm. The table may count blocks instead."""
    table = reader.open("measured", source, ("cycles", "blocks", "size"))
    in_blocks = table.find(BLOCKS) is not None and (
        "blocks" in table.options.columns or table.find(CYCLES) is None
    )
    clock = BLOCKS if in_blocks else CYCLES
    taken = reader.keep("measured", table, table.take(clock, SIZE))
    require_rising(table, taken[clock.role], f"number of {clock.role}")
    cycles = taken[clock.role] * (block_cycles if in_blocks else 1.0)
    return cycles - cycles[0], taken["size"]


def read_rates(source: TableLike, reader: Reader) -> dict[str, Any]:
    """The constants of the table law: a column of rates, and a column of ΔK under each R.

    A table that names no R gives no `R`.
    """
    table = reader.open("rates", source, ("rate", "delta_K"))
    if under := _under_ratios(table):
        places = [(RATE, _rates_beside(table, under)), *((DELTA_K, i) for i in under)]
        taken = table.take_at(places)
    else:
        taken = table.take(RATE, DELTA_K)
    reader.keep("rates", table, taken)
    first_K = taken["delta_K"].reshape(len(table.lines), -1)[:, 0]
    require_likely_rates(table, taken.source.columns[0].column - 1, taken["rate"], first_K)
    headed = (table.headings[column.column - 1].ratio for column in taken.source.columns)
    ratios = (
        [table.headings[i].ratio for i in under] or {R for R in headed if R is not None} or _one_ratio(table)
    )
    facts = with_ratio(reader.facts("rates"))
    if not ratios and (noted := stated(facts, "ratio", "a column of ΔK under each R")) is not None:
        ratios = [noted]
    if ratios:
        reader.warnings += against(facts, {"ratio": Used([*ratios], "mend the note, or the table")})
    upward = slice(None, None, -1 if taken["rate"][0] > taken["rate"][-1] else 1)  # a test may shed its load
    curve = {"rate": taken["rate"][upward], "delta_K": taken["delta_K"][upward].ravel()}
    return curve | ({"R": tuple(ratios)} if ratios else {})


def _under_ratios(table: DataTable) -> list[int]:
    """The columns of ΔK that are headed by an R, from the lowest R up."""
    if "delta_K" in table.options.columns:
        return []
    headings = {i: table.headings[i] for i in table.free}
    named = {i: heading.ratio for i, heading in headings.items() if DELTA_K.rank(heading) is not None}
    bare = {i: heading.ratio for i, heading in headings.items() if not heading.quantities}
    ratios = named if None in named.values() else named | bare
    known = {i: R for i, R in ratios.items() if R is not None}
    return sorted(known, key=known.__getitem__)


def _rates_beside(table: DataTable, under: list[int]) -> int:
    """The one column of rates that serves all the columns of ΔK."""
    others = [i for i in range(table.width) if "rate" in table.headings[i].quantities and i not in under]
    plain = [i for i in others if not table.headings[i].qualifiers]
    if len(under) > 1 and len(plain) == len(under):
        raise InputError(
            f"'{table.path}' has rates of its own at each R; give all the R one column of rates,"
            " or choose one curve with --column rate=NUMBER --column delta_K=NUMBER"
        )
    index = table.find(RATE)
    if index is None and (others or 0 in under or not may_fill(table, 0, RATE)):
        raise lacks(table, RATE)
    return index or 0


def _one_ratio(table: DataTable) -> list[float]:
    """The R in a column of its own, which must be the same on every row."""
    if (index := table.find(RATIO)) is None:
        return []
    ratios = read_values(table, RATIO, index, gaps=False).numbers
    table.require(ratios == ratios[0], "R changes; give one column of rates, and a column of ΔK under each R")
    return [float(ratios[0])]


def read_residual(source: TableLike, reader: Reader) -> residual.Profile:
    """The residual stress across the crack's line."""
    table = reader.open("the residual stress", source, residual.ROLES)
    profile, taken = residual.profile_in(table)
    reader.keep("residual stress", table, taken)
    return profile
