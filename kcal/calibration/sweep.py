"""Computing a grid of points in parallel, and fitting it."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.calibration.cluster import Pool
from kcal.calibration.drawing import draw
from kcal.calibration.fit import Fit, fit_four_terms, fit_surface, measured, misses
from kcal.calibration.model import FORMAT, Calibration, MeshSummary, Range
from kcal.calibration.points import Point, compute, middle
from kcal.calibration.signals import fit_signals, readings_of, signal_doubts
from kcal.calibration.store import Store
from kcal.common.cautions import Caution, gathered
from kcal.common.errors import InputError, KcalError, SolveError
from kcal.common.progress import with_progress
from kcal.common.results import percent
from kcal.common.version import __version__
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings, require_job

# The widest gap between points, for cross-validation to mean something:
_WIDEST_SHARE = 0.25  # of the range
_WIDEST_LAM = 0.1  # of the upper limit of λ
_WIDEST_CORNER = {False: 0.02, True: 0.05}  # the same at a corner, without and with a range of friction
_WIDEST_NEAR = 2.0  # of its distance from a limit of λ

_SLACK = 1e-6  # for the rounding in a gap
_TESTS = 2  # crack lengths that test the fit where the faces change their regime
_ROUNDS = 4  # of further crack lengths where the fit is in doubt
_GOAL = {False: 2e-3, True: 1e-2}  # of the cross-validated error, without and with a range of friction
_POTENTIAL_GOAL = 3e-4


@dataclass(frozen=True)
class Sweep:
    """What to solve, and with what."""

    design: Design
    settings: Settings
    workers: Pool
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


def filled(values: Sequence[float], wide: Callable[[float, float], bool] = lambda a, b: False) -> list[float]:
    """With every gap halved that is `wide`, or too large a share of the range."""
    most = _WIDEST_SHARE * (values[-1] - values[0]) * (1 + _SLACK)

    def after(a: float, b: float) -> list[float]:
        m = middle(a, b)
        return [*after(a, m), *after(m, b)] if a < m < b and (b - a > most or wide(a, b)) else [b]

    return [values[0], *(value for pair in itertools.pairwise(values) for value in after(*pair))]


def _first_grid(
    lams: Sequence[float], frictions: Sequence[float], limits: tuple[float, float]
) -> tuple[list[float], list[float]]:
    """The grid asked for, with what the fit needs besides.

    Cross-validation sees only the points, so none may be far from the next; and near a limit of λ, Y changes
    over the distance to that limit.
    """
    low, high = limits

    def wide(a: float, b: float) -> bool:
        return b - a > min(_WIDEST_LAM * high, _WIDEST_NEAR * min(a - low, high - b)) * (1 + _SLACK)

    return filled(lams, wide), filled(frictions)


def _corners(points: Sequence[Point], frictions: Sequence[float], end: float) -> list[float]:
    """The middle of each wide gap across which rubbing faces change their regime, for Y has a corner there.

    The tip may open, or the faces cease to stick. Over a range of friction the fit's bend follows the latter.
    """
    ranged = len(frictions) > 1
    regime = {p.lam: (p.K_I > 0, ranged or p.faces[1] > 0) for p in points if p.friction == frictions[-1] > 0}
    widest = _WIDEST_CORNER[ranged] * end * (1 + _SLACK)
    gaps = itertools.pairwise(sorted(regime))
    return [middle(a, b) for a, b in gaps if regime[a] != regime[b] and b - a > widest]


def _doubtful(points: Sequence[Point], frictions: Sequence[float]) -> list[float]:
    """The middles of the gaps in which cross-validation is most likely to miss something.

    Those are the gaps across which rubbing faces change their regime at some friction, the most often first.
    """
    regimes: dict[float, list[bool]] = {}
    for p in sorted(points, key=lambda p: (p.lam, p.friction)):
        if p.friction in frictions and p.friction > 0:
            regimes.setdefault(p.lam, []).extend([p.K_I > 0, *(share > 0 for share in p.faces)])
    changes = {
        middle(a, b): np.not_equal(regimes[a], regimes[b]).sum() for a, b in itertools.pairwise(regimes)
    }
    return sorted(sorted(filter(changes.get, changes), key=changes.__getitem__)[-_TESTS:])


def _around_the_worst(points: Sequence[Point], fit: Fit, goal: float) -> list[float]:
    """The middles of the two gaps beside the fit's worst miss, if that is above the `goal`."""
    if fit.worst_lam is None or (fit.cv_error or 0) <= goal:
        return []
    lams = sorted({p.lam for p in points})
    i = lams.index(fit.worst_lam)
    return sorted({middle(*lams[i - 1 : i + 1]), middle(*lams[i : i + 2])} - {*lams})


def _grid(
    points: Sequence[Point], value: Callable[[Point], float] = lambda p: p.Y
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    lam, row = np.unique([p.lam for p in points], return_inverse=True)
    f, column = np.unique([p.friction for p in points], return_inverse=True)
    values = np.full((len(lam), len(f)), np.nan)
    values[row, column] = [value(p) for p in points]
    return lam, f, values


def _noise(points: Sequence[Point]) -> float:
    """Remeshing scatters the points by about a tenth of their estimated error; no form should chase that."""
    return 0.1 * float(np.median([p.Y_error for p in points]))


def _fit(points: Sequence[Point], end: float) -> Fit:
    return fit_surface(*_grid(points), end, _noise(points))


def _signal_fit(points: Sequence[Point], end: float, load: float, name: str) -> Fit:
    grid = _grid(points, lambda point: readings_of(point, load)[name])
    return fit_surface(*grid, end, _noise(points), logarithms=name == "potential")


def _for_the_potential(points: Sequence[Point], end: float) -> list[float]:
    """More λ where its fit is in doubt. A laboratory's rates rest on its slope, so it needs more than Y."""
    if points[0].potential is None:
        return []
    goal = max(_POTENTIAL_GOAL, 5 * _noise(points))
    return _around_the_worst(points, _signal_fit(points, end, 1.0, "potential"), goal)


def _tested(fit: Fit, points: Sequence[Point], unseen: Sequence[Point], end: float) -> Fit:
    """The fit of all points, whose `cv_error` is at least the miss of the old `fit` at the `unseen` ones."""
    new = _fit([*points, *unseen], end)
    lams, frictions, Y = _grid([*points, *unseen])
    worst = np.abs(misses(fit.formula, lams, frictions, Y)).max(axis=1) * np.isin(
        lams, [p.lam for p in unseen]
    )
    miss, lam = float(worst.max()), float(lams[worst.argmax()])
    return replace(new, cv_error=miss, worst_lam=lam) if miss > (new.cv_error or 0) else new


def run(sweep: Sweep, lams: Sequence[float], frictions: Sequence[float]) -> Calibration:
    """Calibrate on the rising grid of `lams` and `frictions`."""
    design, settings, goal = sweep.design, sweep.settings, _GOAL[len(frictions) > 1]
    require_job(len(lams) * len(frictions) * len(settings.ratios), "load ratios, values of λ or of friction")
    end = design.lam_limits[1]
    all_lams, all_frictions = _first_grid(lams, frictions, design.lam_limits)
    points = sweep.points(all_lams, all_frictions)
    while corners := _corners(points, frictions, end):
        points += sweep.points(corners, all_frictions)
    drawn = sweep.workers.run(draw, [(design, lams[len(lams) // 2], settings)])
    fit = _fit(points, end)
    ((_, drawing),) = drawn
    if isinstance(drawing, KcalError):
        raise drawing
    tests = _doubtful(points, all_frictions)
    for _ in range(_ROUNDS):
        if not (tests := tests or _around_the_worst(points, fit, goal) or _for_the_potential(points, end)):
            break
        unseen, tests = sweep.points(tests, all_frictions), []
        fit = _tested(fit, points, unseen, end)
        points += unseen
    asked = [p for p in points if p.lam in lams and p.friction in frictions]
    fits = {name: _signal_fit(points, end, settings.load, name) for name in readings_of(points[0], 1.0)}
    signals = fit_signals(design, asked, fits)
    return Calibration(
        **recorded(design, settings, points, asked),
        range=Range((lams[0], lams[-1]), (frictions[0], frictions[-1])),
        fit=fit,
        four_term_fit=measured(fit_four_terms(*_grid(asked)).formula, *_grid(points)),
        compliance_fit=fits["compliance"],
        signals=signals,
        yield_stress=settings.yield_stress,
        drawing=drawing,
        warnings=(
            *summarised(asked),
            *_doubts(fit, goal),
            *signal_doubts(signals, (lams[0], lams[-1]), frictions[0]),
        ),
    )


def recorded(
    design: Design, settings: Settings, points: Sequence[Point], asked: Sequence[Point]
) -> dict[str, Any]:
    """The fields of a calibration that say what was solved, and how."""
    return {
        "format": FORMAT,
        "kcal_version": __version__,
        "specimen": design.name,
        "dimensions": design.dimensions,
        "model": settings.model,
        "load": settings.load,
        "proportional": all(p.proportional for p in points),
        "gap": settings.gap,
        "face_compliance": settings.face_compliance,
        "mesh": MeshSummary(settings.density, settings.tol, max(p.dofs for p in points)),
        "points": tuple(asked),
        "extra_points": tuple(p for p in points if p not in asked),
        "design_file": design.file,
        "solver": settings.solver,
        "k_from": settings.k_from,
        "loading": design.loading,
    }


def _doubts(fit: Fit, goal: float) -> list[Caution]:
    error = fit.cv_error or fit.max_error
    # More points cannot help a formula that misses those it has.
    remedy = "add values of λ, or narrow the range" if fit.max_error <= goal else "narrow the range of λ or f"
    return [Caution("fit-error", f"the fit may miss by {percent(fit.between)} between points; {remedy}")] * (
        error > goal
    )


def summarised(points: Iterable[Point]) -> list[Caution]:
    """One warning of each kind that the points have."""

    def place(point: Point) -> str:
        shape = f", a/c = {point.aspect:g}" if point.aspect else ""
        return f"λ = {point.lam:g}{shape}, f = {point.friction:g}"

    return gathered((place(point), point.warnings) for point in points)
