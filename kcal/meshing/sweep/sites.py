"""The places of instruments on a swept mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcal.fem.elements import TRIANGLE
from kcal.fem.grid import CellGrid
from kcal.fem.places import locate
from kcal.meshing.instruments import Tap
from kcal.meshing.sweep.loads import line_shares
from kcal.meshing.sweep.mesh import Swept
from kcal.specimen.format import regions

_SIMPSON = np.array([1, 1, 4]) / 6  # of a wedge's bottom, top and middle


@dataclass(frozen=True)
class SweptSites:
    """The `Sites` of an outline. A point without z stands for the mean through the thickness."""

    mesh: Swept

    @property
    def axes(self) -> np.ndarray:
        return self.mesh.layout.tip.axes[::-1]

    @property
    def conductivity(self) -> np.ndarray:
        mesh, file = self.mesh, self.mesh.layout.design.file
        found = np.ones(len(mesh.cells))
        for zone in file.zones:
            found[mesh.plane.zones[zone][mesh.base]] = mesh.layout.value(
                regions(file)[zone].conductivity or 0.0
            )
        return found

    def taps(self, places: Sequence[Sequence[float]], sides: Sequence[int]) -> list[Tap | None]:
        mesh, plane, xy = self.mesh, self.mesh.plane, np.array([place[:2] for place in places])
        grid = CellGrid(TRIANGLE, plane.xy, plane.cells, np.ones(plane.cells.shape))
        cells, N = locate(grid, xy, np.outer(sides, self.axes[0]))
        taps = []
        for place, at, cell, shapes in zip(places, xy, cells, N, strict=True):
            stack = mesh.cells[mesh.base == cell].reshape(-1, mesh.cells.shape[1] // 6, 6)
            levels = np.ones((len(stack), 1)) if mesh.dim == 2 else self._through(stack, shapes, *place[2:])
            shares = np.bincount(stack.ravel(), (levels[..., None] * shapes).ravel(), len(mesh.points))
            taps.append(Tap(at, shares, mesh.body.axes(at[0])[:2]) if levels.any() else None)
        return taps

    def spread(self, name: str, image: bool) -> np.ndarray:
        mesh, group = self.mesh, self.mesh.plane.group(name, image)
        if name not in mesh.plane.curves:
            return line_shares(mesh, group)
        face = mesh.surface(group[mesh.base])
        return face.gather(np.ones((*face.area.shape, 1)), len(mesh.points))[:, 0]

    def thickness(self, place: np.ndarray) -> float:
        return float(self.mesh.layout.value(self.mesh.layout.design.file.thickness, place))

    def _through(self, stack: np.ndarray, shapes: np.ndarray, z: float | None = None) -> np.ndarray:
        """Weights of the levels of a stack of wedges: for the mean, or for the value at `z`."""
        heights = self.mesh.body.unrolled(self.mesh.points[stack])[..., 2] @ shapes
        bottom, depth = heights[:, 0], heights[:, 1] - heights[:, 0]
        if z is None or not len(stack):
            return np.outer(depth, _SIMPSON) / (depth.sum() or 1.0)
        share = ((abs(z) if self.mesh.body.halved else z) - bottom) / np.maximum(depth, 1e-300)
        outside = np.where(depth > 0, np.maximum(-share, share - 1) * depth, np.inf)
        levels, layer = np.zeros(heights.shape), outside.argmin()
        if outside[layer] < 0.01 * depth.sum():  # a groove's flank is only nearly a parabola
            t = np.clip(share[layer], 0, 1)
            levels[layer] = (1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)
        return levels
