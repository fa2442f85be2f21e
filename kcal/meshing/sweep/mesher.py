"""The `Mesher` of an outline with a thickness: meshes at the whole, a half and a quarter of the density."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from kcal.common.errors import KcalError
from kcal.fem.model import Model
from kcal.meshing.limits import require_size
from kcal.meshing.outline.cracking import mesh_plane
from kcal.meshing.outline.layout import lay_out
from kcal.meshing.request import MeshRequest
from kcal.meshing.resolution import REFINEMENTS, Resolution
from kcal.meshing.sweep.bowing import bowed
from kcal.meshing.sweep.mesh import Swept, sweep
from kcal.meshing.sweep.model import model_of
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings

_QUICK = 3.0  # up to this density, the mesh itself is made in well under a second


def takes(design: Design) -> bool:
    """A plate or a tube, with a [[crack]]."""
    return bool(design.file.crack)


def foresee_size(design: Design, lam: float, settings: Settings) -> None:
    """The nodes of the rosettes are known.

    The others grow with the square of the density, at a rate that two coarse meshes show; a tenth is taken
    off that, so that no model within the limit is refused.
    """
    if settings.density <= _QUICK:
        return
    wanted = Resolution(settings.density, settings.is_3d)
    tips = sum(crack.tips for crack in design.file.crack)

    def in_rosettes(resolution: Resolution) -> int:
        return tips * 4 * resolution.sectors * resolution.rings

    def elsewhere(density: float) -> int:
        coarse = Resolution(density, settings.is_3d)
        return len(mesh_plane(lay_out(design, lam, coarse)).xy) - in_rosettes(coarse)

    _require_room(in_rosettes(wanted), wanted)
    try:
        rate = (elsewhere(2) - elsewhere(1)) / (2**2 - 1**2)
    except KcalError:  # the fine mesh may succeed, or else says why not
        return
    _require_room(in_rosettes(wanted) + int(0.9 * rate * wanted.density**2), wanted)


def refinements(design: Design) -> Sequence[float]:
    """An imported mesh can only be split."""
    return (2, 4, 8, 16) if design.is_imported_mesh else REFINEMENTS


def models(request: MeshRequest) -> Iterator[list[Model]]:
    """Plane or swept, as the settings say."""
    settings = request.settings
    for share in _shares(request):
        mesh = swept(request, Resolution(settings.density * share, settings.is_3d, request.borders))
        if request.to_solve:
            require_size(mesh.points.size, settings.is_3d)
        yield [model_of(mesh, design, settings.model, loaded=request.loaded) for design in request.designs]


def swept(request: MeshRequest, resolution: Resolution) -> Swept:
    """One of its meshes."""
    layout = lay_out(request.design, request.lam, resolution)
    plane = mesh_plane(replace(layout, slits=tuple(slit.lengthened(request.zone) for slit in layout.slits)))
    _require_room(len(plane.xy), resolution)  # before the sweep, which could itself exhaust the memory
    return bowed(sweep(plane), request.bow) if request.bow else sweep(plane)


def _shares(request: MeshRequest) -> list[float]:
    """Of the density. A rosette has a least number of sectors, so a quarter may be hardly coarser."""
    quarter, half = (Resolution(request.settings.density / n, request.settings.is_3d) for n in (4, 2))
    if request.design.is_imported_mesh:
        return [1, 1 / 2, 1 / 4] if half.splits else [1, 1 / 2]
    if half.sectors > 1.5 * quarter.sectors:
        return [1, 1 / 2, 1 / 4]
    return [1, 0.7, 1 / 2] if request.third else [1, 1 / 2]


def _require_room(plane_nodes: int, resolution: Resolution) -> None:
    least_per_node = 3 * (2 * resolution.times(2) + 1) if resolution.is_3d else 2
    require_size(plane_nodes * least_per_node, resolution.is_3d)
