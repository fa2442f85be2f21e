"""Cracks that choose their own way."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from kcal.calibration import sweep
from kcal.calibration.cases import Sweep
from kcal.calibration.family import At
from kcal.calibration.plan import make_plan
from kcal.checks.stability import MOST_GAIN, offset_gain
from kcal.common.workers import Workers
from kcal.growth.front import grow_front
from kcal.growth.loading import fatigue_of
from kcal.growth.plan import STEERING, GrowthPlan
from kcal.growth.plane import grow_path
from kcal.lives.answers.analysis import analyse
from kcal.lives.answers.results import LifeResult
from kcal.lives.case.file import LifeCase
from kcal.specimen.design import Design
from kcal.specimen.settings import choose_settings
from kcal.specimen.track import track_through
from kcal.verification.rows import Row, comparison, design_of, row, solve

_PARIS = {"C": 1e-11, "n": 3.0}
_WAGNER = {  # for each H: x and y of the measured path, and FRANC3D's miss in y at two x
    1.6: (
        (8, 11.16, 14.08, 15.58, 16.98, 18.32, 19.43, 20.06, 20.28),
        (1.6, 1.75, 2.08, 2.35, 2.84, 3.50, 4.33, 5.11, 6.21),
        {16: 0.31, 18: 0.48},
    ),
    0.8: (
        (8, 11.00, 13.92, 16.84, 19.76, 22.68, 25.61, 27.07, 28.53, 29.55),
        (0.8, 0.92, 1.18, 1.74, 2.45, 3.18, 3.41, 3.31, 3.05, 2.19),
        {22: 0.73, 26: 1.05},
    ),
}


def _plan(name: str, first: float, last: float, step: float, **dimensions: float) -> GrowthPlan:
    design = design_of(name, dimensions)
    fatigue = fatigue_of(design, "I", LifeCase(constants=_PARIS, ratio=0.0))
    return GrowthPlan(design, choose_settings(design, density=STEERING), first, last, step, fatigue)


def _past_the_holes(H: float, step: float = 0.8) -> np.ndarray:
    """Points close together on the path, until it reaches the top hole or has passed x = 26."""
    path, _ = grow_path(_plan("holes", 8.0, 27.2, step, H=H))
    return track_through(np.array([(p.x, p.y) for p in path.points]), smooth=True).polyline


def measured_paths() -> Iterator[Row]:
    """Measured paths past three holes

    Wagner's compact specimens (PhD thesis, University of Texas at San Antonio, 2018; digitised by
    M. Castillón) have their notch H mm above the middle. Lengths are in mm, and nothing is tuned.
    [Cracks that turn](paths.md#two-measured-paths) discusses the misses.
    """
    from scipy.spatial import KDTree

    why = "each test is one sample, and a tenth of a millimetre in H moves its path"
    paths = {H: _past_the_holes(H) for H in (*_WAGNER, 0.7)}
    for H, (xs, ys, misses) in _WAGNER.items():
        for x, theirs in misses.items():
            y, measured = np.interp(x, *paths[H].T), float(np.interp(x, xs, ys))
            yield comparison(f"H = {H}: y at x = {x}", y, measured, "measured", why)
            yield comparison(f"H = {H}: miss at x = {x}", y - measured, theirs, "FRANC3D's miss", why)
    lower, upper = (float(np.interp(26, *paths[H].T)) for H in (0.7, 0.8))
    yield comparison("H = 0.7: y at x = 26", lower, upper, "kcal at H = 0.8", why)
    yield row(
        "H = 1.6: its end from the top hole's centre",
        math.dist(paths[1.6][-1], (18, 10)),
        4,
        "measured",
        0,
        0.25,
    )

    halved = _past_the_holes(1.6, step=0.4)
    dense = np.linspace(halved[:-1], halved[1:], 200).reshape(-1, 2)
    moved = KDTree(dense).query(paths[1.6])[0].max() / np.linalg.norm(np.diff(halved, axis=0), axis=1).sum()
    yield row("H = 1.6: shift by halving the step, over the length", moved, 0, "convergence", 0, 0.002)


def stability() -> Iterator[Row]:
    """Stability of the path

    The factor by which a small offset grows, as `kcal check` finds it. A centre crack is known to return to
    its line, and a double cantilever to leave it (Cotterell and Rice 1980).
    """
    for name, size, run, limit, leaves in (
        ("mt", 9, 2.25, 1.0, False),
        ("cantilevers", 40, 2.5, MOST_GAIN, True),
    ):
        design = design_of(name)
        gain = offset_gain(design, choose_settings(design), 0.0, size, run, straight=True)
        shown = row(f"{design.file.title}, a = {size} mm", gain, limit, "known behaviour", 0)
        yield replace(shown, allowed="above" if leaves else "below", passed=(gain > limit) == leaves)


def free_fronts() -> Iterator[Row]:
    """Fronts that find their own shape

    All grow by Paris's law with n = 3, so 1 % of K is 3 % of a life. In a large block a nearly circular
    crack of mean radius r has the life of the penny, and (c − a)/(c + a) falls as r to the power −(1 + n/2)
    (Gao and Rice 1987). A surface crack in tension is set beside the life that keeps it an ellipse. That
    drives the flanks faster than their own K would, by a factor that one solve of the ellipse at a = 3 mm
    gives. The check compares the two at the same area, with the ellipse's life multiplied by that
    factor.
    """
    embedded = grow_front(_plan("embedded", 2.0, 3.0, 0.25, aspect=0.9))
    a, c = np.array([(embedded.points[i].size, embedded.fronts[i].c) for i in (0, -1)]).T
    r, oval = (c + a) / 2, (c - a) / (c + a)
    life = 2 * (r[0] ** -0.5 - r[1] ** -0.5) / (1e3 * _PARIS["C"] * (200 / math.sqrt(1e3 * math.pi)) ** 3)
    yield row("embedded, a from 2 to 3 mm: cycles", embedded.cycles or 0, life, "exact", 0.015)
    yield row(
        "embedded: (c − a)/(c + a), over its first",
        oval[1] / oval[0],
        (r[1] / r[0]) ** -2.5,
        "first order",
        0.05,
    )

    free, ellipse = grow_front(_plan("surface", 2.0, 4.0, 0.5, aspect=0.6)), _as_an_ellipse()
    last, cycles = free.fronts[-1], free.cycles or 0
    why = "a free front is not an ellipse"
    yield comparison("surface, a from 2 to 4 mm: last c", last.c or 0, ellipse.final_b or 0, "ellipse", why)
    yield comparison("surface: cycles", cycles, ellipse.cycles or 0, "ellipse", why)
    N, a, c = np.array([(point.cycles, point.size, point.b) for point in ellipse.history]).T
    at_same_area = np.interp(abs(np.trapezoid(last.v, last.u)), np.pi * a * c / 2, N)
    explained = at_same_area * _haste(3.0, float(np.interp(3.0, a, c)))
    yield row("surface: cycles, allowing for the flanks", cycles, explained, "ellipse", 0.015)


def _as_an_ellipse() -> LifeResult:
    """The life of the surface crack on a calibration of its two ends."""

    def designs(at: At) -> list[Design]:
        return [design_of("surface", {"aspect": 0.6, **at})]

    settings = [choose_settings(design_of("surface"), density=STEERING)]
    plan = make_plan(designs, settings, [0.2, 0.3, 0.4], None, {"aspect": [0.6, 0.7, 0.82]})
    with Workers(1) as workers:
        calibration = sweep.run(Sweep(workers), plan)
    case = LifeCase(
        calibration=calibration, law="paris", constants=_PARIS, load=100, dimensions={"aspect": 0.6}
    )
    return analyse(replace(case, from_size=2, to_size=4))[0]


def _haste(a: float, c: float) -> float:
    """The growth of a semi-ellipse's area by the rates at its ends, over that by the rates all along it."""
    s = solve("surface", a / 10, {"aspect": a / c}, density=STEERING)
    x, z, K = np.array([[getattr(point, name) for point in s.front] for name in ("x", "z", "K_I")])
    along = np.cumsum([0, *np.hypot(np.diff(x), np.diff(z))])
    K_c, n = s.K * (s.Y_c or 0) / s.Y, _PARIS["n"]
    return float(np.pi / 2 * (c * s.K**n + a * K_c**n) / np.trapezoid(K**n, along))
