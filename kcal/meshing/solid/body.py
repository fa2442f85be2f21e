"""The solid in Gmsh's CAD kernel: its named faces, and the part of it that its symmetries leave to mesh."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, unknown
from kcal.meshing.groups import acted_on
from kcal.meshing.places import distances, picked
from kcal.meshing.session import gmsh, open_geometry
from kcal.specimen.design import Design
from kcal.specimen.front import FrontCurve

occ = gmsh.model.occ
Entity = tuple[int, int]

_SEAM = 1e-5  # of the size: the widest gap between loose faces that is sewn


@dataclass(frozen=True)
class Volume:
    """The solid's entity, the length of its box's diagonal, and the tags of the faces under each name."""

    entity: Entity
    size: float
    groups: dict[str, list[int]]
    notes: tuple[Caution, ...] = ()  # warnings of how they were picked

    @property
    def faces(self) -> list[int]:
        """All their tags."""
        return [tag for _, tag in gmsh.model.getBoundary([self.entity], oriented=False)]


@dataclass(frozen=True)
class Symmetry:
    """The plane on which the coordinate `axis` is `at`. The part that is meshed lies on its side `side`."""

    axis: int
    at: float
    side: float = 1.0


def open_volume(design: Design, lam: float) -> Volume:
    """Load the design's script or STEP file, and find the faces that are loaded or held."""
    notes, name = list[Caution](), design.outline.name
    named = open_geometry(design, lam, notes.append)
    solid = _one_solid(design)
    low, high = np.reshape(occ.getBoundingBox(*solid), (2, 3))
    volume = Volume(solid, float(np.linalg.norm(high - low)), {})
    groups = {group: list(tags) for (dim, group), tags in named.items() if dim == 2}
    groups |= {key: picked(design, lam, key, volume.faces, 2, notes.append) for key in design.file.faces}
    for group in acted_on(design.file):
        if group not in groups:
            raise InputError(f"{unknown('face', group, groups)}; name it in '{name}' or under [faces]")
        if not groups[group] or not {*groups[group]} <= {*volume.faces}:
            raise InputError(f"the group '{group}' is not on the solid's surface; select its faces last")
    gmsh.model.removePhysicalGroups()
    return replace(volume, groups={key: groups[key] for key in acted_on(design.file)}, notes=tuple(notes))


def _one_solid(design: Design) -> Entity:
    name, solids = design.outline.name, occ.getEntities(3)
    if design.outline.suffix.lower() == ".geo":
        remedy = (
            "join them with BooleanUnion" if solids else 'begin with SetFactory("OpenCASCADE"), and build one'
        )
    else:
        solids = solids or _sewn(name)
        remedy = "export the one part alone, or its bodies joined" if solids else "export the part as a solid"
    if len(solids) != 1:
        raise InputError(
            f"'{name}' holds {len(solids)} OpenCASCADE volumes, and a solid design needs one; {remedy}"
        )
    return solids[0]


def _sewn(name: str) -> list[Entity]:
    """The solids that loose faces enclose, as some CAD programs export them."""
    if not occ.getEntities(2):
        return []
    size = np.linalg.norm(np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0))
    occ.healShapes([], _SEAM * size, fixDegenerated=False, fixSmallEdges=False, fixSmallFaces=False)
    occ.synchronize()
    for face in occ.getEntities(2):
        # A seam within one face, as a cylinder's, is met twice and so drops out.
        for _, edge in gmsh.model.getBoundary([face], oriented=False):
            if len(gmsh.model.getAdjacencies(1, edge)[0]) < 2 and occ.getMass(1, edge) > _SEAM * size:
                place = ", ".join(f"{x:.4g}" for x in np.round(occ.getCenterOfMass(1, edge), 9) + 0.0)
                raise InputError(
                    f"'{name}' holds only faces, which leave an opening at ({place}); close it, and export "
                    "the part as a solid"
                )
    return occ.getEntities(3)


def symmetries(volume: Volume, curve: FrontCurve, design: Design, lam: float) -> list[Symmetry]:
    """The declared planes that are the crack's too. That the solid is symmetric in them is checked."""
    found, front = [], curve.at(np.linspace(0, 2 * np.pi, 23))
    for letter, given in design.file.symmetry.items():
        plane = Symmetry("xyz".index(letter), float(design.value(given, lam)))
        if not _is_symmetric(volume, plane):
            raise InputError(
                f"the solid is not symmetric about {letter} = {plane.at:g}; mend or remove symmetry.{letter}"
            )
        axes = np.array([curve.U, curve.V, curve.normal])[:, plane.axis]
        through_centre = abs(curve.centre[plane.axis] - plane.at) < 1e-9 * volume.size
        along_an_axis = np.abs(axes).max() > 1 - 1e-12
        if (
            through_centre
            and along_an_axis
            and np.allclose(curve.polar(reflected(front, [plane]))[1], 1, 1e-9)
        ):
            found.append(Symmetry(plane.axis, plane.at, float(np.sign(axes[np.abs(axes).argmax()]))))
    return found


def _is_symmetric(volume: Volume, plane: Symmetry) -> bool:
    """Whether the plane holds the centroid, and the surface the image of a point of every face and edge."""
    slack, samples = 1e-5 * volume.size, []
    edges = gmsh.model.getBoundary([(2, tag) for tag in volume.faces], combined=False, oriented=False)
    for dim, tag in {*edges, *((2, tag) for tag in volume.faces)}:
        low, high = gmsh.model.getParametrizationBounds(dim, tag)
        place = low + 0.37 * (high - low)
        if dim == 1 or gmsh.model.isInside(dim, tag, place, parametric=True):
            samples.append(gmsh.model.getValue(dim, tag, place))
    away = distances(reflected(np.array(samples), [plane]), volume.faces, within=slack).min(axis=1)
    return away.max() < slack and abs(occ.getCenterOfMass(*volume.entity)[plane.axis] - plane.at) < slack


def on_meshed_side(points: np.ndarray, planes: Sequence[Symmetry], slack: float | np.ndarray) -> np.ndarray:
    """Which points lie in the part that the planes leave, or within `slack` of it."""
    inside = np.ones(len(points), bool)
    for plane in planes:
        inside &= (points[:, plane.axis] - plane.at) * plane.side > -slack
    return inside


def reflected(points: np.ndarray, planes: Sequence[Symmetry]) -> np.ndarray:
    """The image of points in each of the planes in turn."""
    image = points.copy()
    for plane in planes:
        image[..., plane.axis] = 2 * plane.at - image[..., plane.axis]
    return image


def subsets(planes: Sequence[Symmetry]) -> list[tuple[Symmetry, ...]]:
    """The planes that make each copy of the part. Plane k is among those of copy i if i has bit k set."""
    choices = itertools.product((False, True), repeat=len(planes))
    return [tuple(itertools.compress(planes, choice[::-1])) for choice in choices]


def trimmed(entities: list[Entity], planes: Sequence[Symmetry], volume: Volume) -> list[Entity]:
    """Copies of `entities`, cut down to the meshed side of every plane."""
    box = np.reshape(occ.getBoundingBox(*volume.entity), (2, 3)) + np.array([[-1], [1]]) * volume.size
    for plane in planes:
        box[int(plane.side < 0), plane.axis] = plane.at
    copies = occ.copy(entities)
    return occ.intersect(copies, [(3, occ.addBox(*box[0], *(box[1] - box[0])))])[0] if planes else copies
