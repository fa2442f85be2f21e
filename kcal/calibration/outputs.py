"""What a calibration over dimensions fits, by name, and what the errors of each are shares of.

`Y` is that of the specimen's own mode, and `Y_c` the same at a curved front's surface point. `Y_I`, `Y_II`
and `Y_III` are the signed K of each mode over the same K/Y. `Y_T` is T √(πa) over it, and so T/σ
if K = Y σ √(πa).
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from kcal.calibration.domain import columns_of
from kcal.calibration.family import Family
from kcal.calibration.points import Point, by_lam
from kcal.common.numerics import Array
from kcal.common.units import SQRT_MM

ENDS = ("Y", "Y_c")
MODES = ("Y_I", "Y_II", "Y_III")


def outputs_of(points: Sequence[Point], family: Family, load: float) -> dict[str, Array]:
    """Those that all the points have, which were solved under `load`."""
    at = columns_of(points)
    K_per_Y = family.K_per_Y(at["lam"], load, {name: at[name] for name in points[0].at})
    rows = [(p.Y, p.Y_c, p.K_I, p.K_II, p.K_III, p.T, p.size) for p in points]
    Y, Y_c, *K, T, size = np.array(rows, dtype=float).T
    found = {"Y": Y, "Y_c": Y_c, **dict(zip(MODES, K / K_per_Y, strict=True))}
    found["Y_T"] = T * np.sqrt(np.pi * size) * SQRT_MM / K_per_Y
    return {name: values for name, values in found.items() if np.isfinite(values).all()}


def mesh_errors_of(points: Sequence[Point], family: Family, load: float) -> dict[str, Array]:
    """The absolute errors of those outputs for which all the points have an estimate of their own."""
    found = outputs_of(
        [replace(p, T=p.T_error, Y_c=p.Y_c_error and p.Y_c_error * (p.Y_c or 0.0)) for p in points],
        family,
        load,
    )
    return {name: found[name] for name in ("Y_c", "Y_T") if name in found}


def least_scale(points: Sequence[Point], values: Array, lam: Array) -> Array:
    """A tenth of the largest of the points' `values` at that λ: what is far smaller is all but zero."""
    levels, own = np.array(list(by_lam(points))), np.array([p.lam for p in points])
    largest = np.array([np.abs(values[own == level]).max() for level in levels])
    return 0.1 * np.maximum(np.interp(lam, levels, largest), 0.05 * largest.max() or 1.0)


def largest_Y(outputs: Mapping[str, Array]) -> Array:
    """Among the ends and the modes, at each place."""
    return np.abs([values for name, values in outputs.items() if name in ENDS + MODES]).max(axis=0)


def scales(outputs: Mapping[str, Array], least: Array) -> dict[str, Array]:
    """Each output's own size, but at least half the largest Y there, for one may pass through zero."""
    floor = np.maximum(largest_Y(outputs) / 2, least)
    return {name: np.maximum(np.abs(values), floor) for name, values in outputs.items()}
