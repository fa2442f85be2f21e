"""Least-squares formulas in λ and f.

While the faces slide, Coulomb friction takes from Y in proportion to f. Where they begin to stick, it takes
less. Hence Y = A(λ) − f B(λ) + c max(0, f − f₀ − sλ)^k, with A and B chosen by cross-validation.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.calibration.fitting.curve import fit_curve, signed_sum
from kcal.common.cautions import Caution
from kcal.common.results import percent
from kcal.specimen.expressions import evaluate

_STRAIGHT = 1e-3  # a smaller departure from a straight line in f gets no bend
_ROUNDING = 2e-6


@dataclass(frozen=True)
class Fit:
    """A `formula` in `lam`, `f` and any variables, in Python's notation with angles in degrees.

    `max_error` is its largest miss at the points, and `cv_error` that at a crack length left out of the fit
    (None where that was not tried). `Calibration.errors_are_of` says what they are shares of.
    """

    formula: str
    max_error: float
    cv_error: float | None = None
    worst_lam: float | None = None

    @property
    def between(self) -> float:
        """The estimated largest miss anywhere in its range: the sum of the two."""
        return self.max_error + (self.cv_error or 0.0)

    def __call__(self, lam: Any, friction: Any, aspect: Any = 1.0, **at: Any) -> Any:
        """The formula's value. It does not know its range; `Calibration` does."""
        scope = {"lam": lam, "f": friction, "aspect": aspect, **at}
        return evaluate(self.formula, scope) + 0 * sum(scope.values())

    def fixed(self, at: Mapping[str, float]) -> "Fit":
        """With these numbers in place of their variables."""

        def number(word: re.Match[str]) -> str:
            return f"({at[word[0]]:.12g})" if word[0] in at else word[0]

        return replace(self, formula=re.sub(r"\w+", number, self.formula))


def fit_doubt(miss: float, remedy: str, output: str = "Y") -> Caution:
    """The warning of a fit that is not good enough."""
    fit = "the fit" if output == "Y" else f"the fit of {output}"
    return Caution("fit-error", f"{fit} may miss by {percent(miss)} between points; {remedy}", error=miss)


@dataclass(frozen=True)
class _Bend:
    c: float
    onset: float
    slope: float
    k: float

    def __call__(self, lam: np.ndarray, f: np.ndarray) -> np.ndarray:
        return self.c * np.maximum(f - self.onset - self.slope * lam[:, None], 0) ** self.k

    def formula(self, digits: int) -> str:
        line = signed_sum(np.array([-self.onset, -self.slope]), ["", "*lam"], digits)
        return f"{self.c:.{digits}g}*max(0, f + {line})" + ("" if self.k == 1 else f"**{self.k:g}")


def error_scale(largest: np.ndarray) -> np.ndarray:
    """What a fit's errors are shares of: the `largest` value at each λ, but no less than 1 % of any."""
    return np.maximum(largest, 0.01 * largest.max() or 1.0)


def scale_of_ends(both: np.ndarray) -> np.ndarray:
    """The same for Y and Y_c of a curved front, stacked: each its own value, but at least half the other."""
    return np.maximum(np.abs(both), error_scale(np.abs(both).max(axis=0)) / 2)


def _scale(values: np.ndarray) -> np.ndarray:
    return error_scale(np.nanmax(np.abs(values), axis=1))


def _less_f_times(factor: str) -> str:
    """The term of the friction. A single negative one is added, and not printed as − f (−c)."""
    return f" + f*({factor[1:]})" if factor.startswith("-") and " " not in factor else f" - f*({factor})"


def misses(formula: str, lam: np.ndarray, f: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Those of the `formula` on the grid (λ, f), relative to the largest of the `values` at each λ."""
    return np.nan_to_num(Fit(formula, 0.0)(lam[:, None], f) - values) / _scale(values)[:, None]


def measured(formula: str, lam: np.ndarray, f: np.ndarray, values: np.ndarray) -> Fit:
    """The `formula`, with its largest miss on this grid."""
    return Fit(formula, float(np.abs(misses(formula, lam, f, values)).max()))


def fit_surface(
    lam: np.ndarray,
    f: np.ndarray,
    values: np.ndarray,
    end: float,
    noise: float = 0.0,
    logarithms: bool = False,
) -> Fit:
    """The cross-validated formula for `values` on the rising grid (λ, f), with NaN where there is none.

    `end` is the λ at which the ligament vanishes, and `noise` the relative scatter of the values. With
    `logarithms`, the form of a potential is tried too.
    """
    if not np.nanmax(np.abs(values)):
        return Fit("0", 0.0)
    scale = _scale(values)
    varies = bool(np.nanmax(np.abs(values - values[:, :1])) > 1e-7 * scale.max())
    locked = values == 0  # such points say only that the line has passed zero
    known = np.isfinite(values)
    used = known & ~(locked & ((known & ~locked).sum(axis=1, keepdims=True) > varies))
    bend = _find_bend(lam, f, values, used) if varies else None
    straight = values - bend(lam, f) if bend else values
    pairs = zip(straight, used, strict=True)
    lines = np.array([np.polyfit(f[row], y[row], int(varies))[::-1] for y, row in pairs])
    # Nothing is gained by following A and B more closely than the lines follow their points.
    leftover = (straight - lines[:, :1] - lines[:, 1:].sum(axis=1, keepdims=True) * f) / scale[:, None]
    enough = max(noise, float(np.abs(leftover[used]).max()))
    # At a single friction, A holds the change of regime that B would.
    A = fit_curve(
        lam,
        lines[:, 0],
        scale,
        end,
        enough,
        knots=bool(len(f) == 1 and f[0] > 0),
        splines=len(f) == 1,
        logarithms=logarithms,
    )
    B = fit_curve(lam, -lines[:, 1], scale / f[-1], end, enough, knots=True) if varies else None

    def formula(digits: int) -> str:
        text = A.formula(digits) + (_less_f_times(B.formula(digits)) if B else "")
        text = (text + (f" + {bend.formula(digits)}" if bend else "")).replace("+ -", "- ")
        dips = np.nanmin(values) > 0 > Fit(text, 0.0)(np.linspace(lam[0], lam[-1], 201)[:, None], f).min()
        return f"max(0, {text})" if locked.any() or dips else text

    exact = misses(formula(17), lam, f, values)
    for digits in range(5, 18):  # the fewest that leave the fit as good
        text = formula(digits)
        if np.abs(misses(text, lam, f, values) - exact).max() < max(_ROUNDING, enough / 30):
            break
    error = measured(text, lam, f, values).max_error
    if len(lam) < 3:
        return Fit(text, error)
    left_out = np.abs(A.left_out[:, None] - f * (B.left_out[:, None] if B else 0)).max(axis=1) / scale
    strays = _strays(text, lam, f, values)
    doubts = np.maximum(left_out[1:-1], np.maximum(strays[:-1], strays[1:]))
    # A formula through few points may follow their scatter by chance.
    return Fit(text, error, max(error, noise, float(doubts.max())), float(lam[1 + doubts.argmax()]))


def _strays(formula: str, lam: np.ndarray, f: np.ndarray, values: np.ndarray) -> np.ndarray:
    """How far the formula strays, in the middle of each gap, from what the points nearby suggest.

    A smooth curve lies between the parabolas through the three points to either side. A formula that waves
    does not, though it may predict points well that crowd elsewhere. The two end gaps have only one parabola.
    """
    strays, scale = np.zeros(len(lam) - 1), _scale(values)
    full = np.isfinite(values).all(axis=0)
    for i in range(1, len(lam) - 2):
        middle = lam[i : i + 2].mean()
        sides = [np.polyfit(lam[j : j + 3] - middle, values[j : j + 3, full], 2)[-1] for j in (i - 1, i)]
        found = Fit(formula, 0.0)(middle, f[full])
        nearest = np.clip(found, np.min(sides, axis=0), np.max(sides, axis=0))
        strays[i] = np.abs(found - nearest).max(initial=0.0) / scale[i : i + 2].mean()
    return strays


def _find_bend(lam: np.ndarray, f: np.ndarray, values: np.ndarray, used: np.ndarray) -> _Bend | None:
    """The bend that best explains what a straight line in f at each λ leaves, by a search that zooms in."""
    line = np.stack([np.ones(len(f)), f], axis=1) * used[..., None]
    off_line = (np.eye(len(f)) * used[:, None] - line @ np.linalg.pinv(line)) / _scale(values)[:, None, None]
    left = np.einsum("lij,lj->li", off_line, np.nan_to_num(values)).ravel()
    if np.abs(left).max() < _STRAIGHT:
        return None
    span, share = np.ptp(f), (lam - lam[0]) / (np.ptp(lam) or 1.0)
    best: tuple[float, _Bend | None] = (0.25 * left @ left, None)  # it must at least halve the misses
    for k in (1.5, 1.0, 2.0):
        centre, reach = np.array([f.mean(), 2 * span]), np.array([span, 4 * span])
        for _ in range(4):
            steps = np.linspace(-1, 1, 21)
            onset, rise = (grid.ravel() for grid in np.meshgrid(*(centre[:, None] + reach[:, None] * steps)))
            shapes = np.maximum(f - (onset[:, None] + rise[:, None] * share)[..., None], 0) ** k
            shapes = np.einsum("lij,clj->cli", off_line, shapes).reshape(len(onset), -1)
            c = shapes @ left / ((shapes**2).sum(axis=1) + 1e-12 * left @ left)
            squares = ((c[:, None] * shapes - left) ** 2).sum(axis=1)
            i = squares.argmin()
            centre, reach = np.array([onset[i], rise[i]]), reach / 5
        if squares[i] + 1e-3 * left @ left < best[0]:
            slope = rise[i] / np.ptp(lam) if len(lam) > 1 else 0.0
            best = (squares[i], _Bend(c[i], onset[i] - slope * lam[0], slope, k))
    return best[1]


def fit_four_terms(lam: np.ndarray, f: np.ndarray, values: np.ndarray) -> Fit:
    """Lenkovskyi's form Y = c₀ + c₁λ − f (c₂λ + c₃), less the terms that the grid cannot determine."""
    L, F = (grid.ravel() for grid in np.meshgrid(lam, f, indexing="ij"))
    count = 1 + (len(lam) > 1)
    plain = np.vander(L, count, increasing=True)
    c = np.linalg.lstsq(np.hstack([plain, -F[:, None] * plain]) if len(f) > 1 else plain, values.ravel())[0]
    names = ["", "*lam"][:count]
    text = signed_sum(c[:count], names, 4) + (
        _less_f_times(signed_sum(c[count:], names, 4)) if len(f) > 1 else ""
    )
    return measured(text, lam, f, values)
