"""What a design allows, but its author may not have meant."""

from collections.abc import Iterator

import numpy as np

from kcal.meshing.groups import acted_on
from kcal.meshing.plane import Plane


def cautions(plane: Plane) -> Iterator[str]:
    """The warnings of every solution on this mesh."""
    layout, design = plane.layout, plane.layout.design
    points = [name for name in acted_on(design.file) if name in plane.points]
    if points and layout.slits[0].gauge is None:
        yield (
            f"a point that carries force, as '{points[0]}' may, sinks in as the mesh is refined, so the "
            "compliance does not converge; use a short curve, or give the crack a gauge"
        )
    crack, step = design.file.crack[0], 1e-6 * layout.lam
    start, tip = ([design.value(c, layout.lam - step) for c in end] for end in (crack.start, crack.tip))
    rate = (layout.slits[0].length - np.linalg.norm(np.subtract(tip, start))) / (step * design.length)
    if not np.isclose(rate, [0, 1, crack.tips], atol=1e-3).any():
        yield f"the crack grows {rate:.4g} mm for each mm of {design.file.Y.size}; check its start and tip"
    if design.is_ready_mesh and _coarseness(plane) > 1:
        yield (
            "the mesh has elements larger than their distance from the tip, so the error of Y may be above "
            "its estimate; refine the mesh there, or double --density"
        )


def _coarseness(plane: Plane) -> float:
    """The largest size of an element outside the rosette over its distance from the tip."""
    corners = np.delete(plane.xy[plane.cells[:, :3]], plane.rosette_cells.ravel(), axis=0)
    diagonal = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    distance = np.linalg.norm(corners.mean(axis=1) - plane.layout.tip.origin, axis=1)
    return float((diagonal / np.sqrt(2) / distance).max())
