"""The two elements, both from scikit-fem's quadratic bases: the 6-node triangle and the 18-node wedge."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from skfem import ElementH1, ElementLineP2, ElementTriP2
from skfem.quadrature import get_quadrature
from skfem.refdom import RefLine, RefQuad, RefTri, RefWedge


class _Extruded(ElementH1):
    """A `base` element times a 3-node line: the base's nodes at the bottom, the top and the middle."""

    base: Any
    maxdeg = 4

    def lbasis(self, X: np.ndarray, i: int) -> tuple[np.ndarray, np.ndarray]:
        level, node = divmod(i, len(self.base.doflocs))
        phi, dphi = self.base.lbasis(X[:-1], node)
        psi, dpsi = ElementLineP2().lbasis(X[-1:], level)
        return phi * psi, np.concatenate([dphi * psi, phi * dpsi])


def _extruded_nodes(base: Any) -> np.ndarray:
    return np.array([[*node, z] for (z,) in ElementLineP2.doflocs for node in base.doflocs])


class ElementWedge18(_Extruded):
    """The quadratic wedge, which scikit-fem lacks."""

    base = ElementTriP2()
    refdom = RefWedge
    interior_dofs = 18  # kcal numbers the nodes itself; to scikit-fem each cell owns them all
    dofnames = ["u"] * 18
    doflocs = _extruded_nodes(base)


class ElementFace9(_Extruded):
    """A side of that wedge."""

    base = ElementLineP2()
    refdom = RefQuad
    doflocs = _extruded_nodes(base)


ELEMENTS = {3: ElementLineP2(), 6: ElementTriP2(), 9: ElementFace9(), 18: ElementWedge18()}
"""The element with each number of nodes."""


@dataclass(frozen=True)
class Shapes:
    """Shape functions N (point, node) and their derivatives dN (point, direction, node) at some points."""

    N: np.ndarray
    dN: np.ndarray
    weights: np.ndarray


def shapes_at(nodes: int, X: np.ndarray, weights: np.ndarray | None = None) -> Shapes:
    """The shapes of the element with that many `nodes`, at reference points X (direction, point)."""
    N, dN = zip(*(ELEMENTS[nodes].lbasis(X, i) for i in range(nodes)), strict=True)
    return Shapes(np.array(N).T, np.array(dN).T, np.ones(X.shape[1]) if weights is None else weights)


@functools.cache
def gauss(nodes: int) -> Shapes:
    """The shapes at the Gauss points: six in a triangle, three along a line."""
    X, w = get_quadrature(RefTri, 4) if nodes in (6, 18) else get_quadrature(RefLine, 5)
    if nodes in (9, 18):
        Z, wz = get_quadrature(RefLine, 5)
        X, w = np.vstack([np.tile(X, len(wz)), np.repeat(Z, len(w), axis=1)]), np.outer(wz, w).ravel()
    return shapes_at(nodes, X, w)


def gradients(points: np.ndarray, shapes: Shapes) -> tuple[np.ndarray, np.ndarray]:
    """∂N/∂x as (cell, point, direction, node), and the signed det J, for cells' nodal `points`."""
    count, nodes, dim = points.shape
    # Relative to a node of the cell: tiny elements far from the origin keep their digits.
    J = (shapes.dN.reshape(-1, nodes) @ (points - points[:, :1])).reshape(count, -1, dim, dim)
    J = np.ascontiguousarray(J.transpose(2, 3, 0, 1))
    if dim == 2:
        adjugate = np.array([[J[1, 1], -J[0, 1]], [-J[1, 0], J[0, 0]]])
    else:
        turn = [(1, 2), (2, 0), (0, 1)]
        adjugate = np.array([[J[a, c] * J[b, d] - J[a, d] * J[b, c] for a, b in turn] for c, d in turn])
    det = (J[0] * adjugate[:, 0]).sum(axis=0)
    inverse = (adjugate / np.where(det == 0, 1.0, det)).transpose(2, 3, 0, 1)
    return np.ascontiguousarray(inverse) @ shapes.dN, det
