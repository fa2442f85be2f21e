"""Surfaces that a script draws within another and never cuts out, as a forgotten hole or notch is."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.meshing.groups import Groups

_SAMPLES = 7  # on each curve


def filled_holes(gmsh: Any, groups: Groups, used: Collection[str], script: str) -> Iterator[Caution]:
    """A warning for each. One that bears a name in `used`, or whose curves or points do, has a purpose."""
    model, surfaces = gmsh.model, gmsh.model.getEntities(2)
    named = {(dim, tag) for (dim, name), tags in groups.items() if name in used for tag in tags}
    for surface in surfaces:
        larger = [other[1] for other in surfaces if model.occ.getMass(*other) > model.occ.getMass(*surface)]
        curves = model.getBoundary([surface], oriented=False)
        if larger and not named & {surface, *curves, *model.getBoundary(curves, combined=False)}:
            rim = np.concatenate([_along(model, tag) for _, tag in curves])
            if any(model.isInside(2, other, rim) == len(rim) // 3 for other in larger):
                x, y, _ = np.round(model.occ.getCenterOfMass(*surface), 9) + 0.0
                yield (
                    Caution(
                        "hole-not-cut",
                        f"the surface at ({x:.4g}, {y:.4g}) in '{script}' lies within another, so it is "
                        "solid and changes nothing; cut it out with BooleanDifference and Delete, or name "
                        "it in [zones]",
                    )
                )


def _along(model: Any, curve: int) -> np.ndarray:
    (first,), (last,) = model.getParametrizationBounds(1, curve)
    return model.getValue(1, curve, np.linspace(first, last, _SAMPLES))
