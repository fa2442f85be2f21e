"""Joining a drawing's curves, in mm, into closed loops."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.fem.grid import components
from kcal.meshing.dxf.strokes import Stroke
from kcal.meshing.groups import Say


@dataclass(frozen=True)
class Circuit:
    """Curves in order, each with whether it runs backward, and the polygon through their traces."""

    strokes: tuple[tuple[Stroke, bool], ...]

    @property
    def polygon(self) -> np.ndarray:
        """As (place, xy), without a repeat of the first."""
        return np.concatenate([(s.trace[::-1] if back else s.trace)[:-1, :2] for s, back in self.strokes])

    @property
    def area(self) -> float:
        """Positive if it runs anticlockwise."""
        x, y = (self.polygon - self.polygon[0]).T
        return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2

    def holds(self, points: np.ndarray) -> np.ndarray:
        """Which points lie inside: those that it winds round."""
        rays = self.polygon @ [1, 1j] - (points @ [1, 1j])[:, None]
        return np.abs(np.angle(np.roll(rays, -1, axis=1) * rays.conj()).sum(axis=1)) > np.pi


def place(point: np.ndarray) -> str:
    """For a message."""
    x, y = point[:2].round(9) + 0.0
    return f"({x:.6g}, {y:.6g}) mm"


def layer_of(stroke: Stroke) -> str:
    """For a message."""
    return f"layer '{min(stroke.layers)}'"


def loops_of(
    strokes: Sequence[Stroke], gap: float, marks: Collection[str], say: Say
) -> tuple[list[Circuit], list[Stroke]]:
    """The anticlockwise loops, and the open curves on the layers `marks`. Ends within `gap` are one.

    A curve that is drawn twice counts once. An open dashed one, such as a centre line, bounds nothing,
    and neither does one in a style that no loop has, such as a thin line or one that is not plotted.
    """
    strokes = [stroke for stroke in strokes if np.ptp(stroke.trace, axis=0).max() > gap]
    if not strokes:
        return [], []
    ends = np.concatenate([stroke.ends for stroke in strokes])
    joints = components(len(ends), *KDTree(ends).query_pairs(gap, output_type="ndarray").T).reshape(-1, 2)
    curves = _distinct(strokes, joints, gap)
    closed = _without_open(_without_tracings(curves, marks))
    open_curves = {
        stroke: own for stroke, own in curves.items() if stroke not in closed and not stroke.dashed
    }
    loose = [stroke for stroke in open_curves if stroke.layers & {*marks}]
    styles = {("", True), *((stroke.linetype, stroke.plotted) for stroke in closed)}
    stray = [stroke for stroke in open_curves if stroke not in loose]
    if any((stroke.linetype, stroke.plotted) in styles for stroke in stray) or (open_curves and not closed):
        raise _gap_in(open_curves, curves)
    if stray:
        say(
            Caution(
                "curves-passed-over",
                f"open curves in another style than the outline's, as on {layer_of(stray[0])} at "
                f"{place(stray[0].ends[0])}, are passed over; close them if they are edges, or else leave "
                "their layer out of dxf.layers",
            )
        )
    return [_anticlockwise(loop) for loop in _walk(closed)], loose


Curves = dict[Stroke, tuple[int, int]]
"""The joints at which each curve starts and ends."""


def _distinct(strokes: Sequence[Stroke], joints: np.ndarray, gap: float) -> Curves:
    between = defaultdict[frozenset[int], list[tuple[Stroke, tuple[int, int]]]](list)
    for stroke, (start, end) in zip(strokes, joints.tolist(), strict=True):
        known = between[frozenset([start, end])]
        for index, (other, own) in enumerate(known):
            if np.linalg.norm(other.middle - stroke.middle) < gap:
                plainer, joined = min((other, own), (stroke, (start, end)), key=lambda c: _faintness(c[0]))
                known[index] = replace(plainer, layers=other.layers | stroke.layers), joined
                break
        else:
            known.append((stroke, (start, end)))
    return dict(curve for known in between.values() for curve in known)


def _faintness(stroke: Stroke) -> tuple[bool, bool, str]:
    return stroke.dashed, not stroke.plotted, stroke.linetype


def _meeting(curves: Curves) -> dict[int, list[Stroke]]:
    at = defaultdict[int, list[Stroke]](list)
    for stroke, joints in curves.items():
        for joint in joints:
            at[joint].append(stroke)
    return at


def _without_tracings(curves: Curves, marks: Collection[str]) -> Curves:
    """Without the marks that start where the other curves already join, and so only lie along those."""
    at = _meeting({stroke: own for stroke, own in curves.items() if stroke.layers - {*marks}})
    return {
        stroke: own
        for stroke, own in curves.items()
        if stroke.layers - {*marks} or all(len(at[joint]) < 2 for joint in own)
    }


def _without_open(curves: Curves) -> Curves:
    closed, at = dict(curves), _meeting(curves)
    waiting = [*at]
    for joint in waiting:  # grows while it is walked
        if len(at[joint]) == 1:
            stroke = at[joint][0]
            for own in closed.pop(stroke):
                at[own].remove(stroke)
                waiting.append(own)
    return closed


def _gap_in(open_curves: Curves, curves: Curves) -> InputError:
    """Name the two free ends that are nearest to each other, or else one of them."""
    at = _meeting(curves)
    free = [
        (stroke, end)
        for stroke, joints in open_curves.items()
        for joint, end in zip(joints, stroke.ends, strict=True)
        if len(at[joint]) == 1
    ] or [(stroke, stroke.ends[0]) for stroke in open_curves]
    points = np.array([end for _, end in free])
    widths, nearest = (found[:, 1] for found in KDTree(points).query(points, 2))
    first = int(widths.argmin())
    stroke = free[first][0]
    extent = np.ptp(np.concatenate([each.trace for each in curves]), axis=0).max()
    if widths[first] < 0.1 * extent and free[nearest[first]][0] is not stroke:
        return InputError(
            f"{layer_of(stroke)} has a gap of {widths[first]:.2g} mm at {place(points[first])}; close it in "
            "the drawing, or give a dxf.gap larger than that"
        )
    return InputError(
        f"a curve on {layer_of(stroke)} ends at {place(points[first])} and meets no other; delete it, "
        "or list only the outline's layers in dxf.layers"
    )


def _walk(curves: Curves) -> list[Circuit]:
    at, left, loops = _meeting(curves), dict(curves), []
    for joint, (stroke, *others) in at.items():
        if len(others) > 1:
            raise InputError(
                f"{len(others) + 1} curves meet at {place(stroke.ends[curves[stroke].index(joint)])}, so the "
                "outline branches; delete those that are no edges, or leave their layer out of dxf.layers"
            )
    while left:
        stroke = next(iter(left))
        joint, walked = left[stroke][0], []
        while stroke in left:
            start, end = left.pop(stroke)
            walked.append((stroke, start != joint))
            joint = end if start == joint else start
            stroke = next((other for other in at[joint] if other in left), stroke)
        loops.append(Circuit(tuple(walked)))
    return loops


def _anticlockwise(loop: Circuit) -> Circuit:
    return (
        loop if loop.area > 0 else Circuit(tuple((stroke, not back) for stroke, back in loop.strokes[::-1]))
    )
