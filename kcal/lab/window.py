"""Which points make the straight middle part of a growth-rate curve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.units import Quantity, positive
from kcal.lab.characteristics import MOST_SCATTER, STEEPER, Cloud, paris_line, require_line

MIDDLE_RATES = {"shear": (1e-8, 5e-7), "opening": (1e-8, 1e-5)}
TRIM = 0.1
_LEAST_K = 0.01  # MPa√m: a bare limit below it is a rate, since no crack grows at such a K
_FEWEST = 5


@dataclass(frozen=True)
class Window:
    """Limits that a user set on K in MPa√m, or on the rate in m/cycle."""

    low: float
    high: float
    on_rate: bool


def parse_window(window: str | Sequence[Quantity]) -> Window:
    """`LOW:HIGH` or a pair: limits on K, or on the rate if they have its unit or are both below 0.01."""
    limits = window.split(":") if isinstance(window, str) else list(window) if np.iterable(window) else []
    if len(limits) != 2:
        raise InputError(f"window {window!r} is not two limits; write LOW:HIGH, as 20:45 or 1e-8:5e-7")
    kind = "rate" if any("/cycle" in str(limit) for limit in limits) else "stress intensity"
    low, high = (positive(limit, kind, "window", or_zero=True) for limit in limits)
    if low >= high:
        raise InputError(f"window {low:g}:{high:g} is empty; put the lower limit first")
    return Window(low, high, kind == "rate" or high < _LEAST_K)


def _between_rates(cloud: Cloud, low: float, high: float) -> tuple[float, float]:
    """The x at which the trend has these rates; infinite where it stays on one side.

    The points are then chosen by K. Choosing them by their own rates would flatten the line.
    """
    x = cloud.trend.grid()
    start, end = np.interp([low, high], np.exp(cloud.trend(x)), x, left=-np.inf, right=np.inf)
    return float(start), float(end)


def _inside(cloud: Cloud, start: float, end: float) -> Array:
    return (cloud.x >= start) & (cloud.x <= end)


def _trimmed(cloud: Cloud, start: float, end: float, *, always: bool) -> Array:
    """The points from `start` to `end`, less a tenth of that length at each end that cuts the data."""
    first, last = max(start, cloud.x.min()), min(end, cloud.x.max())
    if first >= last:
        return np.zeros(len(cloud.x), bool)
    cut = TRIM * (last - first)
    return _inside(cloud, first + cut * (always or start >= first), last - cut * (always or end <= last))


def middle_part(cloud: Cloud, window: Window | None, *, shear: bool) -> tuple[Array, str, list[Caution]]:
    """A mask of the straight part, how it was chosen, and warnings.

    Shear: rates from 1e-8 to 5e-7 m/cycle, less 10 % of the length at each end. Opening has no such
    rule, and takes rates from 1e-8 to 1e-5; if the diagram passes those, or bends out of the allowed
    scatter band, the ends move in to its bends and are trimmed in the same way.
    """
    if window is not None:
        with np.errstate(divide="ignore"):
            limits = (
                _between_rates(cloud, window.low, window.high)
                if window.on_rate
                else np.log([window.low, window.high])
            )
        kept = _inside(cloud, *limits)
        how = f"the window {window.low:g} to {window.high:g} {'m/cycle' if window.on_rate else 'MPa√m'}"
        require_line(
            cloud.x[kept],
            f"{how} (the valid K run from {np.exp(cloud.x.min()):.4g} to {np.exp(cloud.x.max()):.4g})",
        )
        return kept, how, []
    low, high = MIDDLE_RATES["shear" if shear else "opening"]
    start, end = _between_rates(cloud, low, high)
    kept, how = _trimmed(cloud, start, end, always=shear), f"rates from {low:g} to {high:g} m/cycle"
    if not _fixes_line(cloud, kept):
        warning = Caution(
            "window-widened",
            f"too few valid points have {how}, the usual middle part: all were fitted; see --window",
        )
        return np.ones(len(cloud.x), bool), "all valid points", [warning]
    if shear:
        return kept, f"{how}, less 10 % at each end", []
    kept = _between_bends(cloud, kept, np.array([start, end]))
    return kept, "all valid points" if kept.all() else f"{how} less the bent ends", []


def _between_bends(cloud: Cloud, kept: Array, limits: Array) -> Array:
    """Move the ends in to the bends, if the data pass `limits` or leave the allowed band about the line."""
    span = np.array(cloud.trend.span)
    for _ in range(3):  # n and the bends depend on each other, weakly
        log_C, n = paris_line(cloud.part(kept))[0]
        lower, upper = cloud.trend.bends(STEEPER * n)
        astray = np.abs(cloud.trend(span) - log_C - n * span) > np.log(MOST_SCATTER) / 2
        if kept.all() and not astray.any():
            break
        narrower = _trimmed(cloud, np.fmax(limits[0], lower), np.fmin(limits[1], upper), always=False)
        kept = narrower if _fixes_line(cloud, narrower) else kept
    return kept


def _fixes_line(cloud: Cloud, kept: Array) -> bool:
    return bool(kept.all() or (kept.sum() >= _FEWEST and np.ptp(cloud.x[kept]) > 1e-3))
