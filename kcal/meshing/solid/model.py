"""A solid's part as a `Model`.

The loads and supports are those of the whole solid. It is modelled on one side of a plane of symmetry only
if they are symmetric or antisymmetric too, so a declared plane can save time but cannot change the answer.
"""

import math
from dataclasses import replace

import numpy as np

from kcal.common.errors import InputError
from kcal.common.results import FrozenMap
from kcal.fem.constraints import Constraints, Guided, Held, Mirror
from kcal.fem.elements import Element
from kcal.fem.forms import Elastic
from kcal.fem.model import Copy, CrackLine, Grading, Model
from kcal.meshing.loads import by_travel
from kcal.meshing.solid.front import faces_of, front_of
from kcal.meshing.solid.loads import forces_on_copies, load_sizes
from kcal.meshing.solid.nodes import Piece, piece_of
from kcal.meshing.solid.part import Part
from kcal.meshing.solid.sizes import GROWTH, levels
from kcal.meshing.solid.unfolding import Unfolded, copy_of, on_plane, sides_on, unfold
from kcal.specimen.cracks import travel
from kcal.specimen.design import Design
from kcal.specimen.front import FrontCurve, front_curve
from kcal.specimen.settings import Settings

_HELD = {"x": slice(0, 1), "y": slice(1, 2), "z": slice(2, 3), "all": slice(None)}


def solid_model(design: Design, lam: float, part: Part, element: Element, settings: Settings) -> Model:
    """The model in cells of `element`."""
    layers = levels(part.density)
    curve, piece = front_curve(design, lam), piece_of(part, element, layers)
    forces, planes = forces_on_copies(design, lam, part, piece), range(len(part.axes))
    usable = [k for k in planes if _supports_are_symmetric(design, part, k)]
    of_crack = next((k for k in usable if abs(curve.normal[part.axes[k]]) > 0.5), None)
    # Contact and residual stress have no antisymmetry. Loads that only shear the crack bring no contact.
    free = not (design.file.support or settings.residual)
    sheared = of_crack is not None and _parity(part, forces, of_crack) < 0 and free
    parities = {
        k: _parity(part, forces, k)
        for k in usable
        if k != of_crack and _leads_are_symmetric(design, lam, part, k)
    }
    cuts = {k: parity for k, parity in parities.items() if parity > 0 or (parity < 0 and sheared)}
    mesh = unfold(part, piece, curve, [k for k in planes if k not in cuts])

    boundaries = {
        name: sides_on(mesh.copies, [piece.sides_of(triangles[i]) for i in mesh.copies])
        for name, triangles in part.groups.items()
    }
    supports, on_cuts = (
        _supports(design, mesh, boundaries),
        [_on_cut(part, mesh, *cut) for cut in cuts.items()],
    )
    mirror = None if of_crack is None else _mirror(part, mesh, of_crack)
    antisymmetric = [node for held in on_cuts if len(held.directions) == 2 for node in held.nodes]
    copies = _copies(part, cuts)
    sizes = load_sizes(design, lam, part, piece)
    loading = by_travel(_gathered(forces, piece, mesh), design.load_kind, len(copies), sizes)
    front = front_of(mesh, curve, part, np.array(antisymmetric), copies)
    line, along = _line(design, lam, curve, mesh, copies)
    return Model(
        element=element,
        points=mesh.points,
        cells=mesh.cells,
        thickness=mesh.thickness,
        materials=(Elastic(design.dimensions["E"], design.dimensions["nu"]),),
        material=np.zeros(len(mesh.cells), np.intp),
        constraints=replace(supports, held=(*supports.held, *on_cuts), mirror=mirror),
        loadings=FrozenMap({design.loading or design.file.Y.load: loading}),
        faces=faces_of(mesh, curve),
        fronts=(front,),
        boundaries=FrozenMap(boundaries),
        copies=copies,
        stacks=np.arange(len(mesh.cells)),
        grading=Grading(part.density, GROWTH / part.density, float(front.reach[front.middle] * layers[1])),
        cracks=(line,),
        along=along,
        drawn=mesh.points,
        skins=np.zeros((0, 0, 6), np.intp),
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


def _supports(design: Design, mesh: Unfolded, boundaries: dict[str, np.ndarray]) -> Constraints:
    held, rigid, guided = [], [], []
    for support in design.file.support:
        face = mesh.surface(boundaries[support.on])
        nodes = np.unique(face.nodes)
        if np.isin(nodes, mesh.pairs).any():
            raise InputError(f"the support '{support.on}' holds a crack's faces; move it off the crack")
        if support.hold == "rigid":
            rigid.append(nodes)
        elif support.hold == "grip":
            normal = face.normal[0, 0]
            if np.abs(face.normal @ normal).min() < 1 - 1e-6:
                raise InputError(
                    f"the grip '{support.on}' slides normal to its face, which is not flat; name a flat one"
                )
            guided.append(Guided(nodes, np.tile(normal, (1, len(nodes), 1)), support.on))
        else:
            held.append(Held(nodes, np.eye(3)[_HELD[support.hold]], support.on))
    return Constraints(held=tuple(held), rigid=tuple(rigid), guided=tuple(guided))


def _supports_are_symmetric(design: Design, part: Part, k: int) -> bool:
    """A face that moves as one must also cross the plane, or the part would not show that it does."""
    for support in design.file.support:
        own = part.groups[support.on]
        if not all(np.array_equal(own[i], own[i ^ 1 << k]) for i in range(len(own))):
            return False
        if support.hold not in _HELD and not on_plane(part, part.points[own[0].ravel()], k).any():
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
