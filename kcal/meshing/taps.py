"""Points in a design's own coordinates, as nodal weights on its model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kcal.fem.elements import TRIANGLE
from kcal.fem.grid import CellGrid
from kcal.fem.model import NORMAL, Model
from kcal.fem.places import locate

_SIMPSON = np.array([1, 1, 4]) / 6  # of a wedge's bottom, top and middle


class Tap(NamedTuple):
    """A point of the body. A nodal scalar φ is `shares`·φ there, and a vector u is `turn` (`shares`·u)."""

    place: np.ndarray
    shares: np.ndarray
    turn: np.ndarray


def taps_at(model: Model, places: Sequence[Sequence[float]], sides: Sequence[int]) -> list[Tap | None]:
    """None for a point off the body. One on the crack is on its upper (1) or its lower (−1) side."""
    toward = np.outer(sides, model.cracks[0].axes[NORMAL])
    return (
        _in_stacks(model, places, toward) if len(model.skins) else _in_copies(model, np.array(places), toward)
    )


def _in_copies(model: Model, points: np.ndarray, toward: np.ndarray) -> list[Tap | None]:
    taps: list[Tap | None] = [None] * len(points)
    for copy in model.copies:
        cells, N = locate(model, (points - copy.shift) @ copy.turn, toward @ copy.turn)
        for i in np.flatnonzero(cells >= 0).tolist():
            shares = np.bincount(model.cells[cells[i]], N[i], len(model.points))
            taps[i] = taps[i] or Tap(points[i], shares, copy.sign * copy.turn)
    return taps


def _in_stacks(model: Model, places: Sequence[Sequence[float]], toward: np.ndarray) -> list[Tap | None]:
    """On an outline, where a point without z stands for the mean through the thickness."""
    xy, triangles = np.array([place[:2] for place in places]), model.skins[0]
    grid = CellGrid(TRIANGLE, model.drawn[:, :2], triangles, np.ones(triangles.shape))
    cells, N = locate(grid, xy, toward)
    taps = []
    for place, at, cell, shapes in zip(places, xy, cells, N, strict=True):
        stack = model.cells[model.stacks == cell].reshape(-1, model.cells.shape[1] // 6, 6)
        levels = np.ones((len(stack), 1)) if model.dim == 2 else _through(model, stack, shapes, *place[2:])
        shares = np.bincount(stack.ravel(), (levels[..., None] * shapes).ravel(), len(model.points))
        taps.append(Tap(at, shares, model.coordinates.axes(at[0])[:2, : model.dim]) if levels.any() else None)
    return taps


def _through(model: Model, stack: np.ndarray, shapes: np.ndarray, z: float | None = None) -> np.ndarray:
    """Weights of the levels of a stack of wedges: for the mean, or for the value at `z`."""
    heights = model.drawn[stack, 2] @ shapes
    bottom, depth = heights[:, 0], heights[:, 1] - heights[:, 0]
    if z is None or not len(stack):
        return np.outer(depth, _SIMPSON) / (depth.sum() or 1.0)
    mirrored = any(np.linalg.det(copy.turn) < 0 for copy in model.copies)
    share = ((abs(z) if mirrored else z) - bottom) / np.maximum(depth, 1e-300)
    outside = np.where(depth > 0, np.maximum(-share, share - 1) * depth, np.inf)
    levels, layer = np.zeros(heights.shape), outside.argmin()
    if outside[layer] < 0.01 * depth.sum():  # a groove's flank is only nearly a parabola
        t = np.clip(share[layer], 0, 1)
        levels[layer] = (1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)
    return levels
