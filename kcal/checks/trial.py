"""One crack length tried under a load, or under the load that gives a target K."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from kcal.analysis.condensed import factors_of, load_up, prepare
from kcal.analysis.geometry import measure, warnings_of
from kcal.analysis.measures import Measures
from kcal.analysis.point import solve_point
from kcal.analysis.refinement import ConvergenceStudy
from kcal.calibration.points import Point, point_of
from kcal.checks.criteria import Check
from kcal.checks.notch import Closure, closure
from kcal.checks.peak import Peak, peak_stress
from kcal.common.cautions import Caution
from kcal.common.process import one_blas_thread
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings

_DOUBLINGS = 30  # a load a billion times the first guess is no answer


@dataclass(frozen=True)
class Trial:
    """A `point` with its `measures`, its notches' `closure` and its `peak` stress, all at `load`.

    `needed` is the load for the target, if any, and `warnings` are about the design. Only some trials
    have the `stability` of the path checked.
    """

    point: Point
    measures: Measures
    closure: Closure
    peak: Peak | None
    warnings: tuple[Caution, ...]
    load: float
    needed: float | None = None
    stability: Check | None = None


def try_out(
    design: Design,
    lam: float,
    frictions: Sequence[float],
    settings: Settings,
    target: float | None,
    at_target: bool,
) -> list[Trial]:
    """A trial for each friction value. With `at_target` it holds at the load needed, or scales to it."""
    trials = []
    for trial in _trials(design, lam, frictions, settings):
        with one_blas_thread():
            needed = None if target is None else _needed(design, trial.point, settings, target)
        final = trial
        if at_target and needed and not trial.point.proportional:
            (final,) = _trials(design, lam, [trial.point.friction], replace(settings, load=needed))
        trials.append(replace(final, needed=needed))
    return trials


def _trials(design: Design, lam: float, frictions: Sequence[float], settings: Settings) -> list[Trial]:
    found: dict[float, tuple[Measures, Closure, Peak | None, tuple[Caution, ...]]] = {}

    def inspect(solved: ConvergenceStudy) -> None:
        geometry, field = solved.fine.geometry, solved.fields[-1]
        measures = measure(geometry, field)
        warnings = tuple(warnings_of(geometry, measures, field, solved.friction))
        found[solved.friction] = (
            measures,
            closure(solved.fine, field.u),
            peak_stress(geometry, field),
            warnings,
        )

    K_per_Y = float(design.K_per_Y(lam, settings.load))
    solutions = solve_point(design, lam, frictions, settings, seen=inspect)
    return [Trial(point_of([s], K_per_Y), *found[s.friction], settings.load) for s in solutions]


def _needed(design: Design, point: Point, settings: Settings, target: float) -> float | None:
    """The load, of the sign of the settings', at which K is `target`; None if there is none."""
    if point.proportional:
        K = point.Y * float(design.K_per_Y(point.lam, settings.load))
        return settings.load * target / K if K else None
    tip = prepare(design, point.lam, replace(settings, density=point.density))

    def excess(doublings: float) -> float:
        here = replace(settings, load=settings.load * 2**doublings)
        return factors_of(load_up(tip, point.friction, here)[0], here).K(design.mode) - target

    step = -math.copysign(1, excess(0))
    for count in range(1, _DOUBLINGS):
        if excess(count * step) * step >= 0:
            return settings.load * 2 ** brentq(excess, (count - 1) * step, count * step, xtol=1e-7)
    return None
