"""The shapes of an elliptical front that a calibration solves: those that fit into the body."""

import math
from collections.abc import Sequence

import numpy as np

from kcal.calibration.domain import SLACK, Place, short
from kcal.common.errors import InputError
from kcal.specimen.design import Design
from kcal.specimen.front import front_curve

_CROWDED = 0.05  # a point that differs from another by a smaller share adds nothing
_REACH = 0.7  # of the c at which the crack cuts the body's side: beyond it Y climbs too steeply to be fitted


def ligament_ends(design: Design, shapes: bool = True) -> tuple[float, float]:
    """λ and λ/aspect where the ligament vanishes, for a crack of many `shapes` or of one.

    They follow from the design's upper limit of λ, which falls in proportion to the aspect once c ends it.
    """
    if not shapes:
        return design.lam_limits[1], np.inf
    deep, flat, flatter = (
        float(design.value(design.file.Y.limits[1], aspect=aspect)) for aspect in (1e6, 2e-6, 1e-6)
    )
    return deep, flat / 2e-6 if np.isclose(flat, 2 * flatter) else np.inf


def longest_crack(design: Design) -> float:
    """The greatest λ/aspect that a calibration takes by itself."""
    return _REACH * ligament_ends(design)[1]


def grid(
    lams: Sequence[float], aspects: Sequence[float], longest: float, near: Sequence[Place] = ()
) -> list[Place]:
    """Every pair whose λ/aspect is at most `longest`, and the points where the grid's lines meet that edge.

    Those on the edge are left out if they crowd another, or one of `near`.
    """
    places: list[Place] = [
        (lam, aspect) for aspect in aspects for lam in lams if lam / aspect <= longest * (1 + SLACK)
    ]
    # Rounded inward, so that no later point widens the range.
    corners = [(lam, short(1.001 * lam / longest)) for lam in (lams[0], lams[-1])]
    edge = [(lam, aspect) for lam, aspect in corners if aspects[0] < aspect < aspects[-1]]
    edge += [(short(q * longest / 1.001), q) for q in aspects if lams[0] * 1.01 < q * longest < lams[-1]]
    for lam, aspect in edge:
        if all(abs(math.log(lam / x)) + abs(math.log(aspect / q)) > _CROWDED for x, q in (*places, *near)):
            places.append((lam, aspect))
    return sorted(places)


def require_same_body(first: Design, design: Design, lam: float) -> None:
    """A crack grows from one point to another, so nothing but its half axes may differ between them."""
    curve, aspect = front_curve(design, lam), design.dimensions["aspect"]
    a = lam * design.length
    if design.file.front and (
        design.file.front.points or not np.allclose([curve.c, curve.a], [a / aspect, a])
    ):
        size = design.file.Y.size
        raise InputError(
            f'a range of aspects needs front.axes = ["{size}/aspect", "{size}"]; write that, '
            "or give one --aspect"
        )
    moved = [
        name for name, x in design.dimensions.items() if name != "aspect" and x != first.dimensions[name]
    ]
    moved += ["Y.length"] if design.length != first.length else []
    moved += ["Y.K"] if design.K_per_Y(lam, 1.0) != first.K_per_Y(lam, 1.0) else []
    moved += ["front.centre"] if not np.allclose(curve.centre, front_curve(first, lam / 2).centre) else []
    if moved:
        raise InputError(f"{moved[0]} changes with the crack's shape; make it constant, or give one --aspect")
