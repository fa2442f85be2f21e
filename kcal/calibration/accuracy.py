"""How good a calibration is: the error of its meshes and the misses of its fits, as shares of a scale."""

from typing import Any

import numpy as np

from kcal.calibration.domain import columns_of
from kcal.calibration.family import At
from kcal.calibration.fit import Fit, error_scale
from kcal.calibration.outputs import largest_Y, least_scale, mesh_errors_of, outputs_of, scales
from kcal.calibration.points import by_lam
from kcal.calibration.record import CalibrationRecord
from kcal.common.numerics import Array


def every_fit(c: CalibrationRecord) -> dict[str, Fit]:
    """Those of the outputs, but for modes that vanish everywhere."""
    return c.fits | {name: fit for name, fit in c.outputs.items() if fit.formula != "0"}


def scale_words(c: CalibrationRecord) -> str:
    """What its errors are shares of."""
    if not c.range.over:
        return "the largest Y at the same λ"
    return "the value itself, or half the largest Y of that crack if that is more"


def scales_at(c: CalibrationRecord, lam: Any, f: Any, at: At) -> dict[str, Array]:
    """That of each output, anywhere in the range."""
    if not c.range.over:
        rows = by_lam(c.points + c.extra_points)
        largest = error_scale(np.array([max(p.Y for p in row) for row in rows.values()]))
        return dict.fromkeys(every_fit(c), np.interp(lam, list(rows), largest))
    least = least_scale(c.points, largest_Y(outputs_of(c.points, c.family, c.load)), lam)
    return scales({name: fit(lam, f, **at) for name, fit in every_fit(c).items()}, least)


def shares(c: CalibrationRecord) -> dict[str, tuple[Array, Array]]:
    """By output: the fit less the FE value, and the mesh's error, at the points and then the extra points.

    An output whose error the points do not have is given the absolute error of Y.
    """
    points = c.points + c.extra_points
    at, found = columns_of(points), outputs_of(points, c.family, c.load)
    lam, f, mesh = at.pop("lam"), at.pop("f"), np.array([p.Y * p.Y_error for p in points])
    scale, own = scales_at(c, lam, f, at), mesh_errors_of(points, c.family, c.load)
    return {
        name: ((fit(lam, f, **at) - found.get(name, np.nan)) / scale[name], own.get(name, mesh) / scale[name])
        for name, fit in every_fit(c).items()
    }


def mesh_error_between(c: CalibrationRecord, lam: Any, f: float) -> Array:
    """That of Y in its own units, between the points of a grid in λ and f."""
    rows = by_lam(c.points + c.extra_points)
    mesh = [np.interp(f, [p.friction for p in r], [p.Y * p.Y_error for p in r]) for r in rows.values()]
    return np.interp(lam, list(rows), mesh)
