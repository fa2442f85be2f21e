"""The same model as an input deck for CalculiX, with penalty contact on the crack faces.

CalculiX's quadratic wedge has 15 nodes, so the three at the centres of kcal's sides are dropped.
"""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array

from kcal.fem.constraints import allowed, free_motions, pins
from kcal.fem.loads import load_cases, weights
from kcal.fem.path import Interface
from kcal.meshing.grid import VTK_CELLS
from kcal.meshing.sweep import Mesh
from kcal.meshing.triangles import SIDES
from kcal.specimen.settings import Settings

_PENALTY = 50  # times E over the tip element's length, so that the faces' give is lost in the tip's own
_STICK_SLOPE = 0.1  # of the penalty
_NUDGE = 1e-4  # of a quarter point's distance from the tip


def from_fewer_nodes(mesh: Mesh) -> csr_array:
    """The matrix that interpolates values at all nodes from those at the nodes that CalculiX has."""
    count = len(mesh.points)
    if mesh.dim == 2:
        return diags_array(np.ones(count)).tocsr()
    faces = mesh.cells[:, np.hstack([SIDES, SIDES + 6, SIDES + 12])].reshape(-1, 9)
    kept = np.isin(np.arange(count), mesh.cells[:, :15])
    faces = faces[np.unique(faces[:, 8], return_index=True)[1]]
    faces = faces[~kept[faces[:, 8]]]
    shares = np.tile([-0.25, -0.25, 0.5, -0.25, -0.25, 0.5, 0.5, 0.5], len(faces))
    centres = coo_array((shares, (np.repeat(faces[:, 8], 8), faces[:, :8].ravel())), shape=(count, count))
    return (centres + diags_array(kept * 1.0)).tocsr()


def deck(mesh: Mesh, settings: Settings, interface: Interface) -> str:
    """The deck's text. Node and element numbers are kcal's plus one; it prints the faces' displacements."""
    design = mesh.layout.design
    spread = from_fewer_nodes(mesh)
    kept = spread.diagonal() == 1
    steady, loaded = (spread.T @ np.tensordot(weights(Q), load_cases(mesh), 1) for Q in (0.0, settings.load))
    points, cells, source = _with_contact_at_the_tips(mesh)
    lines = [
        "*HEADING",
        f"kcal model in N, mm and MPa at lambda = {mesh.layout.lam:g}; 1/{mesh.copies:g} of the specimen",
        "*NODE, NSET=NALL",
        *(_row(i + 1, *points[i]) for i in np.flatnonzero(kept[source])),
        *_elements(cells, settings.model),
        "*MATERIAL, NAME=SPECIMEN",
        "*ELASTIC",
        _row(design.dimensions["E"], design.dimensions["nu"]),
        *_sections(mesh),
        *_constraints(mesh, kept, source),
        *_contact(mesh, interface, kept),
    ]
    for step, forces in enumerate([steady] * bool(steady.any()) + [loaded]):
        # A rise from rest takes one increment; on top of a steady load, friction needs the path.
        lines += ["*STEP, INC=1000", "*STATIC", "0.1, 1.0, 1e-5, 0.1" if step else "1.0, 1.0"]
        lines += ["*CLOAD, OP=NEW", *(_row(i + 1, j + 1, forces[i, j]) for i, j in np.argwhere(forces != 0))]
        lines += ["*NODE PRINT, NSET=FACES", "U", "*NODE FILE", "U", "*END STEP"]
    return "\n".join(lines) + "\n"


def _with_contact_at_the_tips(mesh: Mesh) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The deck's points and cells, and for each point the mesh's node that it moves with.

    CalculiX silently leaves a quarter-point face out of contact, since it has no normal at the tip, and
    diverges on two faces that share a node. So the faces' quarter points move a little off the tip, and the
    element under the lower face gets tip nodes of its own.
    """
    points, cells, source = mesh.points.copy(), mesh.cells.copy(), np.arange(len(mesh.points))
    for index, slit in enumerate(mesh.layout.slits):
        pairs = mesh.plane.faces(index)[1]
        for at in np.flatnonzero(pairs[:, 0] == pairs[:, 1]):
            front = mesh.columns[pairs[at, 0]]
            for quarter in mesh.columns[pairs[at - 1 if at else 1]]:
                both = (front >= 0) & (quarter >= 0)
                points[quarter[both]] += _NUDGE * (points[quarter[both]] - points[front[both]])
            under = np.isin(mesh.base, np.nonzero(mesh.plane.face(slit, -1))[0])
            shared = under[:, None] & np.isin(cells, front)
            nodes, copy = np.unique(cells[shared], return_inverse=True)
            cells[shared], source = len(source) + copy, np.concatenate([source, nodes])
    return points[source], cells, source


def _row(*values: object) -> str:
    # A field holds at most 20 characters.
    return ", ".join(f"{value:.12e}" if isinstance(value, float) else str(value) for value in values)


def _rows(numbers: Iterable[int]) -> Iterator[str]:
    rest = iter(numbers)
    while row := list(itertools.islice(rest, 16)):
        yield _row(*row)


def _elements(cells: np.ndarray, model: str) -> Iterator[str]:
    kind = {"plane-stress": "CPS6", "plane-strain": "CPE6"}.get(model, "C3D15")
    yield f"*ELEMENT, TYPE={kind}, ELSET=EALL"
    for number, nodes in enumerate(cells[:, VTK_CELLS[cells.shape[1]][2][:15]] + 1, start=1):
        yield _row(number, *nodes)


def _sections(mesh: Mesh) -> Iterator[str]:
    if mesh.dim == 3:
        yield "*SOLID SECTION, ELSET=EALL, MATERIAL=SPECIMEN"
        return
    values, group = np.unique(mesh.thickness[:, 3:].mean(axis=1).round(9), return_inverse=True)
    for index, thickness in enumerate(values):
        yield from (f"*ELSET, ELSET=T{index}", *_rows(np.flatnonzero(group == index) + 1))
        yield from (f"*SOLID SECTION, ELSET=T{index}, MATERIAL=SPECIMEN", _row(thickness))


def _constraints(mesh: Mesh, kept: np.ndarray, source: np.ndarray) -> Iterator[str]:
    """u = T ū: an unknown that moves several nodes becomes the first direction of a node of its own."""
    T = allowed(mesh, 0, held=False)
    motions = free_motions(mesh, T)
    kept, T = kept[source], T.tocsr()[(mesh.dim * source[:, None] + np.arange(mesh.dim)).ravel()]
    T = (diags_array(np.repeat(kept * 1.0, mesh.dim)) @ T).tocsc()
    T.eliminate_zeros()
    moved = np.diff(T.indptr)
    names = {c: (len(kept) + 1 + i, 1) for i, c in enumerate(np.flatnonzero(moved > 1))}
    for column in np.flatnonzero(moved == 1):
        node, direction = divmod(T.indices[T.indptr[column]], mesh.dim)
        names[column] = (node + 1, direction + 1)
    held = [names[column] for column in pins(motions * (moved > 0)[:, None])]
    rows, equations = T.tocsr(), []
    for row in np.flatnonzero(np.repeat(kept, mesh.dim)):
        own = (int(row) // mesh.dim + 1, int(row) % mesh.dim + 1)
        span = slice(*rows.indptr[row : row + 2])
        terms = [(*names[c], -value) for c, value in zip(rows.indices[span], rows.data[span], strict=True)]
        if not terms:
            held.append(own)
        elif terms[0][:2] != own:
            equations += [str(len(terms) + 1), *(_row(*term) for term in [(*own, 1.0), *terms])]
    if equations:
        yield from ("*NODE", *(_row(node, 0.0, 0.0, 0.0) for node, _ in names.values() if node > len(kept)))
        yield from ("*EQUATION", *equations)
    yield from ("*BOUNDARY", *(_row(node, direction, direction) for node, direction in held))


def _contact(mesh: Mesh, interface: Interface, kept: np.ndarray) -> Iterator[str]:
    plane = mesh.plane
    nodes = []
    for side, name in ((1, "UPPER"), (-1, "LOWER")):
        yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
        for slit in mesh.layout.slits:
            sides = plane.face(slit, side)
            nodes.append(mesh.facets(sides)[0].ravel())
            s = slit.ray.local(plane.xy[plane.cells[:, 3:]])[..., 0]
            rubbing = sides & ((s < slit.notch[0]) | (s > slit.notch[1]))
            yield from (
                f"{cell + 1}, S{j + (1 if mesh.dim == 2 else 3)}"
                for cell, j in np.argwhere(rubbing[mesh.base])
            )
    on_faces = np.unique(np.concatenate(nodes))
    yield from ("*NSET, NSET=FACES", *_rows(on_faces[kept[on_faces]] + 1))
    rigid = _PENALTY * mesh.layout.design.dimensions["E"] / float(plane.rosette.radii[0])
    slope = 1 / interface.compliance if interface.compliance else rigid
    yield from (
        "*SURFACE INTERACTION, NAME=CRACK",
        "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR",
        _row(slope),
    )
    if interface.friction:
        yield from ("*FRICTION", _row(interface.friction, _STICK_SLOPE * slope))
    yield from ("*CONTACT PAIR, INTERACTION=CRACK, TYPE=SURFACE TO SURFACE", "UPPER, LOWER")
    if interface.gap:
        yield f"*CLEARANCE, MASTER=LOWER, SLAVE=UPPER, VALUE={_row(interface.gap)}"
