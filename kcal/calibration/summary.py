"""A calibration in words and tables."""

import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

from kcal.calibration.accuracy import every_fit
from kcal.calibration.domain import span
from kcal.calibration.fit import Fit, scale_of_ends
from kcal.calibration.loops import range_table
from kcal.calibration.outputs import mesh_errors_of, outputs_of
from kcal.calibration.points import Point, by_lam
from kcal.calibration.record import CalibrationRecord
from kcal.calibration.signals import signal_blocks
from kcal.calibration.strips import strip_table
from kcal.common.results import Block, Table, percent
from kcal.specimen.description import definition
from kcal.specimen.design import declared
from kcal.specimen.modes import impurity, not_pure
from kcal.specimen.newman_raju import SOURCE, newman_raju

_COMPARABLE = 0.2  # a simple form that misses by more says nothing of Y


def summary(c: CalibrationRecord) -> list[Block]:
    """The table of Y and the formulas ready to copy, under one loading."""
    heading = f"{c.specimen}, {c.loading or c.model}: {definition(c.design)}"
    blocks: list[Block] = ["\n".join([heading, *textwrap.wrap(" ".join(meanings(c)), 110)])]
    blocks += [_list(c)] if c.range.over else _grid(c)
    lines = [f"Fit for {c.holds()}, {span('f', *c.range.friction)}:"]
    for name, formula in formulas(c).items():
        fit = every_fit(c)[name]
        between = "" if fit.cv_error is None else f" and {percent(fit.between)} between them"
        lines.append(f"  {name} = {formula}")
        lines += (
            [f"    within {percent(fit.max_error)} at the points{between}"] if formula == fit.formula else []
        )
    blocks.append("\n".join(lines))
    if simple := comparison(c):
        blocks.append(
            f"Four-term form, for comparison; within {percent(simple.max_error)}:\n  Y = {simple.formula}"
        )
    blocks += signal_blocks(c.signals, c.range.lam, c.range.friction[0])
    if c.yield_stress:
        blocks += [f"The strip-yield zone at {c.yield_stress:g} MPa:", strip_table(c, by_lam(c.points))]
    return [*blocks, *agreement(c, c.compared)]


def formulas(c: CalibrationRecord) -> dict[str, str]:
    """That of each output. The specimen's own mode is given by Y, where it only repeats that."""
    same = {c.fit.formula: "Y", f"-({c.fit.formula})": "-Y"}
    return {
        name: same.get(fit.formula, fit.formula) if name == f"Y_{c.mode}" else fit.formula
        for name, fit in every_fit(c).items()
    }


def distinct(c: CalibrationRecord) -> list[str]:
    """The outputs that do not merely repeat Y."""
    return [name for name, formula in formulas(c).items() if formula != "Y"]


def meanings(c: CalibrationRecord) -> list[str]:
    """What the outputs besides Y stand for."""
    lines = []
    if c.points[0].Y_c is not None:
        lines.append(
            f"Y is at the deepest point, the end of a. Y_c is the same of K_{c.mode_c} at the surface point, "
            "the end of c, and aspect = a/c."
        )
    if c.outputs:
        absent = " = ".join(name for name in c.outputs if name not in every_fit(c))
        zero = f"; {absent} = 0" if absent else ""
        lines.append(f"Y_I, Y_II and Y_III are Y of each mode, with its sign{zero}.")
    if "Y_T" in c.outputs:
        lines.append(f"Y_T is the same of T √(π{c.size_name}).")
    if any(declared(c.design_file)[name].kind == "angle" for name in c.range.over):
        lines.append("Angles are in degrees, also in cos and sin.")
    return lines


def _grid(c: CalibrationRecord) -> list[Block]:
    """A row for each λ, and a column for each friction value."""
    frictions, rows, impure = sorted({p.friction for p in c.points}), by_lam(c.points), impurity_of(c)
    header = ["λ", *(f"Y, f = {f:g}" for f in frictions), "error, ±", *(["other modes"] if impure else [])]
    cells = [
        [f"{lam:g}", *(f"{p.Y:.4f}" for p in row), f"{max(p.Y * p.Y_error for p in row):.4f}"]
        + ([percent(other_modes(c.mode, row))] if impure else [])
        for lam, row in rows.items()
    ]
    return [Table(header, cells), *impure, *([range_table(rows, frictions)] if c.points[0].loops else [])]


def _list(c: CalibrationRecord) -> Table:
    """A row for each point, and a column for each output."""
    points = sorted(c.points, key=lambda p: (*p.at.values(), p.lam, p.friction))
    found = outputs_of(points, c.family, c.load)
    places = {c.range.label(name): [p.at[name] for p in points] for name in c.range.over}
    places["λ"] = [p.lam for p in points]
    if c.range.friction[0] < c.range.friction[1]:
        places["f"] = [p.friction for p in points]
    errors = {"Y": np.array([p.Y * p.Y_error for p in points]), **mesh_errors_of(points, c.family, c.load)}
    values = {name: [*found[name]] for name in distinct(c)}
    values |= {f"error of {name}, ±": [*own] for name, own in errors.items() if name in values}
    for i, loop in enumerate(points[0].loops):
        values[f"ΔY, R = {loop.ratio:g}"] = [p.loops[i].peak - p.loops[i].trough for p in points]
    columns = [[f"{x:g}" for x in own] for own in places.values()]
    columns += [[f"{round(x, 4) + 0.0:.4f}" for x in own] for own in values.values()]
    return Table([*places, *values], list(zip(*columns, strict=True)))


def comparison(c: CalibrationRecord) -> Fit | None:
    """The four-term form, if there is a range of friction for it to describe and it roughly does."""
    (least, most), simple = c.range.friction, c.four_term_fit
    return simple if simple and least < most and simple.max_error <= _COMPARABLE else None


def other_modes(mode: str, points: Iterable[Point]) -> float:
    """The largest `impurity` of the points that have a Y."""
    return max((impurity(mode, p.K_I, p.K_II, p.K_III) for p in points if p.Y > 0), default=0.0)


def impurity_of(c: CalibrationRecord) -> list[str]:
    """A sentence on the other modes, if they matter and have no formulas to show it."""
    return [] if c.outputs else not_pure(c.mode, other_modes(c.mode, c.points))


def agreement(c: CalibrationRecord, compared: Sequence[tuple[Point, float]] = ()) -> list[str]:
    """How far the points lie from Newman and Raju's equations, and those `compared` from their own."""
    lines = []
    if (own := c.design_file.reference) and compared:
        miss = percent(max(abs(point.Y / Y - 1) for point, Y in compared))
        lines.append(f"The points lie within {miss} of {own.source}")
    theirs = np.array([newman_raju(c.design_at(p), p.lam, p.aspect) for p in c.points])
    if c.load > 0 and (inside := np.isfinite(theirs[:, 0])).any():
        found = np.array([(p.Y, p.Y_c) for p in c.points])[inside].T
        misses = (np.maximum(theirs[inside].T, 0) - found) / scale_of_ends(found)
        at_a, at_c = (f"{100 * row.min():+.1f} to {100 * row.max():+.1f} %" for row in misses)
        count = f"{inside.sum()} of the {len(c.points)} points"
        lines.append(f"{SOURCE} differ by {at_a} in Y and by {at_c} in Y_c; {count} are in their range")
    return lines
