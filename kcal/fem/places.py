"""Finding points in a grid of triangles or tetrahedra, whose sides may be curved."""

import numpy as np

from kcal.fem.grid import CellGrid

_STEPS = 12
_SHARED = 1e-6  # of a cell's size
_OUTSIDE = 5e-3  # of a cell's size: a curved edge leaves the true one by less


def locate(grid: CellGrid, points: np.ndarray, toward: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cell of each point, −1 if it is off the body, and its shape functions there as (point, node).

    Of the cells that share a point, as those of a crack's two faces do, it takes the one `toward` its vector.
    """
    nodes = grid.points[grid.cells]
    low, high = nodes.min(axis=1), nodes.max(axis=1)
    size = (high - low).max(axis=1, keepdims=True)
    point, cell = np.nonzero((np.abs(points[:, None] - (low + high) / 2) < 0.7 * size).all(axis=-1))
    cells, N = np.full(len(points), -1), np.zeros((len(points), grid.cells.shape[1]))
    if not len(point):
        return cells, N

    offsets = (nodes[cell] - points[point, None]) / size[cell, None]
    shapes = grid.element.at(_nearest(grid, offsets)).N
    miss = np.linalg.norm(np.einsum("cn,cnx->cx", shapes, offsets), axis=1)
    miss -= _SHARED * (offsets.mean(axis=1) * toward[point]).sum(axis=1)
    for index in np.argsort(-miss)[(miss >= _OUTSIDE).sum() :]:  # the nearest cell has the last word
        cells[point[index]], N[point[index]] = cell[index], shapes[index]
    return cells, N


def _nearest(grid: CellGrid, offsets: np.ndarray) -> np.ndarray:
    """By Newton's method: where in each cell its nodes' `offsets` vanish, or a place on its side nearby."""
    X = np.full((len(offsets), grid.dim), 1 / (grid.dim + 1))
    for _ in range(_STEPS):
        shapes, before = grid.element.at(X), X
        slope = (shapes.dN @ offsets).swapaxes(1, 2)
        step = (np.linalg.pinv(slope) @ (shapes.N[:, None] @ offsets).swapaxes(1, 2))[..., 0]
        shares = np.maximum(np.column_stack([1 - (X - step).sum(axis=1), X - step]), 0)
        X = shares[:, 1:] / shares.sum(axis=1, keepdims=True)
        if np.abs(X - before).max() < 1e-13:
            break
    return X
