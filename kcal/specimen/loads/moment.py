"""A moment in N·m: a vector on a solid, and on an outline the torque about its one axis."""

import numpy as np

from kcal.specimen.loads.definition import LoadedSurface, LoadKind


def turning(surface: LoadedSurface, moment: np.ndarray) -> np.ndarray:
    """The traction ω × r that has this moment and no force: that of a beam's bending or torsion."""
    turns = _turns(surface)
    inertia = surface.total(turns[:, None] * turns).sum(axis=-1)
    return np.tensordot(np.linalg.solve(inertia, 1e3 * moment), turns, 1)


def _turns(surface: LoadedSurface) -> np.ndarray:
    """How the points move, as (axis, point, direction): about a tube's axis, or else about the centroid."""
    if surface.radius is not None:
        return surface.radius[None] * [1, 0]
    arms = surface.points - surface.total(surface.points) / surface.area.sum()
    return np.cross(np.eye(3)[:, None], arms) if arms.shape[1] == 3 else arms[None, :, ::-1] * [-1, 1]


KINDS = (
    LoadKind("torque", "torque", turning, bodies=("outline",)),
    LoadKind("moment", "torque", turning, vector=True, bodies=("solid",)),
)
