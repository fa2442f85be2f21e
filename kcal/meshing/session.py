"""Talking to Gmsh: a private session, running a design's script, and reading back the triangles."""

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from kcal.common.errors import InputError, KcalError, SolveError
from kcal.meshing.layout import Layout
from kcal.meshing.triangles import SIDES, Triangles, straight, twice_area
from kcal.specimen.expressions import evaluate, names

SYSTEM_PACKAGES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libxfixes3 libgomp1"

try:
    import gmsh
except OSError as error:
    raise SolveError(
        f"Gmsh cannot load ({error}); on Debian or Ubuntu run: sudo apt-get install {SYSTEM_PACKAGES}"
    ) from None

Groups = Mapping[tuple[int, str], Sequence[int]]
"""The tags of the entities in each physical group, by its dimension and name."""

_LOCK = threading.Lock()  # Gmsh has one global state
# The triangles of each Gmsh cell type: 3- and 6-node triangles, and 4-, 8- and 9-node quadrangles.
_AS_TRIANGLES = {
    2: [[0, 1, 2]],
    9: [[0, 1, 2, 3, 4, 5]],
    3: [[0, 1, 2], [0, 2, 3]],
    16: [[0, 1, 2], [0, 2, 3]],
    10: [[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]],
}


@contextmanager
def session() -> Iterator[Any]:
    """Gmsh, quiet and with none of the user's options. Its failures become `SolveError`."""
    with _LOCK:
        if gmsh.isInitialized():
            raise InputError("Gmsh is already in use in this process; call gmsh.finalize() before kcal")
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            yield gmsh
        except Exception as error:
            if type(error) is not Exception or isinstance(error, KcalError):  # Gmsh raises the bare class
                raise
            raise SolveError(f"Gmsh could not mesh the outline: {error}; try another --density") from None
        finally:
            gmsh.finalize()


def open_outline(layout: Layout) -> Groups:
    """Load the design's outline, giving a script its dimensions as numbers and nothing else."""
    design = layout.design
    scope = design.scope(layout.lam)
    numbers = {n: float(evaluate(n, scope)) for n in scope if names(n, scope) <= scope.keys()}
    for name, value in numbers.items():
        gmsh.parser.setNumber(name, [value])
    try:
        gmsh.merge(str(design.outline))
    except Exception as error:
        raise InputError(f"Gmsh cannot read '{design.outline.name}': {error}; mend that file") from None
    for name, value in numbers.items():
        if not design.is_ready_mesh and list(gmsh.parser.getNumber(name)) != [value]:
            raise InputError(
                f"'{design.outline.name}' assigns to {name}, which the design sets; remove the assignment, "
                f"or write DefineConstant[ {name} = ... ]"
            )
    if gmsh.model.getEntities(3) or not gmsh.model.getEntities(2):
        raise InputError(
            f"'{design.outline.name}' must hold plane surfaces and no volume; kcal adds the thickness"
        )
    return {
        (dim, gmsh.model.getPhysicalName(dim, tag)): list(gmsh.model.getEntitiesForPhysicalGroup(dim, tag))
        for dim, tag in gmsh.model.getPhysicalGroups()
    }


def read_triangles(surfaces: Iterable[int], groups: Groups) -> Triangles:
    """The mesh of `surfaces`, as Gmsh orients it, with the named groups."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    tags = tags.astype(np.intp)
    xyz = np.zeros((tags.max(initial=0) + 1, 3))
    xyz[tags] = coordinates.reshape(-1, 3)
    if np.ptp(xyz[tags, 2]) > 1e-9 * np.ptp(xyz[tags]):
        raise InputError("the outline is not flat; draw it in the plane z = 0")
    xy = xyz[:, :2]
    corners, places, owners = [], [], []
    for surface in surfaces:
        for kind, numbers, nodes in zip(*gmsh.model.mesh.getElements(2, surface), strict=True):
            if kind not in _AS_TRIANGLES:
                raise InputError("the mesh has elements above second order; save it at first or second order")
            for pattern in _AS_TRIANGLES[kind]:
                cells = nodes.astype(np.intp).reshape(len(numbers), -1)[:, pattern]
                corners.append(cells[:, :3])
                places.append(xy[cells] if len(pattern) == 6 else straight(xy[cells]))
                owners.append(np.full(len(cells), surface))
        _require_one_orientation([p for p, o in zip(places, owners, strict=True) if o[0] == surface])
    if not corners:
        raise InputError(
            "the outline has no plane elements; put its surfaces in a physical group before saving"
        )

    def keys(ends: np.ndarray) -> np.ndarray:
        return ends.min(axis=-1) * len(xy) + ends.max(axis=-1)

    sides = keys(np.concatenate(corners)[:, SIDES[:, :2]])
    curves, zones, points = {}, {}, {}
    for (dim, name), members in groups.items():
        if dim == 0:
            points[name] = np.concatenate(
                [gmsh.model.mesh.getNodes(0, t)[1].reshape(-1, 3)[:, :2] for t in members]
            )
        elif dim == 1:
            curves[name] = np.isin(sides, keys(_segments(members)))
        else:
            zones[name] = np.isin(np.concatenate(owners), members)
    return Triangles(np.concatenate(places), curves, zones, points)


def _require_one_orientation(blocks: Sequence[np.ndarray]) -> None:
    """A whole surface may face either way, but an element that differs from the rest is inverted."""
    if not blocks:
        return
    xy = np.concatenate(blocks)
    area = twice_area(xy)
    inverted = area * np.sign(area.sum()) <= 0
    if inverted.any():
        x, y = xy[inverted][0].mean(axis=0)
        raise InputError(
            f"the mesh has {inverted.sum()} inverted or flat elements, one at ({x:.4g}, {y:.4g}); "
            "remesh it, and check that the outline does not cross itself"
        )


def _segments(curves: Iterable[int]) -> np.ndarray:
    """The two end nodes of every line element on `curves`."""
    blocks = [np.zeros((0, 2), np.intp)]
    for curve in curves:
        _, numbers, nodes = gmsh.model.mesh.getElements(1, curve)
        blocks += [n.astype(np.intp).reshape(len(e), -1)[:, :2] for e, n in zip(numbers, nodes, strict=True)]
    return np.concatenate(blocks)
