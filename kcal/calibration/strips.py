"""The strip-yield zone in a calibration: the tip's opening δ at every crack length and load.

Loads and openings are in proportion to the yield stress, so those of one yield stress serve for any.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcal.calibration.signals import across_lam
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.results import Table
from kcal.common.units import bare_unit
from kcal.specimen.strip import Strip

_SHARES = np.sin(np.linspace(0, np.pi / 2, 201)) ** 2  # of the last strip's load, closer where δ is steep
_SIZES = 401


def strip_table(calibration: Any, rows: Mapping[float, Sequence[Any]]) -> Table:
    """The collapse loads, and δ at the calibration's load, from its points by λ."""
    load, unit = abs(calibration.load), bare_unit(calibration.load_kind)

    def cells(point: Any) -> list[str | None]:
        known = [f"{point.lam:g}", f"{point.friction:g}"]
        if not (strip := point.strip):
            return [*known, None, None]
        factor = np.interp(load / strip.loads[-1], _SHARES, _load_factor(strip, point.K / load))
        ctod = f"{strip.ctod_per_K2 * point.K**2 * factor:.4g}" if load < strip.collapse_load else None
        return [*known, f"{strip.collapse_load:.5g}", ctod]

    header = ("λ", "f", f"collapse load, {unit}", f"ctod at {load:g} {unit}, mm")
    return Table(header, [cells(point) for row in rows.values() for point in row])


def _load_factor(strip: Strip, unit_K: float) -> Array:
    """g = δ over its value in small-scale yielding, at the `_SHARES`. It starts as 1 + c P²."""
    from scipy.interpolate import CubicSpline

    loads, steps = np.array(strip.loads), np.arange(len(strip.loads))
    factors = np.array(strip.ctods) / (strip.ctod_per_K2 * (unit_K * loads) ** 2)
    # The load levels off while the strip still grows, so both are followed along the strip's length.
    load, factor = np.exp(CubicSpline(steps, np.log([loads, factors]).T)(np.linspace(0, steps[-1], 400))).T
    shares = np.minimum(np.maximum.accumulate(load) / loads[-1], 1.0)
    return np.interp(_SHARES**2, np.r_[0.0, shares**2], np.r_[1.0, factor])


@dataclass(frozen=True, eq=False)
class Openings:
    """δ of one specimen at one friction. At each of `sizes`, K is that of the elastic body."""

    sizes: Array
    yield_stress: float
    modulus: float
    """E of the design, in MPa."""
    ctod_per_K2: Array
    last_K: Array
    collapse_K: Array
    log_factor: Callable[[tuple[Array, Array]], Array]
    """ln g, by the size and by K over `last_K`."""

    def __call__(self, size: Any, K: Any, flow_stress: float, E: float) -> Array:
        """δ in mm of a crack of this size, under the load that gives K; infinite from collapse on."""
        size, K = np.broadcast_arrays(np.clip(size, self.sizes[0], self.sizes[-1]), K)
        ratio = flow_stress / self.yield_stress
        per_K2, last, collapse = (
            np.interp(size, self.sizes, values) for values in (self.ctod_per_K2, self.last_K, self.collapse_K)
        )
        factor = np.exp(self.log_factor((size, np.minimum(np.nan_to_num(K) / (ratio * last), 1.0))))
        return np.where(ratio * collapse <= K, np.inf, per_K2 * K**2 * factor * self.modulus / (E * ratio))


def openings_at(calibration: Any, rows: Mapping[float, Sequence[Any]], friction: float) -> Openings:
    """Those of a calibration that has strips, from its points by λ; linear in the friction."""
    from scipy.interpolate import RegularGridInterpolator

    def logarithms(point: Any) -> Array:
        if not (strip := point.strip):
            raise InputError(
                f"at λ = {point.lam:g} and f = {point.friction:g} no load makes a strip yield, so this "
                "calibration gives no δ; narrow its range, or calibrate without --yield-stress"
            )
        unit_K = point.K / abs(calibration.load)
        limits = [strip.ctod_per_K2, unit_K * strip.loads[-1], unit_K * strip.collapse_load]
        return np.log(np.r_[limits, _load_factor(strip, unit_K)])

    def at_friction(row: Sequence[Any]) -> Array:
        shares = [np.interp(friction, [p.friction for p in row], unit) for unit in np.eye(len(row))]
        return np.sum([s * logarithms(p) for s, p in zip(shares, row, strict=True) if s > 0], axis=0)

    low, high = calibration.size_range
    design, sizes = calibration.design, np.unique(np.linspace(low, high, _SIZES))
    values = np.array([at_friction(row) for row in rows.values()])
    table = across_lam(np.array(list(rows)), values, design.lam_limits)(sizes / design.length)
    per_K2, last, collapse = np.exp(table[:, :3].T)
    log_factor = RegularGridInterpolator((sizes, _SHARES), table[:, 3:], bounds_error=False)
    return Openings(
        sizes, calibration.yield_stress, design.dimensions["E"], per_K2, last, collapse, log_factor
    )


def no_strip(what: str, option: str) -> Callable[..., Array]:
    """In place of the `Openings`, where a life has `what` they do not describe."""

    def refuse(*given: object) -> Array:
        raise InputError(
            f"the calibrated strip does not hold for {what}; drop {option}, or have δ found from K, with a "
            "calibration that has no --yield-stress"
        )

    return refuse
