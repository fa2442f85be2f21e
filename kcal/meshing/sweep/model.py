"""A swept mesh as a `Model`."""

from collections.abc import Iterator, Mapping

import numpy as np

from kcal.common.results import FrozenMap
from kcal.fem.coordinates import Cartesian
from kcal.fem.forms import Elastic
from kcal.fem.model import CrackLine, Faces, Grading, Loading, Model, NamedGrid
from kcal.meshing.groups import image_of
from kcal.meshing.loads import loading_of
from kcal.meshing.outline.layout import Layout
from kcal.meshing.outline.mistakes import slips
from kcal.meshing.outline.triangles import SIDES
from kcal.meshing.supports import supports_of
from kcal.meshing.sweep.bodies import Tube
from kcal.meshing.sweep.cracks import faces_of, fronts_of
from kcal.meshing.sweep.gauge import opening
from kcal.meshing.sweep.mesh import Swept
from kcal.meshing.sweep.symmetries import with_symmetries
from kcal.specimen.cracks import travel
from kcal.specimen.design import Design
from kcal.specimen.settings import HELD


def model_of(mesh: Swept, design: Design, kind: str, *, loaded: bool = True) -> Model:
    """The model of that `kind`, such as "plane-stress". One only to be looked at need not be `loaded`."""
    layout, grid, faces = mesh.layout, _named(mesh), faces_of(mesh)
    materials, material = _materials(design, grid, kind == "plane-stress")
    fronts = fronts_of(mesh, faces.touching, kind == HELD)
    name = design.loading or design.file.Y.load
    return Model(
        **vars(grid),
        materials=materials,
        material=material,
        constraints=with_symmetries(supports_of(design, layout.lam, grid), mesh, kind == HELD),
        loadings=FrozenMap({name: _loading(mesh, design, grid, faces)} if loaded else {}),
        faces=faces,
        fronts=fronts,
        cracks=_lines(layout),
        along=_along(mesh),
        stacks=mesh.base,
        grading=Grading(
            layout.resolution.density,
            layout.resolution.growth,
            float(fronts[0].reach[fronts[0].middle]),
            design.is_imported_mesh,
            mesh.plane.rosette.radius,
        ),
        notes=(*layout.notes, *slips(mesh.plane)),
    )


def _named(mesh: Swept) -> NamedGrid:
    plane = mesh.plane
    landmarks = {
        name: np.array([node for point in points for node in mesh.above(point)], np.intp)
        for name, points in _with_images(mesh, plane.points)
    }
    return NamedGrid(
        mesh.element,
        mesh.points,
        mesh.cells,
        mesh.thickness,
        boundaries=FrozenMap({name: sides[mesh.base] for name, sides in _with_images(mesh, plane.curves)}),
        copies=mesh.body.copies,
        drawn=_drawn(mesh),
        coordinates=mesh.body if isinstance(mesh.body, Tube) else Cartesian(),
        landmarks=FrozenMap(landmarks),
        zones=FrozenMap({name: cells[mesh.base] for name, cells in plane.zones.items()}),
        skins=np.stack([mesh.columns[:, 0], mesh.columns.max(axis=1)])[: mesh.dim - 1, plane.cells],
    )


def _loading(mesh: Swept, design: Design, grid: NamedGrid, faces: Faces) -> Loading:
    """Its gauge is the opening that the design names, or else the travel of the load."""
    loading, gauge = loading_of(design, mesh.layout.lam, grid), mesh.layout.slits[0].gauge
    return loading if gauge is None else Loading(loading.forces, np.stack([opening(mesh, faces, gauge)] * 2))


def _with_images(mesh: Swept, groups: Mapping[str, np.ndarray]) -> Iterator[tuple[str, np.ndarray]]:
    """The plane's groups by name. Those of a mesh that is its own mirror image hold only the upper half."""
    yield from groups.items()
    if mesh.plane.mirrored:
        yield from ((image_of(name), mesh.plane.group(name, lower=True)) for name in groups)


def _lines(layout: Layout) -> tuple[CrackLine, ...]:
    size, per_size = layout.lam * layout.design.length, travel(layout.design, layout.lam)
    return tuple(
        CrackLine(s.track.polyline, s.tips[0].axes, s.length, s.two_tips, size, per_size, s.notch, s.zone)
        for s in layout.slits
    )


def _along(mesh: Swept) -> np.ndarray:
    plane, along = mesh.plane, np.zeros(len(mesh.plane.xy))
    for own, sides in zip(plane.along, plane.cracked, strict=True):
        nodes = plane.cells[:, SIDES][sides]
        along[nodes] = own[nodes]
    return along[mesh.origin]


def _drawn(mesh: Swept) -> np.ndarray:
    """A tube may be a whole turn wide, so its outline says in which turn each node lies."""
    if not isinstance(mesh.body, Tube):
        return mesh.points
    drawn, turn = mesh.body.unrolled(mesh.points), 2 * np.pi * mesh.body.radius
    drawn[:, 0] += turn * np.round((mesh.plane.xy[mesh.origin, 0] - drawn[:, 0]) / turn)
    return drawn


def _materials(design: Design, grid: NamedGrid, plane_stress: bool) -> tuple[tuple[Elastic, ...], np.ndarray]:
    """The distinct materials of the body and its zones, and the index of each cell's."""
    materials, material = [design.elastic(None)], np.zeros(len(grid.cells), np.intp)
    for zone in design.file.zones:
        if (own := design.elastic(zone)) not in materials:
            materials.append(own)
        material[grid.zones[zone]] = materials.index(own)
    return tuple(Elastic(E, nu, plane_stress) for E, nu in materials), material
