"""The outline's named groups: that those which the design uses exist, and can take what it puts on them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from kcal.common.errors import InputError, unknown
from kcal.meshing.triangles import on_crack
from kcal.specimen.format import DesignFile

if TYPE_CHECKING:
    from kcal.meshing.plane import Plane

Groups = Mapping[tuple[int, str], Sequence[int]]
"""The tags of the entities in each physical group, by its dimension and name."""


def acted_on(file: DesignFile) -> list[str]:
    """The names of the curves and points that are loaded or held."""
    return [*(load.on for load in file.load), *(support.on for support in file.support)]


def require_named(file: DesignFile, groups: Groups) -> None:
    """Refuse a name that the outline lacks, or has for the wrong kind of thing."""
    for names, dims, kind in ((acted_on(file), {0, 1}, "curve or point"), (file.zones, {2}, "surface")):
        for name in names:
            found = {dim for dim, other in groups if other == name}
            if len(found & dims) > 1:
                raise InputError(f"the outline has both a curve and a point called '{name}'; rename one")
            if found and not found & dims:
                raise InputError(f"the group '{name}' is not a {kind}; name a physical {kind} instead")
            if not found:
                missing = unknown(f"{kind} group", name, (other for dim, other in groups if dim in dims))
                raise InputError(f"{missing}; name it in '{file.outline}', and see that it selects something")


def require_usable(plane: "Plane") -> None:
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
        if on_faces and not plane.mirrored and load.traction is None:
            raise InputError(
                f"'{load.on}' lies on both faces of a crack, so its load has no one place; move it off the "
                "crack, or give a curve there a traction in nx and ny"
            )
        if inside and (load.pin or load.traction):
            raise InputError(
                f"'{load.on}' lies inside the body, where a pin or a traction has no surface to act on; "
                "cut the hole out, or give a force"
            )
        if on_mirror and load.half == "both":
            raise InputError(
                f"'{load.on}' lies on the mirror plane, so its load would count twice; "
                'write half = "upper", with the whole force'
            )


def _places(plane: "Plane", name: str) -> tuple[bool, bool, bool]:
    """Whether some of the curve or point is on a crack's faces, inside the body, and on the mirror plane."""
    slits = plane.layout.slits
    if name in plane.curves:
        sides, middles = plane.curves[name], plane.cells[:, 3:]
        on_faces = np.any([on_crack(plane.xy[plane.cells], slit) for slit in slits], axis=0)[sides]
        inside = np.bincount(middles.ravel())[middles[sides]] > 1
        y = plane.xy[middles[sides], 1]
    else:
        xy = plane.xy[plane.points[name]]
        on_faces, inside, y = np.any([slit.holds(xy) for slit in slits], axis=0), np.zeros(0, bool), xy[:, 1]
    return bool(on_faces.any()), bool(inside.any()), plane.mirrored and bool(((y == 0) & ~on_faces).any())
