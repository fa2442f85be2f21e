"""What a laboratory's instruments read on one mesh, and the weight function of its crack."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.results import FrozenMap
from kcal.fem.contact import OPEN
from kcal.fem.faces import FacePoints, are_alike, face_points
from kcal.fem.model import NORMAL
from kcal.fem.potential import potential_drop
from kcal.fracture.field import Field
from kcal.fracture.tip import Tip
from kcal.fracture.weight import weight_function
from kcal.meshing.instruments import gauges_of, wiring_of
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings
from kcal.specimen.weight import Weight, from_moments, pressures


@dataclass(frozen=True)
class Instruments:
    """Those of `design` at `lam`. Each is placed only once."""

    tip: Tip
    design: Design
    lam: float
    settings: Settings

    @cached_property
    def potential(self) -> float | None:
        """V B/(ρ I), if the design has leads and probes."""
        if self.design.file.potential is None:
            return None
        wiring, thickness = wiring_of(self.design, self.lam, self.tip.model)
        return potential_drop(self.tip.model, wiring, self.settings.solver) * thickness

    def extrapolated_potential(self, coarser: "Instruments") -> float | None:
        """Less its error, which on a graded mesh falls as the fourth power of the elements' size."""
        fine, coarse = self.tip.model.grading, coarser.tip.model.grading
        same_cells = fine.density == coarse.density  # in another order, which has no such law
        if self.potential is None or coarser.potential is None or fine.evenly or same_cells:
            return self.potential
        gain = max(coarse.growth / fine.growth, fine.density / coarse.density) ** 4
        return self.potential + (self.potential - coarser.potential) / (gain - 1)

    def gauges(self, u: np.ndarray) -> FrozenMap:
        """What each reads under the displacements u, in mm or as a strain. A slip is a magnitude, as Y is."""
        readings = {}
        for name, weights in self._gauges.items():
            parts, is_slip = np.tensordot(weights, u), self.design.file.gauges[name].kind == "slip"
            readings[name] = float(np.linalg.norm(parts) if is_slip else parts[0])
        return FrozenMap(readings)

    @cached_property
    def K_residual(self) -> tuple[float | None, float | None]:
        """K_I of the residual stress alone in MPa√m, with open faces: for Y, and the greatest for Y_c."""
        if self.settings.residual is None:
            return None, None
        first, *at_c = (
            self._per_force @ self._points.amounts(self.tip.model, self.settings.residual)
        ).tolist()
        return first, max(at_c, default=None)

    @cached_property
    def weight(self) -> Weight | None:
        """The weight function of an opening crack, if the settings ask for it and one size serves."""
        if not (self.settings.weighted and self.design.mode == "I" and are_alike(self.tip.model)):
            return None
        points, face = self._points, self._points.face
        per_stress = self._per_force[:, face.nodes] @ face.shapes.N.T * face.area * self.tip.front.narrowing
        moments = np.tensordot(per_stress, pressures(points.x, points.start, points.end))
        return from_moments(moments, points.start, points.end)

    @cached_property
    def _per_force(self) -> np.ndarray:
        """K_I for a unit pair of forces at each upper node: at the first station, then at each unlike "c"."""
        model, (first, *others) = self.tip.model, self.tip.front.stations
        stations = [first, *{own.weights.tobytes(): own for own in others if own.name == "c"}.values()]
        found = np.zeros((len(stations), len(model.points)))
        for row, station in zip(found, stations, strict=True):
            h = weight_function(self.tip, "I", station)
            for pairs in (model.faces.touching, model.faces.apart):
                row[pairs.nodes[:, 0]] = pairs.jumps(h)[:, NORMAL]
        return found

    def cautions(self, field: Field) -> Iterator[Caution]:
        """Where a reading may not be the real specimen's."""
        if self.potential is not None and (field.state.contact.state != OPEN).any():
            yield Caution(
                "faces-conduct",
                "faces that touch conduct: the potential is that of insulated ones, and may read lower",
            )
        if self.settings.residual:
            yield from self.settings.residual.cautions(self._points.start)

    @cached_property
    def _gauges(self) -> dict[str, np.ndarray]:
        return gauges_of(self.design, self.lam, self.tip.model)

    @cached_property
    def _points(self) -> FacePoints:
        return face_points(self.tip.model)
