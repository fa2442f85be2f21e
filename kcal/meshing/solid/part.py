"""What Gmsh makes of a solid design. It is plain data, since it comes from another process."""

from dataclasses import dataclass

import numpy as np

from kcal.common.cautions import Caution
from kcal.meshing.solid.sizes import Scales


@dataclass(frozen=True)
class Part:
    """Ten-node tetrahedra of what the planes of symmetry leave of the solid, with the crack still closed.

    Plane k lies at the coordinate `at[k]` of the axis `axes[k]`. Copy i of the part is its image in each
    plane k for which i has bit k set.
    """

    points: np.ndarray
    cells: np.ndarray
    front: np.ndarray  # (edge, 2): the corners of the front's edges
    crack: np.ndarray  # (triangle, 3): the corners of the crack's triangles
    groups: dict[str, list[np.ndarray]]  # for each name and each copy, the triangles whose image bears it
    axes: tuple[int, ...]
    at: tuple[float, ...]
    scales: Scales
    density: float
    notes: tuple[Caution, ...]  # warnings of how the design was understood
