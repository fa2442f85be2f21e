"""What a calibration over λ and aspect will solve, settled and checked before any of it starts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kcal.calibration.shapes.domain import Place, filled_out, grid, ligament_ends, range_of
from kcal.calibration.sweep import filled
from kcal.common.errors import InputError
from kcal.common.units import Quantities, positive, quantities
from kcal.specimen.design import Design
from kcal.specimen.front import front_curve
from kcal.specimen.settings import Settings, friction_values, require_job

_REACH = 0.7  # of the c at which the crack cuts the body's side: beyond it Y climbs too steeply to be fitted


@dataclass(frozen=True)
class ShapePlan:
    """The cracks and friction values `asked` for, and all that the fit needs at first.

    `designs_at` gives the design at an aspect, or at its own, under each loading, and `settings` go with
    those. The ligament vanishes at λ = `ends[0]`, and at λ/aspect = `ends[1]`.
    """

    designs_at: Callable[[float | None], list[Design]]
    settings: Sequence[Settings]
    asked: Sequence[Place]
    asked_frictions: Sequence[float]
    places: Sequence[Place]
    frictions: Sequence[float]
    ends: tuple[float, float]


def aspect_values(design: Design, aspect: Quantities | None, changes: Mapping[str, object]) -> list[float]:
    """The given aspects, or else the design's own list, rising. None at all leave the shape as it is set."""
    if aspect is None:
        aspect = None if "aspect" in changes else design.file.Y.aspect
    elif not (design.is_solid and "aspect" in design.dimensions):
        raise InputError(f"'{design.name}' has no curved front with a dimension aspect; leave out --aspect")
    elif "aspect" in changes:
        raise InputError("the aspect is given twice; keep --aspect, and drop it from --set")
    given = () if aspect is None else quantities(aspect, "number", "aspect")
    return sorted({positive(value, "number", "aspect") for value in given})


def make_plan(
    designs_at: Callable[[float | None], list[Design]],
    settings: Sequence[Settings],
    lam: Quantities | None,
    friction: Quantities | None,
    aspects: Sequence[float],
    *,
    whole: bool,
) -> ShapePlan:
    """Unless the grid is wanted `whole`, it is cut off where the cracks would be too long for the body."""
    design = designs_at(aspects[-1])[0]
    lams = sorted(set(quantities(design.file.Y.lam if lam is None else lam, "number", "λ")))
    frictions = friction_values(design, friction)
    require_job(len(lams) * len(aspects) * len(frictions) * len(settings), "values of λ, aspect or friction")
    if settings[0].ratios:
        raise InputError(
            "--ratio follows the cycle at the end of a only, which needs one shape; give one --aspect"
        )
    for value in lams:
        _require_possible(design, value)
    ends = ligament_ends(design)
    longest = np.inf if whole else max(_REACH * ends[1], lams[-1] / aspects[-1])
    asked = grid(lams, aspects, longest)
    bounds = range_of(asked, frictions)
    places = sorted({*asked, *grid(*filled_out(lams, aspects, ends[0]), bounds.longest, near=asked)})
    for value, aspect in places:
        own = designs_at(aspect)[0]
        _require_possible(own, value)
        _require_same_body(design, own, value)
    return ShapePlan(designs_at, settings, asked, frictions, places, filled(frictions), ends)


def _require_possible(design: Design, lam: float) -> None:
    try:
        design.require_lam(lam)
    except InputError as error:
        raise InputError(f"at aspect {design.dimensions['aspect']:g}, {error}") from None


def _require_same_body(first: Design, design: Design, lam: float) -> None:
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
    moved += ["Y.length"] * (design.length != first.length)
    moved += ["Y.K"] * bool(design.K_per_Y(lam, 1.0) != first.K_per_Y(lam, 1.0))
    moved += ["front.centre"] * (not np.allclose(curve.centre, front_curve(first, lam / 2).centre))
    if moved:
        raise InputError(f"{moved[0]} changes with the crack's shape; make it constant, or give one --aspect")
