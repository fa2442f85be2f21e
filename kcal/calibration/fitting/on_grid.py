"""The fit of a calibration in λ and f alone, and the further crack lengths that it needs."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from kcal.calibration.domain import Place, range_of_points
from kcal.calibration.fit import Fit, fit_doubt, fit_four_terms, fit_surface, measured, misses
from kcal.calibration.points import Point, middle
from kcal.calibration.signals import fit_signals, readings_of, signal_doubts
from kcal.common.cautions import Caution
from kcal.specimen.design import Design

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


@dataclass(frozen=True, eq=False)
class OnGrid:
    """The formula through the `points` of one loading, solved at `frictions`, after `rounds` of tests."""

    design: Design
    load: float
    points: Sequence[Point]
    frictions: Sequence[float]
    tested: Fit | None = None
    rounds: int = 0

    @cached_property
    def fit(self) -> Fit:
        """That of Y."""
        return self.tested or _fit(self.points, self._end)

    @property
    def _end(self) -> float:
        return self.design.lam_limits[1]

    @property
    def _goal(self) -> float:
        return _GOAL[len(self.frictions) > 1]

    def _unresolved(self) -> list[float]:
        """The corners, which are closed in on before anything is fitted."""
        return [] if self.rounds else _corners(self.points, self.frictions, self._end)

    def _tests(self) -> list[float]:
        first = [] if self.rounds else _doubtful(self.points, self.frictions)
        points = self.points
        return (
            first or _around_the_worst(points, self.fit, self._goal) or _for_the_potential(points, self._end)
        )

    @staticmethod
    def wanted(each: Sequence["OnGrid"]) -> list[Place]:
        """The crack lengths that the fit of any loading needs next."""
        lams = (own._unresolved() or own._tests() for own in each if own.rounds < _ROUNDS)
        return [(lam,) for lam in sorted({*itertools.chain(*lams)})]

    def with_points(self, unseen: Sequence[Point]) -> "OnGrid":
        """The fit of these too."""
        more = replace(self, points=[*self.points, *unseen])
        if self._unresolved():
            return more
        return replace(more, tested=_tested(self.fit, self.points, unseen, self._end), rounds=self.rounds + 1)

    def fields(self, asked: Sequence[Point]) -> dict[str, Any]:
        """Those of the calibration that the fits give."""
        points, bounds = self.points, range_of_points(asked)
        fits = {name: _signal_fit(points, self._end, self.load, name) for name in readings_of(points[0], 1.0)}
        signals = fit_signals(self.design, asked, fits)
        return {
            "fit": self.fit,
            "four_term_fit": measured(fit_four_terms(*_grid(asked)).formula, *_grid(points)),
            "compliance_fit": fits["compliance"],
            "signals": signals,
            "warnings": (
                *_doubts(self.fit, self._goal),
                *signal_doubts(signals, bounds.lam, bounds.friction[0]),
            ),
        }


def filled(values: Sequence[float], wide: Callable[[float, float], bool] = lambda a, b: False) -> list[float]:
    """With every gap halved that is `wide`, or too large a share of the range."""
    most = _WIDEST_SHARE * (values[-1] - values[0]) * (1 + _SLACK)

    def after(a: float, b: float) -> list[float]:
        m = middle(a, b)
        return [*after(a, m), *after(m, b)] if a < m < b and (b - a > most or wide(a, b)) else [b]

    return [values[0], *(value for pair in itertools.pairwise(values) for value in after(*pair))]


def filled_lams(lams: Sequence[float], limits: tuple[float, float]) -> list[float]:
    """Those asked for, with what the fit needs besides.

    Cross-validation sees only the points, so none may be far from the next; and near a limit of λ, Y changes
    over the distance to that limit.
    """
    low, high = limits

    def wide(a: float, b: float) -> bool:
        return b - a > min(_WIDEST_LAM * high, _WIDEST_NEAR * min(a - low, high - b)) * (1 + _SLACK)

    return filled(lams, wide)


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


def _doubts(fit: Fit, goal: float) -> list[Caution]:
    error = fit.cv_error or fit.max_error
    # More points cannot help a formula that misses those it has.
    remedy = "add values of λ, or narrow the range" if fit.max_error <= goal else "narrow the range of λ or f"
    return [fit_doubt(fit.between, remedy)] if error > goal else []
