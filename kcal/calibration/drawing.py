"""The specimen and its plane mesh at one crack length, kept with a calibration so that it can be drawn."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kcal.common.results import FrozenMap
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings


@dataclass(frozen=True)
class Drawing:
    """In the outline's plane, in mm. Of a mirrored design only the half y ≥ 0 is kept.

    An edge is three nodes: its two ends and its middle. Lists of them are flat, to keep the file short.
    """

    lam: float
    x: tuple[float, ...]
    y: tuple[float, ...]
    thickness: tuple[float, ...]  # at each node; the greatest, where zones meet
    edges: tuple[int, ...]
    boundary: tuple[int, ...]  # edges on the outline or on a crack
    groups: Mapping[str, tuple[int, ...]]  # edges of each named curve; a named point is one node thrice
    cracks: tuple[tuple[float, float, float, float], ...]  # start and tip
    groove: tuple[float, ...]  # distances from the first crack's line to the mesh lines along the groove
    rosette_radius: float
    tip_element: float
    sectors: int


def draw(design: Design, lam: float, settings: Settings) -> Drawing:
    """Mesh the outline at `lam`."""
    from kcal.fracture.field import make_mesh  # only a worker needs the mesher
    from kcal.meshing.triangles import SIDES

    plane = make_mesh(design, lam, settings).plane
    layout = plane.layout
    half = slice(len(plane.cells) // (2 if plane.mirrored else 1))
    used, cells = np.unique(plane.cells[half], return_inverse=True)
    sides = cells.reshape(-1, 6)[:, SIDES]
    thickness = layout.thickness(plane.xy)
    for zone in design.file.zones:
        nodes = plane.cells[plane.zones[zone]]
        thickness[nodes] = np.maximum(thickness, layout.thickness(plane.xy, zone))[nodes]
    lone = np.bincount(plane.cells[:, 3:].ravel())[plane.cells[half, 3:]] == 1

    def flat(edges: np.ndarray) -> tuple[int, ...]:
        return tuple(edges[np.unique(edges[:, 2], return_index=True)[1]].ravel().tolist())

    def short(values: np.ndarray) -> tuple[float, ...]:
        return tuple(float(f"{value:.8g}") for value in values)

    groups = {name: flat(sides[on[half]]) for name, on in plane.curves.items()}
    groups |= {
        name: flat(np.flatnonzero(np.isin(used, at))[:, None] * [1, 1, 1])
        for name, at in plane.points.items()
    }
    return Drawing(
        lam=lam,
        x=short(plane.xy[used, 0]),
        y=short(plane.xy[used, 1]),
        thickness=short(thickness[used]),
        edges=flat(sides.reshape(-1, 3)),
        boundary=flat(sides[lone]),
        groups=FrozenMap(groups),
        cracks=tuple(
            tuple(slit.ray.place([[0, 0], [slit.length, 0]]).ravel().tolist()) for slit in layout.slits
        ),
        groove=tuple(layout.groove_lines()),
        rosette_radius=plane.rosette.radius,
        tip_element=float(plane.rosette.radii[0]),
        sectors=layout.resolution.sectors,
    )
