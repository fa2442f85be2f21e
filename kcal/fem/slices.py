"""A model's boundary, and plane slices through it and its cells, for any kind of cell."""

import functools
import itertools

import numpy as np

from kcal.fem.elements import CUBIC_TETRA, CUBIC_TRIANGLE, LINE, QUAD, TETRA, TRIANGLE, WEDGE, Element
from kcal.fem.model import Model


@functools.cache
def lattice(element: Element, pieces: int) -> tuple[np.ndarray, np.ndarray]:
    """A grid over the reference cell with that many `pieces` to a side, and Freudenthal's simplices on it.

    A cube of the grid has one for each order in which its axes can be walked. Those with p ≥ q ≥ r fill a
    simplex, whose own coordinates are p − q, q − r and r. A wedge is a triangle times a line.
    """
    dim = element.nodes.shape[1]
    steps = np.eye(dim, dtype=int)[list(itertools.permutations(range(dim)))]
    walks = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
    corners = np.indices([pieces] * dim).reshape(dim, -1).T[:, None, None] + walks
    factors = np.split(corners.reshape(-1, dim + 1, dim), [-1] if element in (QUAD, WEDGE) else [], axis=-1)
    own = np.dstack([-np.diff(factor, append=0) for factor in factors])
    inside = own[own.min(axis=(1, 2)) >= 0]
    places, pattern = np.unique(inside.reshape(-1, dim), axis=0, return_inverse=True)
    return places / pieces, pattern.reshape(-1, dim + 1)


SIMPLICES = {
    element: element.nodes_at(X)[pattern]
    for element in (LINE, TRIANGLE, QUAD, WEDGE, TETRA, CUBIC_TETRA, CUBIC_TRIANGLE)
    for X, pattern in [lattice(element, element.order)]
}
"""Straight simplices between the nodes of each kind of cell, which together fill it."""

# By a simplex's number of corners, and how many lie below the plane: the edges that each piece crosses.
_CROSSED = {
    (3, 1): [[(0, 1), (0, 2)]],
    (3, 2): [[(0, 2), (1, 2)]],
    (4, 1): [[(0, 1), (0, 2), (0, 3)]],
    (4, 2): [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]],
    (4, 3): [[(0, 3), (1, 3), (2, 3)]],
}


def sliced(values: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The simplices, of one dimension less, in which triangles or tetrahedra meet `level` = 0.

    `values` are (simplex, corner, component), and are interpolated. A corner at zero counts as below.
    """
    corners, order = level.shape[1], np.argsort(level, axis=1)
    level, values = np.take_along_axis(level, order, 1), np.take_along_axis(values, order[..., None], 1)
    pieces = []
    for below in range(1, corners):
        chosen = (level <= 0).sum(axis=1) == below
        height, own = level[chosen], values[chosen]
        for edges in _CROSSED[corners, below]:
            low, high = np.transpose(edges)
            share = height[:, low] / (height[:, low] - height[:, high])
            pieces.append(own[:, low] + share[..., None] * (own[:, high] - own[:, low]))
    return np.concatenate(pieces)


def side_keys(model: Model) -> np.ndarray:
    """A number for each (cell, side), which two cells have in common where they share that side."""
    marks = np.random.default_rng(0).integers(2**59, size=len(model.points))
    return marks[model.cells][:, model.element.sides].sum(axis=-1)


def boundary(model: Model) -> np.ndarray:
    """The sides that belong to one cell, crack faces among them, less planes of symmetry and seams."""
    keys, constraints = side_keys(model), model.constraints
    _, index, uses = np.unique(keys, return_inverse=True, return_counts=True)
    lone = uses[index].reshape(keys.shape) == 1
    joins = [held.nodes for held in constraints.held if not held.name]
    joins += [nodes for tie in constraints.ties for nodes in (tie.leaders, tie.followers)]
    lone[lone] = have_area(model, lone)
    for nodes in joins:
        lone[lone] = ~np.isin(model.facets(lone), nodes).all(axis=1)
    return lone


def have_area(model: Model, sides: np.ndarray) -> np.ndarray:
    """Which of these sides have not collapsed to a line, as they do where a flange runs out."""
    distinct = 1 + np.count_nonzero(np.diff(np.sort(model.facets(sides), axis=1)), axis=1)
    return distinct > model.dim


def snapped(distances: np.ndarray, model: Model) -> np.ndarray:
    """With zero for those that are only rounding, at the size of this model."""
    return np.where(np.abs(distances) < 1e-9 * np.abs(model.points).max(), 0.0, distances)
