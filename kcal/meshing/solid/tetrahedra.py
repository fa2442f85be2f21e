"""Meshing a solid design with Gmsh."""

from collections.abc import Sequence

import numpy as np

from kcal.common.errors import InputError
from kcal.meshing.places import distances
from kcal.meshing.session import PLAIN_MESH, carefully, gmsh, session
from kcal.meshing.solid.body import (
    Entity,
    Symmetry,
    Volume,
    occ,
    on_meshed_side,
    open_volume,
    reflected,
    subsets,
    symmetries,
    trimmed,
)
from kcal.meshing.solid.crack import arc_of, crack_face, front_edges
from kcal.meshing.solid.part import Part
from kcal.meshing.solid.scaffold import scaffold
from kcal.meshing.solid.sizes import GROWTH, Scales, scales_of, size_formula
from kcal.specimen.design import Design
from kcal.specimen.front import FrontCurve, front_curve

_ROUND_A_CIRCLE = 12  # elements, on a curved surface
_OF_THICKNESS = 2.5  # the largest element over 2 V/A
_OPTIONS = PLAIN_MESH | {
    "Mesh.MeshOnlyVisible": 1,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Mesh.Algorithm": 5,
    "Mesh.Algorithm3D": 10,  # HXT, whose cells keep closer to the sizes
    "Mesh.Smoothing": 2,
    "Mesh.OptimizeThreshold": 0.4,
    "Mesh.OptimizeNetgen": 0,
}
_LINE, _TRIANGLE, _TETRAHEDRON = 8, 9, 11  # Gmsh's quadratic types


def mesh_part(design: Design, lam: float, density: float) -> Part:
    """The tetrahedra of `design` at `lam`."""
    curve = front_curve(design, lam)
    with session():
        volume = open_volume(design, lam)
        gmsh.model.mesh.clear()  # and whatever else the script has said of the mesh
        gmsh.model.mesh.removeConstraints()
        face = crack_face(volume, curve)
        arc = arc_of(face, volume, curve)
        scales = scales_of(curve, arc.phi, arc.room, arc.closed, density)
        planes = symmetries(volume, curve, design, lam)
        on_faces, within = scaffold(volume, planes, curve, scales, density)
        solids, crack = trimmed([volume.entity], planes, volume), trimmed(face, planes, volume)
        solids, crack = _fragments(solids, crack, on_faces, within, scales)
        edges = [*front_edges(crack, curve)]
        _set_sizes(edges, _sizes(volume, planes, curve, scales, density), density)
        gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
        gmsh.model.setVisibility(solids + crack, 1, recursive=True)
        carefully(gmsh.model.mesh.generate, 3)
        carefully(gmsh.model.mesh.setOrder, 2)

        tags, places, _ = gmsh.model.mesh.getNodes()
        points = np.zeros((int(tags.max()) + 1, 3))
        points[tags] = places.reshape(-1, 3)
        outer = [tag for _, tag in gmsh.model.getBoundary(solids, oriented=False)]
        return Part(
            points=points,
            cells=_nodes(_TETRAHEDRON, [tag for _, tag in solids], 10)[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]],
            front=_nodes(_LINE, edges, 3)[:, :2],
            crack=_triangles([tag for _, tag in crack]),
            groups=_groups(volume, outer, planes, points),
            axes=tuple(plane.axis for plane in planes),
            at=tuple(plane.at for plane in planes),
            scales=scales,
            density=density,
            notes=volume.notes,
        )


def _fragments(
    solids: list[Entity], crack: list[Entity], on_faces: np.ndarray, within: np.ndarray, scales: Scales
) -> tuple[list[Entity], list[Entity]]:
    """The solids and the crack, once they share their boundaries and hold the points.

    The CAD kernel takes some points beside an inner face for outside, so it places only those on faces.
    """
    occ.synchronize()
    held = [[point for point in within if gmsh.model.isInside(3, tag, point)] for _, tag in solids]
    gmsh.option.setNumber("Geometry.ToleranceBoolean", 1e-3 * scales.size.min())
    pieces = occ.fragment(solids, crack + [(0, occ.addPoint(*point)) for point in on_faces])[1]
    of_solids, of_crack = pieces[: len(solids)], pieces[len(solids) : len(solids) + len(crack)]
    if any(len(each) != 1 for each in of_solids):
        raise InputError("the crack cuts a piece off the body; take a smaller crack")
    tags = [[occ.addPoint(*point) for point in points] for points in held]
    occ.synchronize()
    for ((_, solid),), own in zip(of_solids, tags, strict=True):
        gmsh.model.mesh.embed(0, own, 3, solid)
    return [each[0] for each in of_solids], [piece for each in of_crack for piece in each]


def _sizes(volume: Volume, planes: list[Symmetry], curve: FrontCurve, scales: Scales, density: float) -> str:
    points = curve.at(scales.phi)
    meshed = on_meshed_side(points, planes, scales.size)
    thickness = 2 * occ.getMass(*volume.entity) / sum(occ.getMass(2, tag) for tag in volume.faces)
    return size_formula(
        points[meshed], scales.size[meshed], GROWTH / density, _OF_THICKNESS * thickness / density
    )


def _set_sizes(edges: list[int], formula: str, density: float) -> None:
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", round(_ROUND_A_CIRCLE * density))
    for tag in edges:  # the scaffold has already divided the front
        gmsh.model.mesh.setTransfiniteCurve(tag, 2)
    field = gmsh.model.mesh.field
    for tag in field.list():  # the script's own
        field.remove(tag)
    field.setNumbers(field.add("Distance", 1), "CurvesList", edges)
    field.setNumber(1, "Sampling", 20)
    field.setString(field.add("MathEval", 2), "F", formula)
    field.setAsBackgroundMesh(2)


def _triangles(tags: Sequence[int]) -> np.ndarray:
    return _nodes(_TRIANGLE, tags, 6)[:, :3]


def _nodes(kind: int, tags: Sequence[int], count: int) -> np.ndarray:
    """The nodes of the elements of Gmsh's type `kind` on these entities."""
    parts = [gmsh.model.mesh.getElementsByType(kind, tag)[1] for tag in tags]
    return np.concatenate([np.zeros(0), *parts]).astype(np.intp).reshape(-1, count)


def _groups(
    volume: Volume, outer: list[int], planes: list[Symmetry], points: np.ndarray
) -> dict[str, list[np.ndarray]]:
    """Loads and supports are named on the whole solid, so each copy of the part has groups of its own."""
    samples = []
    for tag in outer:
        corners = points[_triangles([tag])]
        largest = np.linalg.norm(np.cross(*(corners[:, 1:] - corners[:, :1]).swapaxes(0, 1)), axis=1).argmax()
        samples.append(gmsh.model.getClosestPoint(2, tag, corners[largest].mean(axis=0))[0])
    areas, slack, groups = np.array([occ.getMass(2, tag) for tag in outer]), 1e-6 * volume.size, {}
    for name, faces in volume.groups.items():
        images = (reflected(np.array(samples), copy) for copy in subsets(planes))
        bears = np.array([distances(image, faces, within=slack).min(axis=1) < slack for image in images])
        if not np.isclose((bears * areas).sum(), sum(occ.getMass(2, face) for face in faces), _rtol(faces)):
            raise InputError(
                f"the edges of '{name}' have no mirror images on the solid; remove that [symmetry]"
            )
        groups[name] = [_triangles(np.array(outer)[own]) for own in bears]
    return groups


def _rtol(faces: Sequence[int]) -> float:
    """Of their area. The CAD kernel integrates across a spline's knots as if there were none."""
    edges = (edge for face in faces for edge in gmsh.model.getAdjacencies(2, face)[1])
    return 5e-3 if any(gmsh.model.getType(1, edge) == "BSpline" for edge in edges) else 1e-5
