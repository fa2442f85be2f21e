"""The one door into `meshing`: from a design to its models, whatever its kind of mesh."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from kcal.fem.model import Model
from kcal.meshing.request import MeshRequest
from kcal.meshing.solid import mesher as solid
from kcal.meshing.sweep import mesher as sweep
from kcal.meshing.tractions import with_residual
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings


class Mesher(Protocol):
    """The module `mesher` of a folder that makes one kind of mesh."""

    def takes(self, design: Design) -> bool:
        """Whether it can mesh this design."""

    def foresee_size(self, design: Design, lam: float, settings: Settings) -> None:
        """Refuse a model that is sure to be too large, without making its mesh."""

    def models(self, request: MeshRequest) -> Iterator[list[Model]]:
        """At least two discretisations, the finest first; each as a model under every loading."""

    def refinements(self, design: Design) -> Sequence[float]:
        """The rising factors by which the density is raised while the error is too large."""


MESHERS: tuple[Mesher, ...] = (solid, sweep)


def mesher_of(design: Design) -> Mesher:
    """The first that takes it."""
    return next(mesher for mesher in MESHERS if mesher.takes(design))


def models(request: MeshRequest) -> Iterator[list[Model]]:
    """The model at the density asked for, and then the coarser ones that show its error.

    Each comes under every loading of the request, and is made only when it is taken.
    """
    design, residual = request.design, request.settings.residual
    mesher = mesher_of(design)
    mesher.foresee_size(design, request.lam, request.settings)
    for made in mesher.models(request):
        yield [with_residual(model, residual, design.name) for model in made] if residual else made


def make_model(design: Design, lam: float, settings: Settings, loaded: bool = True) -> Model:
    """The model in quadratic cells, to be measured, drawn or exported. It need not be `loaded`."""
    return next(models(MeshRequest((design,), lam, settings, to_solve=False, loaded=loaded)))[0]
