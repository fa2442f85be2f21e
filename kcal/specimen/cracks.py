"""Where a design's through cracks lie at one crack length, and how far a tip moves as the size grows."""

import numpy as np

from kcal.common.errors import InputError
from kcal.specimen.design import Design
from kcal.specimen.format import Crack
from kcal.specimen.front import front_curve
from kcal.specimen.track import Track, track_through

_ROUNDING = 5e-5  # of a path's length; a span that ends so near to a corner or an end of the path ends there


def track_of(design: Design, crack: Crack, lam: float) -> tuple[Track, float]:
    """The part of its path that the crack covers at `lam`, and how far along the path that begins."""
    places = (crack.start, *crack.via, crack.tip)
    points = np.array([[design.value(e, lam) for e in place] for place in places], dtype=float)
    if not (size := np.ptp(points, axis=0).max()):
        raise InputError(f"at λ = {lam:g} the crack is no longer than its notch; take a larger λ")
    if design.file.mirror and np.abs(points[:, 1]).max() <= 1e-9 * size:
        points[:, 1] = 0.0
    track = track_through(points, crack.smooth)
    if crack.span is None:
        return track, 0.0
    first, last = (float(design.value(e, lam)) for e in crack.span)
    slack = _ROUNDING * track.length
    if not -slack <= first < last - slack <= track.length:
        raise InputError(
            f"at λ = {lam:g} crack.span runs from {first:.6g} to {last:.6g} mm, but the path is "
            f"{track.length:.6g} mm long; take a λ that stays on it"
        )
    # No mesh could hold what lies only just beyond a corner.
    nearest = track.joints[np.abs(track.joints - [[first], [last]]).argmin(axis=1)]
    first, last = np.where(np.abs(nearest - [first, last]) < slack, nearest, [first, last]).tolist()
    return track.part(first, last), first


def travel(design: Design, lam: float) -> float:
    """How far the tip moves when the size grows by 1 mm: ½ if that is the whole length of a centre crack."""
    step = 1e-4 * lam
    try:
        moved = np.linalg.norm(_tip(design, lam) - _tip(design, lam - step))
    except InputError:  # no shorter crack exists
        return 1.0
    return round(float(moved) / (step * design.length), 6) or 1.0


def _tip(design: Design, lam: float) -> np.ndarray:
    """That of the first crack; in a solid, the deepest point."""
    if design.is_solid:
        return front_curve(design, lam).at(np.array(np.pi / 2))
    track, _ = track_of(design, design.file.crack[0], lam)
    return track.at(track.length)
