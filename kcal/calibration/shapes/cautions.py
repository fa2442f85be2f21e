"""Where K at its two ends does not describe a growing front, as the solved fronts nearest to it show."""

from collections.abc import Iterator

import numpy as np

from kcal.calibration.domain import columns_of
from kcal.calibration.points import Point
from kcal.calibration.shapes.front import GrowingFront
from kcal.common.cautions import Caution
from kcal.common.numerics import Array
from kcal.common.results import percent
from kcal.specimen.modes import MOST_SECOND_MODE
from kcal.specimen.stations import is_closed, stations

_UNEVEN = 0.05  # of the largest K along a front
_AXES = [0, 90, 180]  # φ of the ends that drive the growth


def other_mode_ignored(mode: str, share: float) -> Iterator[Caution]:
    """For a crack that grows by K of one `mode`, while the others reach that `share` of it."""
    if share > MOST_SECOND_MODE:
        yield Caution(
            "other-mode-ignored",
            f"only K_{mode} drives the crack here, but the other modes reach about {percent(share)} of it: "
            "a real crack would grow faster, and turn",
        )


def front_cautions(front: GrowingFront, sizes: Array, friction: float | None) -> Iterator[Caution]:
    """For a crack that passes through these `sizes`."""
    calibration = front.calibration
    if calibration.mode_c != calibration.mode:
        return
    at, (lam, aspect) = columns_of(calibration.points), front.place(sizes)
    away = np.abs(np.log(at["lam"][:, None] / lam)) + np.abs(np.log(at["aspect"][:, None] / aspect))
    nearest = (away + np.abs(at["f"][:, None] - (friction or 0.0))).argmin(axis=0)
    own = ("I", "II", "III").index(calibration.mode)
    mixed, lopsided, between = np.max([_shares(*_along(front, i), own) for i in np.unique(nearest)], axis=0)
    yield from other_mode_ignored(calibration.mode, mixed)
    if lopsided > _UNEVEN:
        yield (
            Caution(
                "front-uneven",
                f"K differs by about {percent(lopsided)} between opposite sides of the front, but the "
                "ellipse keeps its centre, and grows by K at φ = 90° and at the end of c where each "
                "loading's is greater: point front.depth to where K is higher, or use kcal grow",
            )
        )
    elif between > 2 * _UNEVEN:
        yield Caution(
            "front-peak",
            f"between the ends of the front K is about {percent(between)} higher: it may break sooner",
        )


def _along(front: GrowingFront, index: int) -> tuple[Array, Array]:
    """φ in degrees, and K per unit load as (mode, φ), at one of the points. A free end is left out."""
    first, last = np.radians([front.calibration.points[index].front[i][0] for i in (0, -1)])
    if not is_closed(first, last):
        first, *_, last = sorted(phi for _, phi in stations(first, last, closed=False))
    phi = np.degrees(np.linspace(first, last, 73))

    def of(point: Point) -> Array:
        known, *modes = np.transpose(point.front)
        return np.array([np.interp(phi, known, K) for K in modes])

    loads = ((front.calibration, 1.0), *front.plus)
    return phi, np.sum([load / abs(each.load) * of(each.points[index]) for each, load in loads], axis=0)


def _shares(phi: Array, modes: Array, own: int) -> tuple[float, float, float]:
    """Of the other modes, of the difference between opposite sides, and of K's excess between the ends."""
    K = np.abs(modes[own])
    if not (ends := np.interp(_AXES, phi, K).max()):
        return 0.0, 0.0, 0.0
    others = np.interp(_AXES, phi, np.hypot(*np.delete(modes, own, axis=0))).max()
    mirrored = np.array([180 - phi, 360 - phi])
    differences = np.abs(np.interp(mirrored, phi, K) - K) * (phi[0] <= mirrored) * (mirrored <= phi[-1])
    return others / ends, differences.max() / K.max(), K.max() / ends - 1
