"""The same model as an input deck for CalculiX, with penalty contact on the crack faces.

CalculiX's quadratic wedge has 15 nodes, so the three at the centres of kcal's sides are dropped.
"""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array

from kcal.fem.constraints import allowed, free_motions, pins
from kcal.fem.elements import TETRA, VTK_CELLS, WEDGE
from kcal.fem.model import Loading, Model, weights
from kcal.fem.path import Interface

_PENALTY = 50  # times E over the tip element's length, so that the faces' give is lost in the tip's own
_STICK_SLOPE = 0.1  # of the penalty
_NUDGE = 1e-4  # of a quarter point's distance from the tip


def from_fewer_nodes(model: Model) -> csr_array:
    """The matrix that interpolates values at all nodes from those at the nodes that CalculiX has."""
    count = len(model.points)
    if model.element != WEDGE:
        return diags_array(np.ones(count)).tocsr()
    faces = model.cells[:, WEDGE.sides].reshape(-1, 9)
    kept = np.isin(np.arange(count), model.cells[:, :15])
    faces = faces[np.unique(faces[:, 8], return_index=True)[1]]
    faces = faces[~kept[faces[:, 8]]]
    shares = np.tile([-0.25, -0.25, 0.5, -0.25, -0.25, 0.5, 0.5, 0.5], len(faces))
    centres = coo_array((shares, (np.repeat(faces[:, 8], 8), faces[:, :8].ravel())), shape=(count, count))
    return (centres + diags_array(kept * 1.0)).tocsr()


def deck(model: Model, loading: Loading, load: float, interface: Interface, title: str) -> str:
    """The deck's text. Node and element numbers are kcal's plus one; it prints the faces' displacements."""
    spread = from_fewer_nodes(model)
    kept = spread.diagonal() == 1
    steady, loaded = (spread.T @ np.tensordot(weights(Q), loading.forces, 1) for Q in (0.0, load))
    points, cells, source = _with_contact_at_the_tips(model)
    lines = [
        "*HEADING",
        f"kcal model in N, mm and MPa {title}; 1/{len(model.copies)} of the specimen",
        "*NODE, NSET=NALL",
        *(_row(i + 1, *points[i]) for i in np.flatnonzero(kept[source])),
        *_elements(model, cells),
        *_sections(model),
        *_constraints(model, kept, source),
        *_contact(model, interface, kept),
    ]
    for step, forces in enumerate(([steady] if steady.any() else []) + [loaded]):
        # A rise from rest takes one increment; on top of a steady load, friction needs the path.
        lines += ["*STEP, INC=1000", "*STATIC", "0.1, 1.0, 1e-5, 0.1" if step else "1.0, 1.0, 1e-5, 1.0"]
        lines += ["*CLOAD, OP=NEW", *(_row(i + 1, j + 1, forces[i, j]) for i, j in np.argwhere(forces != 0))]
        lines += ["*NODE PRINT, NSET=FACES", "U", "*NODE FILE", "U", "*END STEP"]
    return "\n".join(lines) + "\n"


def _with_contact_at_the_tips(model: Model) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The deck's points and cells, and for each point the model's node that it moves with.

    CalculiX silently leaves a quarter-point face out of contact, since it has no normal at the tip, and
    diverges on two faces that share a node. So the faces' quarter points move a little off the tip, and the
    element under the lower face gets tip nodes of its own. A curved front has no quarter points.
    """
    points, cells, source = model.points.copy(), model.cells.copy(), np.arange(len(model.points))
    under = np.any(model.faces.lower, axis=1, keepdims=True)
    for front in model.fronts:
        for quarter in () if front.curved else model.faces.touching.nodes[front.behind[0]].T:
            points[quarter] += _NUDGE * (points[quarter] - points[front.nodes])
        shared = under & np.isin(cells, front.nodes)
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


def _elements(model: Model, cells: np.ndarray) -> Iterator[str]:
    plane = "CPS6" if model.materials[0].plane_stress else "CPE6"
    kind = {WEDGE: "C3D15", TETRA: "C3D10"}.get(model.element, plane)
    yield f"*ELEMENT, TYPE={kind}, ELSET=EALL"
    for number, nodes in enumerate(cells[:, VTK_CELLS[model.element][1][:15]] + 1, start=1):
        yield _row(number, *nodes)


def _sections(model: Model) -> Iterator[str]:
    """One for each material and, in a plane, each thickness."""
    for index, material in enumerate(model.materials):
        yield from (f"*MATERIAL, NAME=M{index}", "*ELASTIC", _row(material.E, material.nu))
    kinds = np.column_stack([model.material, model.thickness[:, 3:].mean(axis=1).round(9)])
    kinds, section = np.unique(kinds, axis=0, return_inverse=True)
    for index, (material, thickness) in enumerate(kinds):
        yield from (f"*ELSET, ELSET=S{index}", *_rows(np.flatnonzero(section == index) + 1))
        yield f"*SOLID SECTION, ELSET=S{index}, MATERIAL=M{material:.0f}"
        if model.dim == 2:
            yield _row(thickness)


def _constraints(model: Model, kept: np.ndarray, source: np.ndarray) -> Iterator[str]:
    """u = T ū: an unknown that moves several nodes becomes the first direction of a node of its own."""
    T = allowed(model.points, model.constraints)
    motions = free_motions(model.points, T)
    kept, T = kept[source], T.tocsr()[(model.dim * source[:, None] + np.arange(model.dim)).ravel()]
    T = (diags_array(np.repeat(kept * 1.0, model.dim)) @ T).tocsc()
    T.eliminate_zeros()
    moved = np.diff(T.indptr)
    names = {c: (len(kept) + 1 + i, 1) for i, c in enumerate(np.flatnonzero(moved > 1))}
    for column in np.flatnonzero(moved == 1):
        node, direction = divmod(T.indices[T.indptr[column]], model.dim)
        names[column] = (node + 1, direction + 1)
    held = [names[column] for column in pins(motions * (moved > 0)[:, None])]
    rows, equations = T.tocsr(), []
    for row in np.flatnonzero(np.repeat(kept, model.dim)):
        own = (int(row) // model.dim + 1, int(row) % model.dim + 1)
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


def _contact(model: Model, interface: Interface, kept: np.ndarray) -> Iterator[str]:
    faces, front = model.faces, model.fronts[0]
    on_faces = np.unique(model.facets(faces.upper | faces.lower))
    yield from ("*NSET, NSET=FACES", *_rows(on_faces[kept[on_faces]] + 1))
    if faces.cut.all():
        return
    first_side = 3 if model.element == WEDGE else 1  # a wedge's two ends come before its sides
    for name, sides in (("UPPER", faces.upper), ("LOWER", faces.lower)):
        yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
        yield from (f"{cell + 1}, S{side + first_side}" for cell, side in np.argwhere(sides & ~faces.notch))
    rigid = _PENALTY * model.material_at(front.nodes[0]).E / float(front.reach[front.middle])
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
