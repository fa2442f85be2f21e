"""A swept mesh as a `Model`."""

from collections.abc import Iterator, Mapping

import numpy as np

from kcal.common.results import FrozenMap
from kcal.fem.coordinates import Cartesian
from kcal.fem.forms import Elastic
from kcal.fem.model import CrackLine, Grading, Model
from kcal.meshing.groups import image_of
from kcal.meshing.outline.layout import Layout
from kcal.meshing.outline.mistakes import slips
from kcal.meshing.outline.triangles import SIDES
from kcal.meshing.sweep.bodies import Tube
from kcal.meshing.sweep.cracks import faces_of, fronts_of
from kcal.meshing.sweep.loads import loading_of
from kcal.meshing.sweep.mesh import Swept
from kcal.meshing.sweep.supports import constraints_of
from kcal.specimen.cracks import travel
from kcal.specimen.settings import HELD


def model_of(mesh: Swept, kind: str, *, loaded: bool = True) -> Model:
    """The model of that `kind`, such as "plane-stress". One only to be looked at need not be `loaded`."""
    design, resolution, faces = mesh.layout.design, mesh.layout.resolution, faces_of(mesh)
    materials, material = _materials(mesh, kind == "plane-stress")
    fronts = fronts_of(mesh, faces.touching, kind == HELD)
    return Model(
        element=mesh.element,
        points=mesh.points,
        cells=mesh.cells,
        thickness=mesh.thickness,
        materials=materials,
        material=material,
        constraints=constraints_of(mesh, kind == HELD),
        loadings=FrozenMap({design.loading or design.file.Y.load: loading_of(mesh, faces)} if loaded else {}),
        faces=faces,
        fronts=fronts,
        boundaries=FrozenMap(
            {name: sides[mesh.base] for name, sides in _with_images(mesh, mesh.plane.curves)}
        ),
        copies=mesh.body.copies,
        stacks=mesh.base,
        grading=Grading(
            resolution.density,
            resolution.growth,
            float(fronts[0].reach[fronts[0].middle]),
            design.is_ready_mesh,
            mesh.plane.rosette.radius,
        ),
        cracks=_lines(mesh.layout),
        along=_along(mesh),
        drawn=_drawn(mesh),
        skins=np.stack([mesh.columns[:, 0], mesh.columns.max(axis=1)])[: mesh.dim - 1, mesh.plane.cells],
        notes=(*mesh.layout.notes, *slips(mesh.plane)),
        coordinates=mesh.body if design.file.wrap else Cartesian(),
        landmarks=FrozenMap(
            {name: mesh.above(nodes) for name, nodes in _with_images(mesh, mesh.plane.points)}
        ),
        zones=FrozenMap({name: cells[mesh.base] for name, cells in mesh.plane.zones.items()}),
        crack_paths=tuple(slit.track.polyline for slit in mesh.layout.slits),
    )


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


def _materials(mesh: Swept, plane_stress: bool) -> tuple[tuple[Elastic, ...], np.ndarray]:
    """The distinct materials of the body and its zones, and the index of each cell's."""
    design = mesh.layout.design
    materials, material = [design.elastic(None)], np.zeros(len(mesh.cells), np.intp)
    for zone in design.file.zones:
        if (own := design.elastic(zone)) not in materials:
            materials.append(own)
        material[mesh.plane.zones[zone][mesh.base]] = materials.index(own)
    return tuple(Elastic(E, nu, plane_stress) for E, nu in materials), material
