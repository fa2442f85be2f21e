"""From a design to a solved field, on one mesh."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from kcal.analysis.geometry import MeasuredGeometry
from kcal.analysis.instruments import Instruments
from kcal.common.errors import InputError
from kcal.fem.condensation import Body, condense_alike
from kcal.fem.model import Model
from kcal.fem.path import Interface
from kcal.fracture.field import Field, loaded
from kcal.fracture.intensity import Factors
from kcal.fracture.tip import Tip
from kcal.meshing.models import models
from kcal.meshing.request import MeshRequest
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings


@dataclass(frozen=True)
class CondensedSpecimen(Tip):
    """The condensed body of `design` at `lam`."""

    design: Design
    lam: float
    settings: Settings

    @cached_property
    def instruments(self) -> Instruments:
        """What its design's leads, probes and gauges read."""
        return Instruments(Tip(self.body), self.design, self.lam, self.settings)

    @cached_property
    def geometry(self) -> MeasuredGeometry:
        """What is measured on its model."""
        return MeasuredGeometry(self.design, self.lam, self.model)


def prepare(design: Design, lam: float, settings: Settings, **wishes: Any) -> CondensedSpecimen:
    """Mesh and condense: all that does not depend on friction or load. The `wishes` are a `MeshRequest`'s."""
    request = MeshRequest((design,), lam, settings, **wishes)
    return _condensed(request, next(models(request)))[0]


def ladders(request: MeshRequest) -> list[list[CondensedSpecimen]]:
    """Under each loading, its bodies from coarse to fine. The finest is made first, and may be too large."""
    rungs: list[list[CondensedSpecimen]] = []
    try:
        for made in models(request):
            rungs.insert(0, _condensed(request, made))
    except InputError:
        if len(rungs) < 2:  # or the design is sound, and only the third mesh too coarse to follow it
            raise
    return [list(ladder) for ladder in zip(*rungs, strict=True)]


def _condensed(request: MeshRequest, made: Sequence[Model]) -> list[CondensedSpecimen]:
    """The loadings that have the same symmetry share a factorisation."""
    alike: dict[object, list[int]] = {}
    for i, model in enumerate(made):
        alike.setdefault(tuple((copy.turn.tobytes(), copy.sign) for copy in model.copies), []).append(i)
    bodies: dict[int, Body] = {}
    for group in alike.values():
        bodies |= zip(group, condense_alike([made[i] for i in group], request.settings.solver), strict=True)
    settings = replace(request.settings, density=made[0].grading.density)
    return [
        CondensedSpecimen(bodies[i], design, request.lam, settings)
        for i, design in enumerate(request.designs)
    ]


def interface_of(friction: float, settings: Settings) -> Interface:
    """The crack faces under these settings."""
    return Interface(friction, settings.gap, settings.face_compliance)


def load_each(tip: Tip, frictions: Sequence[float], settings: Settings) -> Iterator[tuple[Field, float]]:
    """At each friction: the field after the load has first risen, and the secant compliance of that rise."""
    return loaded(tip, [interface_of(friction, settings) for friction in frictions], settings.load)


def load_up(tip: Tip, friction: float, settings: Settings) -> tuple[Field, float]:
    """`load_each` at one friction."""
    return next(load_each(tip, [friction], settings))


def factors_of(field: Field, settings: Settings) -> Factors:
    """K over the front, by the method that the settings name."""
    return field.intensity.energy if settings.k_from == "energy" else field.intensity.displacement
