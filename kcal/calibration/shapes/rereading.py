"""Y_c of a stored calibration, read again from the fronts that it keeps.

Earlier releases read it nearest to φ = 0, which need not be an end of c, or the end where K is greater.
"""

from dataclasses import replace

import numpy as np

from kcal.calibration.fit import scale_of_ends
from kcal.calibration.fitting.scattered import Scattered
from kcal.calibration.model import Calibration
from kcal.calibration.points import Point
from kcal.common.cautions import Caution
from kcal.common.results import percent
from kcal.specimen.stations import INSET, is_closed, stations, weights_at

_NOISE = 0.01  # by which the two ends of a symmetric front may differ on one mesh


def reread(c: Calibration) -> Calibration:
    """The same, unless its Y_c is not that of its fronts. It is then corrected, with a warning."""
    stored = c.points + c.extra_points
    if any(point.Y_c is None or len(point.front) < 4 for point in stored):
        return c
    points = tuple(replace(point, Y_c=_at_c(c, point)) for point in stored)
    new, old = (np.array([(p.Y, p.Y_c) for p in own]).T for own in (points, stored))
    change = (np.abs(new - old) / scale_of_ends(new)).max()
    if change < _NOISE:
        return c
    warning = Caution(
        "calibration-corrected",
        "Y_c in the calibration's file was read at the wrong place, and is corrected from its fronts "
        f"by up to {percent(change)}; calibrate again, and redo the lives and exports made from it",
    )
    count = len(c.points)
    c = replace(c, points=points[:count], extra_points=points[count:])
    c = replace(c, warnings=(*c.warnings, warning), corrections=(warning,))
    if not c.fit_c:
        return c
    fit = Scattered(c.family, c.load, points).fit("Y_c")
    return replace(c, fit_c=replace(fit, cv_error=max(fit.cv_error or 0.0, c.fit_c.cv_error or 0.0)))


def _at_c(c: Calibration, point: Point) -> float:
    """That of the point's front, if its own is the value at the other place."""
    degrees, *modes = np.transpose(point.front)
    phi, K = np.radians(degrees), modes[("I", "II", "III").index(c.mode_c)]
    first, last, own = phi[0], phi[-1], point.Y_c or 0.0

    def Y(at: float) -> float:
        signed = float(weights_at(phi, at) @ K / c.design_at(point).K_per_Y(point.lam, c.load))
        return max(signed, 0.0) if c.mode_c == "I" else abs(signed)

    inset, closed = min(INSET, (last - first) / 4), is_closed(first, last)
    once = Y(0.0 if closed else np.clip(0.0, first + inset, last - inset))
    right = max(Y(at) for name, at in stations(first, last, closed) if name == "c")
    return right if abs(own - once) < abs(once - right) / 2 else own
