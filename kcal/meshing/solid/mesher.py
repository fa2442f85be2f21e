"""The `Mesher` of a solid: one mesh of tetrahedra, which are cubic and then quadratic."""

from collections.abc import Iterator, Sequence

from kcal.common.workers import apart
from kcal.fem.elements import CUBIC_TETRA, TETRA
from kcal.fem.model import Model
from kcal.meshing.limits import require_size
from kcal.meshing.request import MeshRequest
from kcal.meshing.resolution import REFINEMENTS
from kcal.meshing.solid.model import solid_model
from kcal.meshing.solid.tetrahedra import mesh_part
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings

_FEWEST = 20_000  # unknowns of the simplest solid at the default density; they grow faster than its square


def takes(design: Design) -> bool:
    """A volume with a [front]."""
    return design.is_solid


def foresee_size(design: Design, lam: float, settings: Settings) -> None:
    """By the simplest solid."""
    require_size(int(_FEWEST * settings.density**2), is_3d=True)


def refinements(design: Design) -> Sequence[float]:
    """Without the first step, which only grades a mesh toward the borders of contact."""
    return REFINEMENTS[1:]


def models(request: MeshRequest) -> Iterator[list[Model]]:
    """The CAD kernel can crash, so the tetrahedra are made in another process."""
    assert not (request.zone or request.bow), "only a through crack has these"
    design, lam = request.design, request.lam
    crashed = (
        f"Gmsh crashed on '{design.outline.name}' at λ = {lam:g}; move the crack a little, try another "
        "--density, or remove the solid's tiniest faces"
    )
    part = apart(mesh_part, design, lam, request.settings.density, crashed=crashed)
    for element in (CUBIC_TETRA, TETRA) if request.to_solve else (TETRA,):
        made = [solid_model(own, lam, part, element, request.settings) for own in request.designs]
        if request.to_solve:
            require_size(max(model.points.size for model in made), is_3d=True)
        yield made
