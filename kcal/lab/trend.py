"""A smooth S-shaped curve through a growth-rate curve, from which its slope can be read anywhere."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import least_squares, nnls

from kcal.common.numerics import Array

_FEWEST = 10  # points that can show a bend
_GAPS = (-9.0, 0.5)  # bounds on the logarithm of each asymptote's distance from the data, in ln K


@dataclass(frozen=True)
class Trend:
    """ln V = c + m x + p ln(1 − K_lo/K) − q ln(1 − K/K_hi), with x = ln K and m, p, q ≥ 0.

    Paris's, Forman's, Yarema's and the NASGRO law at one R are all of this form. It holds for x in `span`.
    """

    span: tuple[float, float]
    gaps: Array
    c: float
    powers: Array

    def __call__(self, x: Array) -> Array:
        return self.c + _terms(x, self.span, self.gaps) @ self.powers

    def grid(self) -> Array:
        """Values of x across the span."""
        return np.linspace(*self.span, 2001)

    def slope(self, x: Array) -> Array:
        """d ln V/d ln K."""
        above, below = _distances(x, self.span, self.gaps)
        m, p, q = self.powers
        return m + p / np.expm1(above) + q / np.expm1(below)

    def bends(self, slope: float) -> Array:
        """The x on each side of the flattest part at which the slope reaches `slope`, or else NaN."""
        x = self.grid()
        slopes = self.slope(x)
        flattest = int(slopes.argmin())
        sides = (slice(flattest, None, -1), slice(flattest, None))
        return np.array(
            [np.interp(slope, slopes[side], x[side], left=np.nan, right=np.nan) for side in sides]
        )


def _distances(x: Array, span: tuple[float, float], gaps: Array) -> tuple[Array, Array]:
    return x - span[0] + np.exp(gaps[0]), span[1] - x + np.exp(gaps[1])


def _terms(x: Array, span: tuple[float, float], gaps: Array) -> Array:
    above, below = _distances(x, span, gaps)
    return np.column_stack([x, np.log(-np.expm1(-above)), -np.log(-np.expm1(-below))])


def fit_trend(x: Array, y: Array, start: Trend | None = None) -> Trend:
    """The least-squares trend of y = ln V against x = ln K; a straight line if the points are few.

    Only the two asymptotes are searched for: given them, the rest is linear.
    """
    span, used = (float(x.min()), float(x.max())), 3 if len(x) >= _FEWEST else 1

    def given(gaps: Array) -> tuple[Trend, Array]:
        terms, powers = _terms(x, span, gaps), np.zeros(3)
        middle = terms.mean(axis=0)
        powers[:used] = nnls((terms - middle)[:, :used], y - y.mean())[0]
        c = float(y.mean() - middle @ powers)
        return Trend(span, gaps, c, powers), c + terms @ powers - y

    def misfit(gaps: Array) -> Array:
        return given(gaps)[1]

    starts = [start.gaps] if start else list(map(np.array, product((-6.0, -4.0, -2.0, 0.0), repeat=2)))
    best = min(starts, key=lambda gaps: np.square(misfit(gaps)).sum())
    # Any gaps give a sound curve, the best for those asymptotes, so an early stop only costs a little fit.
    return given(least_squares(misfit, best, bounds=_GAPS, ftol=1e-6, max_nfev=60).x)[0]
