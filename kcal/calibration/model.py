"""A calibration: its points, its fit, and K(size, load) inside its range. Using one needs no mesher."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from kcal.calibration.agreement import agreement
from kcal.calibration.drawing import Drawing, SolidDrawing
from kcal.calibration.fit import Fit, error_scale
from kcal.calibration.loops import range_table
from kcal.calibration.points import Point
from kcal.calibration.signals import Signal, inverted, sampled, signal_blocks, slope, why_no_inverse
from kcal.calibration.strips import strip_table
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.results import HIDDEN, Block, FrozenMap, Result, Table, percent
from kcal.common.units import bare_unit, quantity
from kcal.specimen.description import definition
from kcal.specimen.design import Design
from kcal.specimen.format import DesignFile
from kcal.specimen.modes import impurity, not_pure

FORMAT = 1
_COMPARABLE = 0.2  # a simple form that misses by more says nothing of Y
_SLACK = 1e-9  # of λ and f, for the rounding in size/length


@dataclass(frozen=True)
class Range:
    """Where a calibration holds."""

    lam: tuple[float, float]
    friction: tuple[float, float]


@dataclass(frozen=True)
class MeshSummary:
    """The density asked for, the tolerance if any, and the most unknowns that a point took."""

    density: float
    tol: float | None
    dofs: int


@dataclass(frozen=True)
class Calibration(Result):
    """Y(λ, f) of one specimen. Its fields are those of `calibration.json`.

    `points` are the ones asked for; `extra_points` were added to pin the fit down between them.
    Unless `proportional`, Y holds only at `load`. It is that of one `loading`; `under` gives any others.
    """

    format: int
    kcal_version: str
    specimen: str
    dimensions: Mapping[str, float]
    model: str
    load: float
    proportional: bool
    gap: float
    face_compliance: float
    mesh: MeshSummary
    range: Range
    fit: Fit
    four_term_fit: Fit | None
    compliance_fit: Fit
    points: tuple[Point, ...]
    extra_points: tuple[Point, ...]
    design_file: DesignFile
    drawing: SolidDrawing | Drawing
    solver: str = "fast"
    k_from: str = "energy"
    loading: str | None = None
    other_loadings: tuple["Calibration", ...] = ()
    signals: Mapping[str, Signal] = field(default_factory=dict)
    """The potential, each gauge and the compliance."""
    yield_stress: float | None = None
    """That of the points' yielded strips, in MPa."""
    files: tuple[str, ...] = field(default=(), compare=False, metadata=HIDDEN)
    corrections: tuple[Caution, ...] = field(default=(), compare=False, metadata=HIDDEN)
    """Those of its warnings that say what was wrong in its file, and was mended as it was read."""

    errors_are_of = "the largest Y at the same λ"  # what its errors are shares of

    @cached_property
    def design(self) -> Design:
        """The specimen, without its outline: for kcal's own use, and no part of the public interface."""
        return Design(self.specimen, self.design_file, Path(), self.dimensions)

    def design_at(self, point: Point) -> Design:
        """The same with the crack's shape at one of its points."""
        shape = {} if point.aspect is None else {"aspect": point.aspect}
        return replace(self.design, dimensions=FrozenMap({**self.dimensions, **shape}))

    def each_loading(self) -> tuple["Calibration", ...]:
        """The calibration under each of its loadings alone."""
        return (replace(self, other_loadings=()), *self.other_loadings) if self.other_loadings else (self,)

    def under(self, loading: str | None) -> "Calibration":
        """The calibration under that loading alone, or under its first."""
        named = {each.loading: each for each in self.each_loading()}
        if loading not in (None, *named):
            require_known("loading", [str(loading)], self.design_file.loadings or [str(loading)])
            if self.loading is None:
                raise InputError(f"this specimen has one loading only; leave out the loading '{loading}'")
            known = ",".join(map(str, named))
            raise InputError(
                f"the calibration holds only {known}; calibrate with --loading {known},{loading}"
            )
        return named[loading or self.loading]

    @property
    def mode(self) -> str:
        """The mode that Y describes: I, II or III."""
        return self.design_file.Y.mode

    @property
    def mode_c(self) -> str:
        """That at the end of c of a curved front."""
        return self.design_file.Y.mode_c or self.mode

    @property
    def load_kind(self) -> str:
        """What the load is: force (N), torque (N·m) or stress (MPa)."""
        return self.design_file.Y.load_kind

    @property
    def size_name(self) -> str:
        """The symbol of the crack's size."""
        return self.design_file.Y.size

    @cached_property
    def length(self) -> float:
        """Size over λ, in mm."""
        return self.design.length

    @property
    def lam_range(self) -> tuple[float, float]:
        """The least and the greatest λ."""
        return self.range.lam

    @property
    def size_range(self) -> tuple[float, float]:
        """The same as sizes, in mm."""
        return self.range.lam[0] * self.length, self.range.lam[1] * self.length

    @property
    def friction_range(self) -> tuple[float, float]:
        """The least and the greatest friction coefficient."""
        return self.range.friction

    @property
    def fixed_load(self) -> float | None:
        """The only load at which it holds, or None if K is proportional to the load."""
        return None if self.proportional else self.load

    @property
    def fits(self) -> dict[str, Fit]:
        """The formula of each thing that it gives, by its symbol."""
        return {"Y": self.fit}

    @property
    def compared(self) -> list[tuple[Point, float]]:
        """Each point at which the design's own reference formula holds and is above zero, with that Y."""
        pairs = (
            (point, float(self.design_at(point).reference(point.lam, point.friction)))
            for point in self.points
        )
        return [(point, Y) for point, Y in pairs if Y > 0]

    @property
    def ok(self) -> bool:
        """False if a tolerance was asked for and some point did not reach it."""
        return all(point.converged for each in self.each_loading() for point in each.points)

    def Y(self, lam: Any, friction: float | None = None) -> Any:
        """Y at one λ or an array of them. `friction` may be left out where only one was calibrated."""
        return self.fit(self._inside(lam), self.checked_friction(friction))

    def Y_absolute_error(self, lam: Any, friction: float | None = None) -> Any:
        """The estimated error of `Y`, in its own units: that of the mesh plus that of the fit."""
        lam, f = self._inside(lam), self.checked_friction(friction)
        rows = by_lam(self.points + self.extra_points)
        levels = list(rows)
        mesh = [np.interp(f, [p.friction for p in r], [p.Y * p.Y_error for p in r]) for r in rows.values()]
        tops = np.array([max(p.Y for p in row) for row in rows.values()])
        largest = np.interp(lam, levels, error_scale(tops))
        return np.interp(lam, levels, mesh) + largest * self.fit.between

    Y_error = Y_absolute_error
    """The same. The `Y_error` of a point or of a `Solution` differs from it, in being relative."""

    @property
    def error(self) -> float:
        """The largest `Y_absolute_error` at the points, over the largest Y at the same λ."""
        tops = {lam: max(p.Y for p in row) for lam, row in by_lam(self.points).items()}
        return max(
            (float(self.Y_error(p.lam, p.friction)) / tops[p.lam] for p in self.points if p.Y), default=0.0
        )

    def K(self, size: Any, load: Any, friction: float | None = None) -> Any:
        """K in MPa√m, in the specimen's mode, at a crack `size` in mm and a `load` in its bare unit."""
        lam, K_per_Y = self._loaded(size, load)
        return self.Y(lam, friction) * K_per_Y

    def _loaded(self, size: Any, load: Any) -> tuple[Any, Any]:
        """λ and K/Y, under a load at which the calibration holds."""
        size, load = numbers(size, "length", "size"), numbers(load, self.load_kind, "load")
        made_at = f"{self.load:g} {bare_unit(self.load_kind)}"
        if not (self.proportional or np.allclose(load, self.load, rtol=1e-6, atol=0)):
            raise InputError(
                f"this calibration has a gap or a steady load, and holds only at {made_at}; "
                "calibrate again with --load at the load that you need"
            )
        if np.any(load * self.load < 0):
            raise InputError(f"this calibration was made at {made_at}; give a load of that sign")
        lam = size / self.length
        return lam, self.design.K_per_Y(lam, load)

    def compliance(self, lam: Any, friction: float | None = None) -> Any:
        """Displacement over load, in mm/N, rad/(N·m) or mm/MPa."""
        return self.compliance_fit(self._inside(lam), self.checked_friction(friction))

    def lam_from_compliance(self, compliance: Any, friction: float | None = None) -> Any:
        """The λ at which the specimen has this compliance: the inverse of `compliance`."""
        return self.lam_from_signal("compliance", compliance, friction)

    def signal(self, name: str, lam: Any, friction: float | None = None) -> Any:
        """What "potential", "compliance" or a gauge reads at λ, in the unit that `signals` gives."""
        return self._fit_of(name)(self._inside(lam), self.checked_friction(friction))

    def sensitivity(self, name: str, lam: Any, friction: float | None = None) -> Any:
        """The change of that signal per mm of the crack's size."""
        if self.range.lam[0] == self.range.lam[1]:
            raise InputError("a sensitivity needs a range of λ, and this calibration has one; calibrate more")
        return slope(self._fit_of(name), self._inside(lam), self.checked_friction(friction)) / self.length

    def lam_from_signal(self, name: str, reading: Any, friction: float | None = None) -> Any:
        """The λ at which that signal has this reading: the inverse of `signal`."""
        fit, f = self._fit_of(name), self.checked_friction(friction)
        if reason := why_no_inverse(name, fit, self.range.lam, f):
            raise InputError(reason)
        lam, curve = sampled(fit, self.range.lam, f)
        found, inside = inverted(reading := np.asarray(reading, dtype=float), lam, curve)
        if not inside.all():
            raise InputError(
                f"the {name} {reading[~inside].flat[0]:g} is outside the calibration's "
                f"{curve[0]:.5g} to {curve[-1]:.5g}; check its unit and E, or calibrate a wider range of λ"
            )
        return found

    def _fit_of(self, name: str) -> Fit:
        if name == "compliance":
            return self.compliance_fit
        if not self.signals:
            raise InputError(f"this calibration holds no fit of '{name}'; calibrate again")
        require_known("signal", [name], self.signals)
        return self.signals[name].fit

    def holds(self) -> str:
        """The range of the cracks in words."""
        aspect = self.points[0].aspect
        return span("λ", *self.range.lam) + (f", a/c = {aspect:g}" if aspect else "")

    def _inside(self, lam: Any) -> Any:
        lam, (low, high) = numbers(lam, "number", "λ"), self.range.lam
        inside = (lam >= low - _SLACK) & (lam <= high + _SLACK)
        if not inside.all():
            raise InputError(
                f"λ = {lam[~inside].flat[0]:g} is outside the calibration's range, {low:g} to {high:g} "
                f"({self.size_name} from {self.size_range[0]:g} to {self.size_range[1]:g} mm); "
                "calibrate a wider one"
            )
        return lam

    def checked_friction(self, friction: float | None) -> float:
        """The coefficient, refused if it is out of range or, where there is a choice, missing."""
        low, high = self.range.friction
        if friction is None and low < high:
            raise InputError(
                f"this calibration depends on friction; give a coefficient from {low:g} to {high:g}"
            )
        value = low if friction is None else quantity(friction, "number", "friction")
        if not low - _SLACK <= value <= high + _SLACK:
            raise InputError(
                f"friction {value:g} is outside the calibration's range, {low:g} to {high:g}; "
                "calibrate a wider one"
            )
        return value

    def blocks(self) -> list[Block]:
        """The table of Y, and the formulas ready to copy."""
        blocks = [
            block
            for each in self.each_loading()
            for block in (*each._own_blocks(), *agreement(each.design, each.points, each.compared, each.load))
        ]
        return blocks + (["Wrote " + ", ".join(self.files)] if self.files else [])

    def _own_blocks(self) -> list[Block]:
        frictions = sorted({p.friction for p in self.points})
        header = ["λ", *(f"Y, f = {f:g}" for f in frictions), "error, ±"]
        rows, impure = by_lam(self.points), not_pure(self.mode, other_modes(self.mode, self.points))
        cells = [
            [f"{lam:g}", *(f"{p.Y:.4f}" for p in row), f"{max(p.Y * p.Y_error for p in row):.4f}"]
            + [percent(other_modes(self.mode, row))] * len(impure)
            for lam, row in rows.items()
        ]
        holds = f"{self.holds()}, {span('f', *self.range.friction)}"
        misses = f"within {percent(self.fit.max_error)} at the points"
        if self.fit.cv_error is not None:
            misses += f" and {percent(self.fit.between)} between them"
        blocks: list[Block] = [
            f"{self.specimen}, {self.loading or self.model}: {definition(self.design)}",
            Table(header + ["other modes"] * len(impure), cells),
            *impure,
            *([range_table(rows, frictions)] if self.points[0].loops else []),
            f"Fit for {holds}; {misses}:\n  Y = {self.fit.formula}",
        ]
        if simple := comparison(self):
            miss = percent(simple.max_error)
            blocks.append(f"Four-term form, for comparison; within {miss}:\n  Y = {simple.formula}")
        blocks += signal_blocks(self.signals, self.range.lam, frictions[0])
        if self.yield_stress:
            blocks += [f"The yielded strip at {self.yield_stress:g} MPa:", strip_table(self, rows)]
        return blocks


def comparison(calibration: Calibration) -> Fit | None:
    """The four-term form, if there is a range of friction for it to describe and it roughly does."""
    least, most = calibration.range.friction
    simple = calibration.four_term_fit
    return simple if simple and least < most and simple.max_error <= _COMPARABLE else None


def other_modes(mode: str, points: Iterable[Point]) -> float:
    """The largest `impurity` of the points that have a Y."""
    return max((impurity(mode, p.K_I, p.K_II, p.K_III) for p in points if p.Y > 0), default=0.0)


def span(name: str, least: float, most: float) -> str:
    """A range such as `0 ≤ f ≤ 1`, or its one value."""
    return f"{least:g} ≤ {name} ≤ {most:g}" if least < most else f"{name} = {least:g}"


def by_lam(points: tuple[Point, ...]) -> dict[float, list[Point]]:
    """The points at each λ, both rising."""
    ordered = sorted(points, key=lambda p: (p.lam, p.friction))
    return {lam: list(row) for lam, row in itertools.groupby(ordered, key=lambda p: p.lam)}


def numbers(value: Any, kind: str, name: str) -> np.ndarray:
    """A number, an array of them, or text with a unit."""
    return np.asarray(quantity(value, kind, name) if isinstance(value, str) else value, dtype=float)
