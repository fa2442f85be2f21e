"""Estimates with 95 % confidence intervals.

Neighbouring rates share readings, and the points of one specimen share its luck, so the textbook
regression interval is far too narrow. The jackknife here leaves out whole groups of points instead.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from kcal.common.numerics import Array

_MOST_GROUPS = 100
_RUNS = 8


@dataclass(frozen=True)
class Estimate:
    """A value and its 95 % confidence interval. Where there is none, or it is only rough, `note` says why."""

    value: float | None = None
    low: float | None = None
    high: float | None = None
    note: str = ""
    rough: bool = False

    def cells(self) -> list[str | None]:
        """The value, the interval and the note, for a table."""
        interval = None if self.low is None else f"{self.low:.4g} to {self.high:.4g}"
        return [None if self.value is None else f"{self.value:.4g}", interval, self.note]


def half_width(standard_error: Array | float, count: int) -> Array:
    """Half of Student's 95 % interval for a mean of `count` values."""
    return np.asarray(stdtrit(count - 1, 0.975) * standard_error)


def groups_of(specimen: Array, most: int = _MOST_GROUPS) -> Array:
    """A group for each point: its specimen if there are three or more, or else a run of its neighbours."""
    names, which = np.unique(specimen, return_inverse=True)
    if len(names) >= 3:
        return which % most
    return np.arange(len(specimen)) * min(_RUNS, len(specimen)) // len(specimen)


def curve_jackknife(statistic: Callable[[Array], Array], x: Array, specimen: Array) -> Array:
    """`jackknife` for a curve against x, which cannot spare a whole end: that would take its bend away.

    Short runs of points are dealt round ten groups. Whole specimens are left out too, if three or more
    cover most of the curve, and the wider interval counts.
    """
    half = jackknife(statistic, np.arange(len(x)) // max(1, min(4, len(x) // 30)) % 10)
    if sum(np.ptp(x[specimen == one]) > 0.7 * np.ptp(x) for one in np.unique(specimen)) < 3:
        return half
    between = jackknife(statistic, groups_of(specimen, 10))
    return np.where(between > half, between, half)


def spread(replicates: Array | Sequence[Array]) -> Array:
    """Half the 95 % interval of each statistic, from its values with each group left out in turn."""
    count = len(replicates)
    return half_width(np.sqrt(count - 1) * np.std(replicates, axis=0), count)


def jackknife(statistic: Callable[[Array], Array], groups: Array) -> Array:
    """`spread` of a statistic of the points that a mask keeps."""
    return spread([statistic(groups != group) for group in np.unique(groups)])


def polynomial_replicates(x: Array, y: Array, degree: int, groups: Array) -> Array:
    """Least-squares coefficients, constant first: of all points in row 0, then with each group left out.

    A row is NaN where the points that remain do not fix the polynomial.
    """
    sums = np.array([np.bincount(groups, x**k) for k in range(2 * degree + 1)]).T
    rights = np.array([np.bincount(groups, y * x**k) for k in range(degree + 1)]).T
    sums, rights = (np.vstack([s.sum(axis=0), s.sum(axis=0) - s]) for s in (sums, rights))
    matrices = sums[:, np.add.outer(np.arange(degree + 1), np.arange(degree + 1))]
    sound = np.linalg.matrix_rank(matrices, rtol=1e-12) > degree
    coefficients = np.full(rights.shape, np.nan)
    coefficients[sound] = np.linalg.solve(matrices[sound], rights[sound, :, None])[..., 0]
    return coefficients


def from_logs(log_value: float, half: float, note: str = "") -> Estimate:
    """The estimate of a positive quantity whose natural logarithm is `log_value` ± `half`."""
    with np.errstate(over="ignore"):
        value, low, high = np.exp([log_value, log_value - half, log_value + half]).tolist()
    if not 0 < value < np.inf:
        return Estimate(note="beyond the range of numbers")
    return Estimate(value, low, high, note) if 0 < low <= high < np.inf else Estimate(value, note=note)
