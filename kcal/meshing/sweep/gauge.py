"""The opening at a crack's gauge, which then gives the compliance."""

import numpy as np

from kcal.common.errors import InputError
from kcal.fem.model import NORMAL, Faces
from kcal.meshing.sweep.mesh import Swept


def opening(mesh: Swept, faces: Faces, gauge: float) -> np.ndarray:
    """The nodal weights that give the first crack's mean opening at `gauge` mm from its start."""
    length, weights, total = mesh.layout.slits[0].length, np.zeros(mesh.points.shape), 0.0
    for pairs in (faces.touching, faces.apart):
        here = pairs.take((pairs.crack == 0) & (np.abs(pairs.along - gauge) <= 1e-5 * length))
        share = here.area if here.area.all() else np.ones(len(here.area))
        weights[here.nodes] = share[:, None, None] * here.frames[:, None, NORMAL] * [[1], [-1]]
        total += share.sum()
    if not total:
        raise InputError(_no_gauge(mesh, faces, gauge))
    return weights / total


def _no_gauge(mesh: Swept, faces: Faces, gauge: float) -> str:
    x, y = mesh.layout.slits[0].track.at(gauge)
    along = np.concatenate([pairs.along[pairs.crack == 0] for pairs in (faces.touching, faces.apart)])
    where = f"crack.gauge, {gauge:g} mm from crack.start, is at ({x:.4g}, {y:.4g})"
    if mesh.layout.design.is_imported_mesh and gauge > along.min():
        return f"{where}, where the mesh has no node; put one there, or remove the gauge"
    return (
        f"{where}, where the crack has no faces: they begin {along.min():.4g} mm from crack.start; "
        "move the gauge onto them, or remove it"
    )
