"""Computing a grid of points in parallel, and fitting it."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from kcal.calibration.drawing import draw
from kcal.calibration.fit import Fit, fit_four_terms, fit_surface
from kcal.calibration.model import FORMAT, Calibration, MeshSummary, Range
from kcal.calibration.points import Point, compute, middle
from kcal.calibration.store import Store
from kcal.common.errors import InputError, KcalError, SolveError
from kcal.common.progress import with_progress
from kcal.common.version import __version__
from kcal.common.workers import Workers
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings

_LEAST_VALUES = 5  # across a range, for cross-validation to mean something
_GOAL = {False: 2e-3, True: 1e-2}  # of the cross-validated error, without and with a range of friction


@dataclass(frozen=True)
class Sweep:
    """What to solve, and with what."""

    design: Design
    settings: Settings
    workers: Workers
    store: Store
    progress: bool = False

    def points(self, lams: Sequence[float], frictions: Sequence[float]) -> list[Point]:
        """The grid's points, and those that its bends need. What finishes is kept, even if others fail."""
        kept = {lam: {p.friction: p for p in self.store.read(lam)} for lam in lams}
        missing = [lam for lam in lams if not kept[lam].keys() >= set(frictions)]
        arriving = self.workers.run(
            compute, [(self.design, lam, frictions, self.settings) for lam in missing]
        )
        failures: dict[float, KcalError] = {}
        for index, result in with_progress(arriving, len(missing), "crack lengths", self.progress):
            lam = missing[index]
            if isinstance(result, InputError):
                raise result
            if isinstance(result, KcalError):
                failures[lam] = result
            else:
                kept[lam] |= {point.friction: point for point in result}
                self.store.write(lam, kept[lam].values())
        if failures:
            rest = "; the other points are kept, so the same command resumes" if self.store.folder else ""
            where = ", ".join(f"{lam:g}" for lam in sorted(failures))
            raise SolveError(f"λ = {where} failed: {failures[min(failures)]}{rest}")
        wanted = {*frictions, *itertools.starmap(middle, itertools.pairwise(frictions))}
        return [point for lam in lams for f, point in sorted(kept[lam].items()) if f in wanted]


def _filled(values: Sequence[float]) -> list[float]:
    """With the widest gaps halved until there are enough values."""
    values = list(values)
    while 1 < len(values) < _LEAST_VALUES:
        i = int(np.diff(values).round(12).argmax())
        values.insert(i + 1, middle(values[i], values[i + 1]))
    return values


def _first_grid(lams: Sequence[float], frictions: Sequence[float]) -> tuple[list[float], list[float]]:
    """The grid asked for, with what the fit needs besides.

    Friction changes the regime of the faces near the ends of the range, just where cross-validation
    is blind, so the two end intervals are halved.
    """
    ends = [middle(*lams[:2]), middle(*lams[-2:])] if len(lams) > 1 and len(frictions) > 1 else []
    return _filled(sorted({*lams, *ends})), _filled(frictions)


def _grid(points: Sequence[Point], name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    lam, row = np.unique([p.lam for p in points], return_inverse=True)
    f, column = np.unique([p.friction for p in points], return_inverse=True)
    values = np.full((len(lam), len(f)), np.nan)
    values[row, column] = [getattr(p, name) for p in points]
    return lam, f, values


def _fit(points: Sequence[Point], name: str, end: float) -> Fit:
    # Remeshing scatters the points by about a tenth of their estimated error; no form should chase that.
    noise = 0.1 * float(np.median([p.Y_error for p in points]))
    return fit_surface(*_grid(points, name), end, noise)


def run(sweep: Sweep, lams: Sequence[float], frictions: Sequence[float]) -> Calibration:
    """Calibrate on the rising grid of `lams` and `frictions`."""
    design, settings, goal = sweep.design, sweep.settings, _GOAL[len(frictions) > 1]
    end = design.lam_limits[1]
    all_lams, all_frictions = _first_grid(lams, frictions)
    points = sweep.points(all_lams, all_frictions)
    drawn = sweep.workers.run(draw, [(design, lams[len(lams) // 2], settings)])
    fit = _fit(points, "Y", end)
    ((_, drawing),) = drawn
    if isinstance(drawing, KcalError):
        raise drawing
    if fit.worst_lam is not None and (fit.cv_error or 0) > goal:
        i = all_lams.index(fit.worst_lam)
        points += sweep.points(
            [middle(*all_lams[i - 1 : i + 1]), middle(*all_lams[i : i + 2])], all_frictions
        )
        fit = _fit(points, "Y", end)
    asked = [p for p in points if p.lam in lams and p.friction in frictions]
    return Calibration(
        format=FORMAT,
        kcal_version=__version__,
        specimen=design.name,
        dimensions=design.dimensions,
        model=settings.model,
        load=settings.load,
        proportional=all(p.proportional for p in points),
        gap=settings.gap,
        face_compliance=settings.face_compliance,
        mesh=MeshSummary(settings.density, settings.tol, max(p.dofs for p in points)),
        range=Range((lams[0], lams[-1]), (frictions[0], frictions[-1])),
        fit=fit,
        four_term_fit=fit_four_terms(*_grid(asked, "Y")),
        compliance_fit=_fit(points, "compliance", end),
        points=tuple(asked),
        extra_points=tuple(p for p in points if p not in asked),
        design_file=design.file,
        drawing=drawing,
        warnings=(*_summarised(asked), *_doubts(fit, goal)),
    )


def _doubts(fit: Fit, goal: float) -> list[str]:
    error = fit.cv_error or fit.max_error
    return [f"the fit may miss by {error:.2%} between points; add values of λ, or narrow the range"] * (
        error > goal
    )


def _summarised(points: Iterable[Point]) -> list[str]:
    """One line for each kind of warning: the one with the largest figure, and how many points share it."""
    number = re.compile(r"\d+\.?\d*(?:e[-+]?\d+)?")
    kinds: dict[str, list[tuple[list[float], str]]] = {}
    for point in points:
        for text in point.warnings:
            where = "" if "λ =" in text else f" (λ = {point.lam:g}, f = {point.friction:g})"
            kinds.setdefault(number.sub("", text), []).append(
                ([*map(float, number.findall(text))], text + where)
            )
    return [
        max(cases)[1] + (f"; likewise at {len(cases) - 1} more" if len(cases) > 1 else "")
        for cases in kinds.values()
    ]
