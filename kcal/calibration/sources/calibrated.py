"""A calibration as a source of K."""

from collections.abc import Callable
from functools import cache
from os import PathLike, fspath

import numpy as np

from kcal.calibration.file import load_calibration
from kcal.calibration.loops import Loops, loops_at
from kcal.calibration.model import Calibration
from kcal.calibration.points import Point, by_lam
from kcal.calibration.shapes.cautions import other_mode_ignored
from kcal.calibration.sources.interface import KSource
from kcal.calibration.sources.published import nominal_stress, plastic_reserve, written_net_stress
from kcal.calibration.strips import openings_at
from kcal.calibration.summary import other_modes
from kcal.common.cautions import Caution
from kcal.common.numerics import Array
from kcal.common.results import percent
from kcal.material.tip import Opening
from kcal.specimen.cautions import unit_cautions
from kcal.specimen.weight import Weights

_HELD = "K is at the deepest point of a crack that keeps a/c = {:g}; a real one changes its shape as it grows"


def given_calibration(given: Calibration | str | PathLike[str]) -> tuple[Calibration, str]:
    """A calibration or the one in a file, and where it came from."""
    if isinstance(given, Calibration):
        return given, "the given calibration"
    return load_calibration(given), f"the calibration {fspath(given)}"


def _loops(calibration: Calibration, friction: float | None) -> Loops | None:
    """The calibrated cycles of a crack in shear. One that opens has no memory."""
    if calibration.mode == "I" or not calibration.points[0].loops:
        return None
    rows = by_lam(calibration.points + calibration.extra_points)
    K_per_Y = calibration.design.K_per_Y(np.array(list(rows)), 1.0)
    return loops_at(rows, friction or 0.0, calibration.length, K_per_Y)


def _weights(calibration: Calibration) -> Weights:
    design, front = calibration.design, calibration.design.file.front
    points = {(p.size, p.aspect or 0.0): p for p in calibration.points + calibration.extra_points}
    (sizes, aspects), each = np.transpose(sorted(points)), tuple(points[key].weight for key in sorted(points))
    low, high = (design.length * limit for limit in design.lam_limits)
    closed = front and not front.outside and np.ptp([row[0] for row in calibration.points[0].front]) > 270
    two_tips = bool(closed) or any(crack.tips == 2 for crack in design.file.crack[:1])
    return Weights(sizes, each, (low, high), two_tips, aspects if np.ptp(aspects) else None)


def _strip(calibration: Calibration, friction: float) -> Opening | None:
    """δ from the calibration's strips, which are worked up only for a law that asks."""
    if calibration.yield_stress is None:
        return None
    rows = by_lam(calibration.points + calibration.extra_points)
    openings = cache(lambda: openings_at(calibration, rows, friction))
    return lambda *given: openings()(*given)


def from_calibration(calibration: Calibration, friction: float | None, about: str) -> KSource:
    """K at `friction`, which a crack that opens may leave out. `about` says where it came from."""
    design, sizes, least = calibration.design, calibration.size_range, calibration.friction_range[0]
    f = least if friction is None and calibration.mode == "I" else friction
    calibration.checked_friction(f)
    stress = 1.0 if calibration.load_kind == "stress" else nominal_stress(design)
    measured, aspects = _measured(calibration, f or least), {point.aspect for point in calibration.points}
    aspect = aspects.pop() if len(aspects) == 1 else None

    at = [
        f"{name} = {x:g}"
        for name, x in calibration.points[0].at.items()
        if name not in calibration.range.over
    ]

    def lam(a: Array) -> Array:
        return np.clip(a, *sizes) / design.length

    return KSource(
        name=f"the {calibration.specimen} calibration"
        + (f" under {calibration.loading}" if calibration.loading else ""),
        origin=f"calibration of {calibration.specimen}",
        about=f"{', '.join([about, *at])}, good to {percent(calibration.error)}",
        dimensions=tuple(at),
        unit_K=lambda a: np.maximum(calibration.Y(lam(a), f), 0.0) * design.K_per_Y(lam(a), 1.0),
        unit_error=lambda a: calibration.Y_error(lam(a), f) * design.K_per_Y(lam(a), 1.0),
        modes=(calibration.mode,),
        load_kind=calibration.load_kind,
        size_name=calibration.size_name,
        size_range=sizes,
        length=calibration.length,
        unit_stress=None if stress is None else lambda a: stress,
        net_stress=_net_stress(calibration, f or least),
        measured=measured,
        notes=(*_cautions(calibration), *([Caution("shape-held", _HELD.format(aspect))] if aspect else [])),
        compliance=lambda a: calibration.compliance(lam(a), f),
        friction=friction,
        frictionless=from_calibration(calibration, 0.0, about) if friction and least == 0 else None,
        loops=_loops(calibration, f),
        weights=_weights(calibration),
        strip=_strip(calibration, f or least),
        fixed_load=calibration.fixed_load,
        compressive=calibration.load < 0,
        design=design,
        calibration=calibration,
        aspect=aspect,
        embedded=bool(design.file.front and not design.file.front.outside),
    )


def _cautions(calibration: Calibration) -> list[Caution]:
    """What was wrong with the design when it was calibrated is wrong with every K that it gives."""
    faults = [fault for point in calibration.points if point.measured for fault in point.measured.faults]
    turns = calibration.mode == "I" and not calibration.range.aspect  # a growing front is judged on its way
    return [
        *unit_cautions(calibration.design),
        *(Caution("calibrated-with-fault", text) for text in dict.fromkeys(faults)),
        *calibration.corrections,
        *other_mode_ignored(calibration.mode, other_modes("I", calibration.points) if turns else 0.0),
    ]


def _nominal(point: Point) -> float:
    return (point.measured and point.measured.net_stress) or 0.0


def _net_stress(calibration: Calibration, friction: float) -> Callable[[Array], Array] | None:
    """Per unit load: from the collapse of the strip-yield zones, or else as measured, or else as written."""
    reserve = plastic_reserve(calibration.design)

    def by_collapse(point: Point) -> float:
        if point.strip and calibration.yield_stress:
            return calibration.yield_stress * abs(calibration.load) / point.strip.collapse_load
        return _nominal(point) / reserve(point.lam)

    if measured := _measured(calibration, friction, by_collapse):
        return lambda size: measured(size)[1]
    return written_net_stress(calibration.design, friction)


def _measured(
    calibration: Calibration, friction: float, net_stress: Callable[[Point], float] = _nominal
) -> Callable[[Array], tuple[Array, Array]] | None:
    """The ligament and the net-section stress per unit load between the points, if those were measured."""
    rows: dict[float, list[tuple[float, float, float]]] = {}
    for point in sorted(calibration.points + calibration.extra_points, key=lambda p: (p.size, p.friction)):
        if not (found := point.measured):
            return None
        rows.setdefault(point.size, []).append((point.friction, found.ligament, net_stress(point)))
    sizes, tables = list(rows), [np.transpose(row) for row in rows.values()]
    ligaments = np.array([ligament[0] for _, ligament, _ in tables])
    stresses = np.array([np.interp(friction, f, stress) for f, _, stress in tables]) / abs(calibration.load)
    return measured_between(np.array(sizes), ligaments, stresses)


def measured_between(
    sizes: Array, ligaments: Array, stresses: Array
) -> Callable[[Array], tuple[Array, Array]]:
    """Both at any size. Their product changes far more slowly than the stress, so that is interpolated."""
    products = np.log(np.maximum(ligaments * stresses, 1e-300))

    def at(size: Array) -> tuple[Array, Array]:
        ligament = np.interp(size, sizes, ligaments)
        return ligament, np.exp(np.interp(size, sizes, products)) / ligament

    return at
