"""Mistakes that show on the plane mesh, and what a design allows but its author may not have meant."""

import math
from collections.abc import Iterator

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.meshing.outline.plane import Plane


def require_open_cracks(plane: Plane) -> None:
    """Refuse cracks that meet, and a mouth that stops short of the edge."""
    slits = plane.layout.slits
    if (shared := np.sum([slit.holds(plane.xy) for slit in slits], axis=0) > 1).any():
        x, y = plane.xy[shared.argmax()]
        raise InputError(f"two cracks meet at ({x:.4g}, {y:.4g}); only separate cracks can be solved")
    for index, slit in enumerate(slits):
        upper, lower = plane.faces(index)[1][0]
        if upper == lower and not slit.two_tips:
            x, y = slit.entry.origin
            raise InputError(
                f"the crack starts inside the body, at ({x:.6g}, {y:.6g}); start it on or outside an edge, "
                "or set tips = 2"
            )


def require_usable(plane: Plane) -> None:
    """Refuse zones that overlap, and loads and supports whose meaning on this mesh would be a guess."""
    file = plane.layout.design.file
    zones = {name: plane.zones[name] for name in file.zones}
    if np.any(shared := np.sum([*zones.values()], axis=0) > 1):
        both = " and ".join(f"'{name}'" for name, cells in zones.items() if cells[shared.argmax()])
        raise InputError(f"the zones {both} overlap; give each surface one thickness")
    for support in file.support:
        if _places(plane, support.on)[0]:
            hint = "; mirror = true supplies the symmetry itself" if plane.mirrored else ""
            raise InputError(f"the support '{support.on}' holds a crack's faces; move it off the crack{hint}")
    for load in file.load:
        on_faces, inside, on_mirror = _places(plane, load.on)
        if on_faces and not file.mirror and load.kind.quantity != "stress":
            raise InputError(
                f"'{load.on}' lies on both faces of a crack, so its load has no one place; move it off the "
                "crack, or give a curve there a traction in nx and ny"
            )
        if inside and (load.kind.uses_normal or load.kind.quantity == "stress"):
            raise InputError(
                f"'{load.on}' lies inside the body, where a {load.kind.key} has no surface to act on; "
                "cut the hole out, or give a force"
            )
        if on_mirror and load.half == "both":
            raise InputError(
                f"'{load.on}' lies on the mirror plane, so its load would count twice; "
                'write half = "upper", with the whole force'
            )


def _places(plane: Plane, name: str) -> tuple[bool, bool, bool]:
    """Whether some of the curve or point is on a crack's faces, inside the body, and on the mirror plane."""
    slits = plane.layout.slits
    if name in plane.curves:
        sides, middles = plane.curves[name], plane.cells[:, 3:]
        on_faces = np.any(plane.cracked, axis=0)[sides]
        inside = np.bincount(middles.ravel())[middles[sides]] > 1
        y = plane.xy[middles[sides], 1]
    else:
        xy = plane.xy[plane.points[name]]
        on_faces, inside, y = np.any([slit.holds(xy) for slit in slits], axis=0), np.zeros(0, bool), xy[:, 1]
    mirror = plane.layout.design.file.mirror
    return bool(on_faces.any()), bool(inside.any()), mirror and bool(((y == 0) & ~on_faces).any())


def slips(plane: Plane) -> Iterator[Caution]:
    """What is drawn otherwise than its author can have meant."""
    layout, design = plane.layout, plane.layout.design
    crack, step = design.file.crack[0], 1e-6 * layout.lam
    before, after = (
        math.dist(*([design.value(c, lam) for c in end] for end in (crack.start, crack.tip)))
        for lam in (layout.lam - step, layout.lam)
    )
    rate = (after - before) / (step * design.length)
    if not (crack.via or crack.span) and not np.isclose(rate, [0, 1, crack.tips], atol=1e-3).any():
        yield Caution(
            "size-mismatch",
            f"the crack grows {rate:.4g} mm for each mm of {design.file.Y.size}; check its start and tip",
        )
    if design.is_imported_mesh and _coarseness(plane) > 1:
        yield (
            Caution(
                "mesh-coarse",
                "the mesh has elements larger than their distance from the tip, so the error of Y may be "
                "above its estimate; refine the mesh there, or double --density",
            )
        )


def _coarseness(plane: Plane) -> float:
    """The largest size of an element outside the rosette over its distance from the tip."""
    corners = np.delete(plane.xy[plane.cells[:, :3]], plane.rosette_cells.ravel(), axis=0)
    diagonal = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    distance = np.linalg.norm(corners.mean(axis=1) - plane.layout.tip.origin, axis=1)
    return float((diagonal / np.sqrt(2) / distance).max())
