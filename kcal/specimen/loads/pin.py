"""A pin that bears on a hole with a force in N."""

import numpy as np

from kcal.common.errors import InputError
from kcal.common.units import positive
from kcal.specimen.loads.definition import LoadedSurface, LoadKind


def bearing(surface: LoadedSurface, force: np.ndarray, arc: float) -> np.ndarray:
    """A pressure that falls as a cosine to zero at the ends of `arc`, an included angle in degrees."""
    if not force.any():
        return surface.evenly(force)
    off = np.degrees(np.arccos(np.clip(-surface.normal @ force / np.linalg.norm(force), -1, 1)))
    share = 2 * off / positive(arc, "angle", "arc")
    traction = -surface.normal * np.where(share < 1, np.cos(np.pi / 2 * share), 0)[:, None]
    if not traction.any():
        raise InputError("it has nothing to press on; name the whole hole, or widen its arc")
    traction *= (force @ force) / (surface.total(traction) @ force)
    rest = force - surface.total(traction)  # what the mesh's unevenness leaves
    if surface.halved and force[1] == 0:  # the other half of the pin balances this
        rest[1] = 0.0
    return traction + surface.evenly(rest)


KINDS = (LoadKind("pin", "force", bearing, vector=True, uses_normal=True, options={"arc": 40.0}),)
