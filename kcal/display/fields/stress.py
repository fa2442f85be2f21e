"""Stress at the nodes, recovered from the Gauss points, and the scalars made of it."""

import functools

import numpy as np

from kcal.fem.elasticity import Elastic
from kcal.meshing.elements import ELEMENTS, gauss, gradients, shapes_at

_BATCH = 2048
_QUARTER = (3, 5)  # a tip element's nodes beside its tip, which is node 0


@functools.cache
def _extrapolation(nodes: int) -> np.ndarray:
    """(node, Gauss point): the least-squares fit that is linear in the triangle and quadratic through it.

    That is the form of an undistorted element's own stress. A richer one would only magnify its noise.
    """

    def basis(X: np.ndarray) -> np.ndarray:
        plane = np.column_stack([np.ones(len(X)), X[:, :2]])
        return plane if nodes == 6 else np.hstack([plane * X[:, 2:] ** power for power in range(3)])

    places = ELEMENTS[nodes].doflocs
    return basis(places) @ np.linalg.pinv(basis(gauss(nodes).N @ places))


def nodal_stress(
    points: np.ndarray, cells: np.ndarray, u: np.ndarray, elastic: Elastic, tips: np.ndarray
) -> np.ndarray:
    """σ in MPa as (node, direction, direction): the mean of what the cells round each node give there.

    The quarter-point cells at the nodes `tips` are read at their nodes, since a fit would flatten their
    1/√r. At a tip itself stress has no value, and it is left zero.
    """
    count, dim = cells.shape[1], points.shape[1]
    total, uses = np.zeros((len(points), dim, dim)), np.zeros(len(points))
    singular = np.isin(cells[:, 0], tips)
    off_tip = np.flatnonzero(np.arange(count) % 6)
    ways = [
        (cells[~singular], gauss(count), _extrapolation(count), np.arange(count)),
        (
            cells[singular],
            shapes_at(count, ELEMENTS[count].doflocs[off_tip].T),
            np.eye(len(off_tip)),
            off_tip,
        ),
    ]
    for own, shapes, to_nodes, nodes in ways:
        for start in range(0, len(own), _BATCH):
            batch = own[start : start + _BATCH]
            dN, _ = gradients(points[batch], shapes)
            stress = elastic.stress(dN @ (u[batch] - u[batch[:, :1]])[:, None])
            np.add.at(total, batch[:, nodes], np.einsum("np,cpij->cnij", to_nodes, stress))
            np.add.at(uses, batch[:, nodes], 1)
    return total / np.maximum(uses, 1)[:, None, None]


def filled_at_tips(values: np.ndarray, cells: np.ndarray, tips: np.ndarray) -> np.ndarray:
    """Nodal `values` in which each tip has the mean of the quarter-point nodes round it."""
    rings = cells[np.isin(cells[:, 0], tips)].reshape(-1, 6)
    total = np.zeros_like(values)
    np.add.at(total, rings[:, 0], values[rings[:, _QUARTER]].mean(axis=1))
    filled = values.copy()
    filled[tips] = (total[tips].T / np.bincount(rings[:, 0])[tips]).T
    return filled


def invariants(stress: np.ndarray) -> dict[str, np.ndarray]:
    """Von Mises' stress, the greatest shear (σ₁ − σ₃)/2 and σ₁, of tensors given as (…, 3, 3)."""
    low, middle, high = np.moveaxis(np.linalg.eigvalsh(stress), -1, 0)
    von_mises = np.sqrt(((high - middle) ** 2 + (middle - low) ** 2 + (high - low) ** 2) / 2)
    return {"von_mises": von_mises, "max_shear": (high - low) / 2, "principal": high}
