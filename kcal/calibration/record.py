"""What `calibration.json` holds, and what can be read from that without a formula."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from kcal.calibration.domain import Range, span
from kcal.calibration.drawing import Drawing, SolidDrawing
from kcal.calibration.family import Family
from kcal.calibration.fit import Fit
from kcal.calibration.points import Point
from kcal.calibration.signals import Signal
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.results import HIDDEN, Result
from kcal.specimen.design import Design
from kcal.specimen.expressions import names
from kcal.specimen.format import DesignFile

FORMAT = 1


@dataclass(frozen=True)
class MeshSummary:
    """The density asked for, the tolerance if any, and the most unknowns that a point took."""

    density: float
    tol: float | None
    dofs: int


@dataclass(frozen=True)
class CalibrationRecord(Result):
    """The specimen, how it was solved, its points and its fits."""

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
    other_loadings: tuple[Self, ...] = ()
    signals: Mapping[str, Signal] = field(default_factory=dict)
    """The potential, each gauge and the compliance."""
    yield_stress: float | None = None
    """That of the points' strip-yield zones, in MPa."""
    fit_c: Fit | None = None
    """Y at the surface point of a curved front, over dimensions."""
    outputs: Mapping[str, Fit] = field(default_factory=dict)
    """Y_I, Y_II, Y_III and Y_T, over dimensions."""
    following: tuple[str, ...] = ()
    """The dimensions that follow the variables, by the formulas that are their defaults."""
    files: tuple[str, ...] = field(default=(), compare=False, metadata=HIDDEN)
    corrections: tuple[Caution, ...] = field(default=(), compare=False, metadata=HIDDEN)
    """Those of its warnings that say what was wrong in its file, and was mended as it was read."""

    @cached_property
    def design(self) -> Design:
        """The specimen, without its outline: for kcal's own use, and no part of the public interface."""
        return Design(self.specimen, self.design_file, Path(), self.dimensions)

    @cached_property
    def family(self) -> Family:
        """The same at any values of the variables."""
        return Family(self.design, self.following)

    def design_at(self, point: Point) -> Design:
        """The same at one of its points."""
        return self.family.member(point.at)

    def each_loading(self) -> tuple[Self, ...]:
        """The calibration under each of its loadings alone."""
        return (replace(self, other_loadings=()), *self.other_loadings) if self.other_loadings else (self,)

    def under(self, loading: str | None) -> Self:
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
        """That at the surface point of a curved front."""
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
        """Size over λ, in mm. It is refused if it depends on a variable."""
        if varied := self._sizing:
            raise InputError(f"the crack's size at a λ depends on {varied[0]}; K takes a size with its value")
        return self.design.length

    @property
    def _sizing(self) -> list[str]:
        return sorted(names(self.design_file.Y.length, self.family.scope({})) & self.range.over.keys())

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
    def aspect_range(self) -> tuple[float, float] | None:
        """The least and the greatest a/c, if that is a variable."""
        return self.range.aspect

    @property
    def longest(self) -> float | None:
        """The greatest c in mm, if the range ends there before it does at the greatest λ and least aspect."""
        return self.range.longest * self.length if self.range.longest and self._is_cut else None

    @property
    def _is_cut(self) -> bool:
        return bool(
            self.range.aspect and self.range.least_aspect(self.range.lam[1]) > 1.001 * self.range.aspect[0]
        )

    @property
    def fixed_load(self) -> float | None:
        """The only load at which it holds, or None if K is proportional to the load."""
        return None if self.proportional else self.load

    @property
    def fits(self) -> dict[str, Fit]:
        """The formula of Y, and any of Y_c, by its symbol. `outputs` has the others."""
        return {"Y": self.fit, "Y_c": self.fit_c} if self.fit_c else {"Y": self.fit}

    @property
    def compared(self) -> list[tuple[Point, float]]:
        """Each point at which the design's own reference formula holds and is above zero, with that Y."""
        pairs = ((p, float(self.design_at(p).reference(p.lam, p.friction))) for p in self.points)
        return [(point, Y) for point, Y in pairs if Y > 1e-9]

    @property
    def ok(self) -> bool:
        """False if a tolerance was asked for and some point did not reach it."""
        return all(point.converged for each in self.each_loading() for point in each.points)

    def holds(self) -> str:
        """The range of the cracks in words."""
        bounds, aspect = self.range, self.points[0].aspect
        spans = [span("λ", *bounds.lam), *(span(bounds.label(name), *x) for name, x in bounds.over.items())]
        if aspect and len({point.aspect for point in self.points}) == 1:
            spans.append(span("a/c", aspect, aspect))
        if self._is_cut:
            spans.append(f"λ c/a ≤ {bounds.longest:.4g}" if self._sizing else f"c ≤ {self.longest:.4g} mm")
        return ", ".join(spans)
