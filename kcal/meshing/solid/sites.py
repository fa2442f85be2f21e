"""The places of instruments on a solid's model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcal.fem.model import Model
from kcal.fem.places import locate
from kcal.meshing.instruments import Tap
from kcal.specimen.design import Design
from kcal.specimen.front import front_curve


@dataclass(frozen=True)
class SolidSites:
    """The `Sites` of a solid. A point may lie in any copy of its model."""

    design: Design
    lam: float
    model: Model

    @property
    def axes(self) -> np.ndarray:
        curve = front_curve(self.design, self.lam)
        return np.array([curve.normal, curve.U, curve.V])

    @property
    def conductivity(self) -> np.ndarray:
        return np.ones(len(self.model.cells))

    def taps(self, places: Sequence[Sequence[float]], sides: Sequence[int]) -> list[Tap | None]:
        model, points = self.model, np.array(places)
        aside = np.outer(sides, self.axes[0])
        taps: list[Tap | None] = [None] * len(points)
        for copy in model.copies:
            cells, N = locate(model, (points - copy.shift) @ copy.turn, aside @ copy.turn)
            for i in np.flatnonzero(cells >= 0).tolist():
                shares = np.bincount(model.cells[cells[i]], N[i], len(model.points))
                taps[i] = taps[i] or Tap(points[i], shares, copy.sign * copy.turn)
        return taps

    def spread(self, name: str, image: bool) -> np.ndarray:
        face = self.model.surface(self.model.boundaries[name])
        return face.gather(np.ones((*face.area.shape, 1)), len(self.model.points))[:, 0]

    def thickness(self, place: np.ndarray) -> float:
        return self.design.length
