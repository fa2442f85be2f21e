"""A solid's part as a `Model`.

The loads and supports are those of the whole solid. It is modelled on one side of a plane of symmetry only
if they are symmetric or antisymmetric too, so a declared plane can save time but cannot change the answer.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kcal.common.errors import InputError
from kcal.common.results import FrozenMap
from kcal.fem.constraints import Held, Mirror
from kcal.fem.elements import Element
from kcal.fem.forms import Elastic
from kcal.fem.grid import CellGrid
from kcal.fem.model import Copy, CrackLine, Grading, Loading, Model, NamedGrid
from kcal.meshing.loads import loading_of
from kcal.meshing.solid.front import faces_of, front_of
from kcal.meshing.solid.nodes import Piece, piece_of
from kcal.meshing.solid.part import Part
from kcal.meshing.solid.sizes import GROWTH, levels
from kcal.meshing.solid.unfolding import Unfolded, cells_of, copy_of, on_plane, places_of, sides_on, unfold
from kcal.meshing.supports import HELD_AXES, supports_of
from kcal.specimen.cracks import travel
from kcal.specimen.design import Design
from kcal.specimen.front import FrontCurve, front_curve
from kcal.specimen.settings import Settings


def solid_model(design: Design, lam: float, part: Part, element: Element, settings: Settings) -> Model:
    """The model in cells of `element`."""
    layers = levels(part.density)
    curve, piece = front_curve(design, lam), piece_of(part, element, layers)
    whole, planes = _loading_on_copies(design, lam, part, piece), range(len(part.axes))
    usable = [k for k in planes if _supports_are_symmetric(design, part, k)]
    of_crack = next((k for k in usable if abs(curve.normal[part.axes[k]]) > 0.5), None)
    # Contact and residual stress have no antisymmetry. Loads that only shear the crack bring no contact.
    free = not (design.file.support or settings.residual)
    sheared = of_crack is not None and _parity(part, whole.forces, of_crack) < 0 and free
    parities = {
        k: _parity(part, whole.forces, k)
        for k in usable
        if k != of_crack and _leads_are_symmetric(design, lam, part, k)
    }
    cuts = {k: parity for k, parity in parities.items() if parity > 0 or (parity < 0 and sheared)}
    mesh = unfold(part, piece, curve, [k for k in planes if k not in cuts])

    copies = _copies(part, cuts)
    grid = _named(mesh, part, piece, mesh.copies, copies)
    supports, on_cuts = supports_of(design, lam, grid), [_on_cut(part, mesh, *cut) for cut in cuts.items()]
    for support in design.file.support:
        if np.isin(grid.group(support.on).nodes, mesh.pairs).any():
            raise InputError(f"the support '{support.on}' holds a crack's faces; move it off the crack")
    mirror = None if of_crack is None else _mirror(part, mesh, of_crack)
    antisymmetric = [node for held in on_cuts if len(held.directions) == 2 for node in held.nodes]
    gauge = len(copies) * _gathered(whole.gauge, piece, mesh)
    loading = Loading(_gathered(whole.forces, piece, mesh), gauge)
    front = front_of(mesh, curve, part, np.array(antisymmetric), copies)
    line, along = _line(design, lam, curve, mesh, copies)
    return Model(
        **vars(grid),
        materials=(Elastic(design.dimensions["E"], design.dimensions["nu"]),),
        material=np.zeros(len(mesh.cells), np.intp),
        constraints=replace(supports, held=(*supports.held, *on_cuts), mirror=mirror),
        loadings=FrozenMap({design.loading or design.file.Y.load: loading}),
        faces=faces_of(mesh, curve),
        fronts=(front,),
        stacks=np.arange(len(mesh.cells)),
        grading=Grading(part.density, GROWTH / part.density, float(front.reach[front.middle] * layers[1])),
        cracks=(line,),
        along=along,
        notes=part.notes,
    )


def _line(
    design: Design, lam: float, curve: FrontCurve, mesh: Unfolded, copies: tuple[Copy, ...]
) -> tuple[CrackLine, np.ndarray]:
    """The line along v through the deepest point, and each node's place on it.

    A crack that reaches about as far the other way from its centre has two tips. The depth of one that lies
    outside its front is measured toward the centre.
    """
    size, per_size = lam * design.length, travel(design, lam)
    tip, opposite = curve.at(np.array([np.pi / 2, -np.pi / 2]))
    front = np.concatenate([mesh.points[mesh.on_front] @ copy.turn + copy.shift for copy in copies])
    v = (front - curve.centre) @ curve.V
    two_tips = bool(v.min() < -v.max() / 2) and not curve.outside
    way = -curve.V if curve.outside else curve.V
    length = float((tip - opposite) @ way) if two_tips else size * per_size
    behind = (tip - mesh.points) @ way
    if curve.outside:
        flat = mesh.points - np.outer((mesh.points - curve.centre) @ curve.normal, curve.normal)
        behind = np.linalg.norm(flat - curve.at(curve.polar(flat)[0]), axis=1)
    axes = np.array([way, curve.normal, np.cross(way, curve.normal)])
    return CrackLine(
        np.array([tip - length * way, tip]), axes, length, two_tips, size, per_size
    ), length - behind


def _named(
    grid: CellGrid, part: Part, piece: Piece, numbers: Sequence[int], copies: tuple[Copy, ...]
) -> NamedGrid:
    """The `grid`, which is made of the piece's copies of these `numbers`, with the names of its faces."""
    boundaries = {
        name: sides_on(numbers, [piece.sides_of(triangles[i]) for i in numbers])
        for name, triangles in part.groups.items()
    }
    own = grid.element, grid.points, grid.cells, grid.thickness
    return NamedGrid(*own, boundaries=FrozenMap(boundaries), copies=copies, drawn=grid.points)


def _loading_on_copies(design: Design, lam: float, part: Part, piece: Piece) -> Loading:
    """That of the whole solid, with its arrays as (case, copy, node of the piece, direction)."""
    numbers, count = range(2 ** len(part.axes)), len(piece.points)
    cells = cells_of(numbers, [i * count + piece.cells for i in numbers], piece.element)
    apart = CellGrid(piece.element, places_of(part, piece, numbers), cells, np.broadcast_to(1.0, cells.shape))
    whole = loading_of(design, lam, _named(apart, part, piece, numbers, (copy_of(part, 0),)))
    return Loading(*(values.reshape(-1, len(numbers), count, 3) for values in (whole.forces, whole.gauge)))


def _supports_are_symmetric(design: Design, part: Part, k: int) -> bool:
    """A face that moves as one must also cross the plane, or the part would not show that it does."""
    for support in design.file.support:
        own = part.groups[support.on]
        if not all(np.array_equal(own[i], own[i ^ 1 << k]) for i in range(len(own))):
            return False
        if support.hold not in HELD_AXES and not on_plane(part, part.points[own[0].ravel()], k).any():
            return False
    return True


def _leads_are_symmetric(design: Design, lam: float, part: Part, k: int) -> bool:
    """The current is then symmetric too, wherever the probes are."""
    for lead in design.file.potential.leads if design.file.potential else ():
        if isinstance(lead, str):
            own = part.groups[lead]
            if not all(np.array_equal(own[i], own[i ^ 1 << k]) for i in range(len(own))):
                return False
        elif not on_plane(part, np.array([[design.value(x, lam) for x in lead]]), k).all():
            return False
    return True


def _parity(part: Part, forces: np.ndarray, k: int) -> int:
    """1 if the forces on the copies are symmetric in plane k, −1 if they are antisymmetric, and else 0."""
    images = forces[:, np.arange(forces.shape[1]) ^ 1 << k] @ copy_of(part, 1 << k).turn
    noise = 1e-9 * np.abs(forces).max(axis=(1, 2, 3), keepdims=True)
    return next((sign for sign in (1, -1) if (np.abs(sign * images - forces) <= noise).all()), 0)


def _on_cut(part: Part, mesh: Unfolded, k: int, parity: int) -> Held:
    """A plane of symmetry holds its nodes across it, and one of antisymmetry along it."""
    across = np.arange(3) == part.axes[k]
    return Held(np.flatnonzero(on_plane(part, mesh.points, k)), np.eye(3)[across == (parity > 0)])


def _copies(part: Part, cuts: dict[int, int]) -> tuple[Copy, ...]:
    """The model's images in the planes at which it is cut off, each of which has a parity."""
    numbers = (i for i in range(2 ** len(part.axes)) if not i & ~sum(1 << k for k in cuts))
    return tuple(
        replace(copy_of(part, i), sign=math.prod(cuts[k] for k in cuts if i >> k & 1)) for i in numbers
    )


def _mirror(part: Part, mesh: Unfolded, k: int) -> Mirror:
    twin = np.empty(len(mesh.points), np.intp)
    twin[mesh.nodes] = mesh.nodes[[mesh.copies.index(i ^ 1 << k) for i in mesh.copies]]
    cells = np.flatnonzero(np.repeat([not i >> k & 1 for i in mesh.copies], mesh.nodes.shape[1]))
    nodes = np.zeros(len(mesh.points), bool)
    nodes[mesh.cells[cells]] = True
    return Mirror(np.eye(3)[part.axes[k]], twin, cells, nodes)


def _gathered(forces: np.ndarray, piece: Piece, mesh: Unfolded) -> np.ndarray:
    """The forces on the copies, at the mesh's nodes. Where the crack parts one, each face takes half."""
    total = np.zeros((len(mesh.points), len(forces), 3))
    for number, nodes in zip(mesh.copies, mesh.nodes, strict=True):
        own, node = np.divmod(np.unique(piece.cells.ravel() * len(total) + nodes.ravel()), len(total))
        np.add.at(total, node, forces[:, number, own].swapaxes(0, 1) / np.bincount(own)[own, None, None])
    return total.swapaxes(0, 1)
