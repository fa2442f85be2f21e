"""The effective range of rubbing faces: the two ends of K's settled loop, at each load ratio asked for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.results import Table
from kcal.common.units import Quantities, quantities

WIDEST_RATIOS = 0.2501  # a wider gap may hide the corner where the faces cease to slide back
REVERSED = 0.02  # a measured R this near −1 is a fully reversed test
STUCK = 1 - 1e-6  # a higher K_min/K_max is the rounding of faces that do not move
SAME_RATIO = 0.005  # a cycle this near the end of the calibrated ratios is at that end


@dataclass(frozen=True)
class Loop:
    """Y at the two ends of the settled cycle at one load `ratio`, positive in the sense of the peak load.

    The effective range is ΔY = `peak` − `trough`, and `error` is its relative error.
    """

    ratio: float
    peak: float
    trough: float
    error: float


def ratio_values(ratio: Quantities | None) -> tuple[float, ...]:
    """The load ratios of a calibration: rising, and checked."""
    values = () if ratio is None else tuple(sorted(set(quantities(ratio, "number", "ratio"))))
    if wrong := [value for value in values if not -1 <= value < 1]:
        raise InputError(
            f"ratio is {wrong[0]:g}; it is the lowest load over the peak, so take −1 up to below 1"
        )
    return values


def ratios_spanning(ratios: Array) -> tuple[float, ...]:
    """Load ratios whose loops cover these; none if all are fully reversed, or one does not cycle."""
    if ratios.max() <= -1 + REVERSED or ratios.max() >= 1:
        return ()
    low, high = max(float(ratios.min()), -1.0), float(ratios.max())
    if high - low <= 2 * SAME_RATIO:
        return ((low + high) / 2,)
    return tuple(np.linspace(low, high, int((high - low) / WIDEST_RATIOS) + 2).tolist())


def loop_of(cycle: Any, K_per_Y: float) -> Loop:
    """The `Loop` of a solution's cycle, whose first point is at the peak load and whose K are signed."""
    signed = np.array([point.K for point in cycle.loop]) / K_per_Y
    forward = signed * math.copysign(1.0, signed[0] or -signed.sum()) + 0.0
    return Loop(cycle.ratio, float(forward.max()), float(forward.min()), cycle.delta_K_error)


def range_table(rows: Mapping[float, Sequence[Any]], frictions: Sequence[float]) -> Table:
    """ΔY for people, from the calibration's points by λ."""
    cells = [
        (f"{loops[0].ratio:g}", f"{lam:g}", *(f"{loop.peak - loop.trough:.4f}" for loop in loops))
        for lam, row in rows.items()
        for loops in zip(*(point.loops for point in row), strict=True)
    ]
    header = ("R", "λ", *(f"ΔY, f = {f:g}" for f in frictions))
    return Table(header, sorted(cells, key=lambda row: float(row[0])))


@dataclass(frozen=True, eq=False)
class Loops:
    """The loops of a calibration at one friction, as K per unit load; linear in size and in R."""

    sizes: Array
    ratios: Array
    first: Array
    """K on the first loading, at each size."""
    peak: Array
    """By size and ratio, as is `trough`."""
    trough: Array

    def scaled(self, factor: float) -> "Loops":
        """Those of a point that has so many times this K."""
        return replace(self, first=factor * self.first, peak=factor * self.peak, trough=factor * self.trough)

    def covers(self, R: Any) -> Array:
        """Which load ratios lie within those calibrated."""
        return (self.ratios[0] - SAME_RATIO <= R) & (self.ratios[-1] + SAME_RATIO >= R)

    def cycle(self, size: Array, K: Array, R: Any) -> tuple[Array, Array]:
        """K_max and K_min/K_max at the tip, where the first loading gives `K` and the load has the ratio `R`.

        A cycle that is not covered keeps `K` and `R`. Faces that stay stuck give the ratio 1.
        """
        peak, trough = self._at(self.peak, size, R), self._at(self.trough, size, R)
        reverses = -trough > peak  # the faces open or slide further on the way back
        larger, other = np.where(reverses, -trough, peak), np.where(reverses, -peak, trough)
        ratio = np.divide(other, larger, out=np.zeros_like(larger), where=larger > 0)
        # The fit follows K between the points better than a straight line does, and the loop follows the fit.
        K_max = np.maximum(larger + K - np.interp(size, self.sizes, self.first), 0.0)
        return np.where(self.covers(R), K_max, K), np.where(self.covers(R), ratio, R)

    def _at(self, values: Array, size: Array, R: Any) -> Array:
        total = np.zeros(np.broadcast(size, R).shape)
        for column, unit in zip(values.T, np.eye(self.ratios.size), strict=True):
            total += np.interp(R, self.ratios, unit) * np.interp(size, self.sizes, column)
        return total


def loops_at(rows: Mapping[float, Sequence[Any]], friction: float, length: float, K_per_Y: Array) -> Loops:
    """The loops at `friction`, from the points by λ, at each of which the unit load has that `K_per_Y`."""

    def between(row: Sequence[Any], values: Any) -> Array:
        frictions = [point.friction for point in row]
        return np.array([np.interp(friction, frictions, column) for column in np.transpose(values)])

    first = [between(row, [[p.Y] for p in row])[0] for row in rows.values()]
    peak = [between(row, [[loop.peak for loop in p.loops] for p in row]) for row in rows.values()]
    trough = [between(row, [[loop.trough for loop in p.loops] for p in row]) for row in rows.values()]
    ratios = [loop.ratio for loop in next(iter(rows.values()))[0].loops]
    sizes, each = length * np.array(list(rows)), K_per_Y[:, None]
    return Loops(sizes, np.array(ratios), K_per_Y * first, each * peak, each * trough)
