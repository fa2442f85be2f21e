"""A growth-rate curve from tables that hold its points already: the rate, and ΔK or K_max."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.numerics import Array
from kcal.lab.diagram import flagged
from kcal.lab.evaluation import Diagram
from kcal.lab.points import Points, flag_texts
from kcal.lab.records import filled_down
from kcal.material.tip import TipCycle
from kcal.tables import RATIO, SIZE, Column, DataTable, Taken
from kcal.tables.choosing import best, lacks
from kcal.tables.columns import DELTA_K, RATE
from kcal.tables.facts import Fact, Used, against, against_scale, stated, with_ratio
from kcal.tables.stated import require_likely_rates, unit_of
from kcal.tables.statements import facts_of

_K_MAX = Column("K_max", "stress intensity", ("K",), ("max",), required=False)
_K_MIN = Column("K_min", "stress intensity", ("K",), ("min",), required=False)
_COLUMNS = (
    RATE,
    DELTA_K.optional(),
    _K_MAX,
    _K_MIN,
    RATIO.optional(),
    SIZE.optional(),
    Column("stress", "stress", qualifiers=("max", ""), required=False),
    Column("specimen", "text", required=False),
    Column("valid", "text", required=False),
)
ROLES = tuple(column.role for column in _COLUMNS)
_YES, _NO = "true yes y 1 valid ok ja wahr так да", "false no n 0 invalid nein falsch ні нет"
_MARKS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_ROUNDING = 0.02  # of K_max, by which the ΔK of a rounded table may miss (1 − R) K_max


def holds_points(table: DataTable) -> bool:
    """Whether a table has a column of rates."""
    return bool(best(table, RATE))


def ready_diagram(
    tables: Sequence[DataTable], mode: str, ratio: float | None, stress: float | None
) -> tuple[Diagram, list[Caution]]:
    """The points of all tables, and warnings. `ratio` and `stress` serve where a table has no such column."""
    parts, sources = [], []
    warnings: list[Caution] = []
    stems = [Path(table.path).stem for table in tables]
    for table, stem in zip(tables, stems, strict=True):
        taken = _take(table)
        facts = with_ratio(facts_of(table, taken))
        K_max, R = _cycles(table, taken, mode, ratio, warnings, facts)
        used = {"ratio": Used(R, "mend the note, or if it is right give that R, or no --ratio")}
        warnings += against(facts, used) + against_scale(facts)
        require_likely_rates(table, taken.source.columns[0].column - 1, taken["rate"], K_max)
        names = filled_down(taken["specimen"], table, "specimen") if "specimen" in taken else [""] * len(R)
        own = table.path if stems.count(stem) > 1 else stem
        names = [f"{name} ({own})" if name and len(tables) > 1 else name or own for name in names]
        size = taken.values.get("size", np.nan)
        stresses = taken.values.get("stress", np.nan if stress is None else stress)
        columns = (np.array(names, object), K_max, R, taken["rate"], size, stresses, _marks(table, taken))
        parts.append(np.broadcast_arrays(*columns))
        sources.append(taken.source)
        warnings += [*taken.warnings, *_on_unit(table)]
    names, K_max, R, rate, size, stresses, marked = map(np.concatenate, zip(*parts, strict=True))
    broken = {"marked": ~marked, "no growth": rate <= 0}
    valid, notes = flagged(broken, "check the columns and their units")
    nominal = None if np.isnan(stresses)[valid].any() else stresses
    tips = TipCycle(K_max, R, np.nan_to_num(size, nan=np.inf), nominal, mode)
    unknown = np.full(len(rate), np.nan)
    points = Points(
        specimen=names,
        cycles=unknown,
        size=size,
        load=unknown,
        ratio=R,
        delta_K=tips.open_range,
        K_max=K_max,
        rate=rate,
        valid=valid,
        fitted=np.zeros(len(rate), bool),
        flags=flag_texts(broken),
    )
    specimen = np.unique(names, return_inverse=True)[1]
    return Diagram(points=points, tips=tips, specimen=specimen, sources=tuple(sources)), warnings + notes


def _take(table: DataTable) -> Taken:
    require_known("column role", [*table.options.columns, *table.options.units], ROLES)
    places = [(column, index) for column in _COLUMNS if (index := table.find(column)) is not None]
    places = [(column, index) for column, index in places if not _may_be_force(table, column, index)]
    roles = {column.role for column, _ in places}
    if "rate" not in roles:
        raise lacks(table, RATE)
    if not roles & {"delta_K", "K_max"}:
        raise InputError(f"{lacks(table, DELTA_K)}, or likewise for K_max")
    taken = table.take_at(places, sought=_COLUMNS, gaps=True)
    if "K_min" in taken and "ratio" not in taken:
        K_max = taken["K_max"] if "K_max" in taken else taken["K_min"] + taken["delta_K"]
        R = np.divide(taken["K_min"], K_max, out=np.full(K_max.size, np.nan), where=K_max > 0)
        taken = replace(taken, values={**taken.values, "ratio": R})
    invalid = ~_marks(table, taken)
    for role in sorted(taken.values.keys() & {"rate", "ratio"}):
        table.require(np.isfinite(taken[role]), f"the {role} is missing; fill it in, or remove the row")
    for role in sorted(roles & {"delta_K", "K_max", "size", "stress"}):
        is_absent = role in ("size", "stress") and np.isnan(taken[role]).all()
        sound = (taken[role] > 0) | invalid | is_absent
        table.require(sound, f"the {role} is missing or not above zero; mend the row, or remove it")
    return taken


def _on_unit(table: DataTable) -> list[Caution]:
    """A warning of rates with no unit, since mm/cycle is as common as kcal's own."""
    if unit_of(table, RATE, best(table, RATE)[0], [RATE.kind]):
        return []
    return [
        Caution(
            "unit-assumed",
            f"'{table.path}': the rate has no unit, and was taken in m/cycle; otherwise give --unit "
            "rate=UNIT",
        )
    ]


def _may_be_force(table: DataTable, column: Column, index: int) -> bool:
    """Whether the stress would come from a plain `load`, which nothing shows to be one."""
    unchosen = column.role == "stress" and "stress" not in table.options.columns
    return unchosen and "force" in table.headings[index].quantities


def _marks(table: DataTable, taken: Taken) -> Array:
    """Which points the table itself calls valid."""
    if "valid" not in taken:
        return np.ones(len(table.lines), bool)
    words = [word.strip().lower() for word in taken["valid"].tolist()]
    known = np.array([word in _MARKS for word in words])
    table.require(known, "its validity is neither yes nor no; mend it, or give --column valid=none")
    return np.array([_MARKS[word] for word in words])


def _ratios(
    table: DataTable, taken: Taken, ratio: float | None, warnings: list[Caution], facts: Sequence[Fact]
) -> Array:
    """R of each point: from its column, the heading of K, the option, ΔK and K_max, or else a note."""
    headed = (table.headings[column.column - 1].ratio for column in taken.source.columns)
    own = taken["ratio"] if "ratio" in taken else next((R for R in headed if R is not None), None)
    if own is not None and ratio is not None and not np.allclose(own, ratio, atol=_ROUNDING):
        warnings.append(Caution("ratio-overridden", f"'{table.path}': its own R was taken, not --ratio"))
    if (R := ratio if own is None else own) is not None:
        return np.broadcast_to(R, len(table.lines))
    cause = "has no column of R; give minimum over maximum load with --ratio"
    if "delta_K" in taken and "K_max" in taken:
        known = taken["K_max"] > 0
        R = 1 - np.divide(taken["delta_K"], taken["K_max"], out=np.ones(known.size), where=known)
        if R.any():
            return np.nan_to_num(R)
        cause = "has ΔK = K_max, which E647 gives at any R up to 0; give --ratio"
    if (noted := stated(facts, "ratio", "--ratio R")) is None:
        raise InputError(f"'{table.path}' {cause}")
    return np.full(len(table.lines), noted)


def _cycles(
    table: DataTable,
    taken: Taken,
    mode: str,
    ratio: float | None,
    warnings: list[Caution],
    facts: Sequence[Fact],
) -> tuple[Array, Array]:
    """K_max and R of each point."""
    R = _ratios(table, taken, ratio, warnings, facts)
    table.require(R < 1, "R is not below 1; it is minimum over maximum load")
    if mode != "I":
        table.require(R >= -1 - _ROUNDING, "R is below −1; in shear take the larger magnitude as the maximum")
    if "K_max" not in taken:
        if mode == "I" and R.min() < 0:
            column = next(column.column for column in taken.source.columns if column.role == "delta_K")
            warnings.append(
                Caution(
                    "range-assumed",
                    f"'{table.path}': at R < 0 its ΔK was taken as the whole range (1 − R) K_max; if it is "
                    f"only the tensile part, as in ASTM E647, give --column K_max={column}",
                )
            )
        return taken["delta_K"] / (1 - R), R
    K_max = taken["K_max"]
    if "delta_K" in taken:
        ranges = (K_max * (1 - R), TipCycle(K_max, R, mode=mode).open_range)
        misses = np.abs(np.subtract(ranges, taken["delta_K"])).min(axis=0) > _ROUNDING * np.abs(K_max)
        table.require(~misses, "ΔK is not (1 − R) K_max; check R, or leave one out with --column ROLE=none")
    return K_max, R
