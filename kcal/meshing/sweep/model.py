"""A swept mesh as a `Model`."""

import numpy as np

from kcal.common.results import FrozenMap
from kcal.fem.forms import Elastic
from kcal.fem.model import Grading, Model
from kcal.meshing.sweep.cracks import faces_of, fronts_of
from kcal.meshing.sweep.loads import loading_of
from kcal.meshing.sweep.mesh import Swept
from kcal.meshing.sweep.supports import constraints_of
from kcal.specimen.settings import HELD


def model_of(mesh: Swept, kind: str, *, loaded: bool = True) -> Model:
    """The model of that `kind`, such as "plane-stress". One only to be looked at need not be `loaded`."""
    design, resolution, faces = mesh.layout.design, mesh.layout.resolution, faces_of(mesh)
    materials, material = _materials(mesh, kind == "plane-stress")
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
        fronts=fronts_of(mesh, faces.touching, kind == HELD),
        boundaries=FrozenMap({name: sides[mesh.base] for name, sides in mesh.plane.curves.items()}),
        copies=mesh.body.copies,
        stacks=mesh.base,
        grading=Grading(resolution.density, resolution.growth, design.is_ready_mesh),
        notes=mesh.layout.notes,
    )


def _materials(mesh: Swept, plane_stress: bool) -> tuple[tuple[Elastic, ...], np.ndarray]:
    """The distinct materials of the body and its zones, and the index of each cell's."""
    design = mesh.layout.design
    materials, material = [design.elastic(None)], np.zeros(len(mesh.cells), np.intp)
    for zone in design.file.zones:
        if (own := design.elastic(zone)) not in materials:
            materials.append(own)
        material[mesh.plane.zones[zone][mesh.base]] = materials.index(own)
    return tuple(Elastic(E, nu, plane_stress) for E, nu in materials), material
