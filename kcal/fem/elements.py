"""The kinds of cell, on scikit-fem's bases. A new kind is one more `Element` here."""

import itertools
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from skfem import ElementH1, ElementLineP2, ElementTetP2, ElementTriP2
from skfem.quadrature import get_quadrature
from skfem.refdom import RefLine, RefQuad, RefTet, RefTri, RefWedge


@dataclass(frozen=True)
class Shapes:
    """Shape functions N (point, node) and their derivatives dN (point, direction, node) at some points."""

    N: np.ndarray
    dN: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True)
class Element:
    """A kind of cell, under meshio's name for it.

    `sides` lists the nodes of each side on which a load or a crack can lie, ordered so that its normal
    points outward. `side` is the kind of cell that they make.
    """

    name: str
    basis: Any = field(compare=False)
    quadrature: tuple[np.ndarray, np.ndarray] = field(compare=False)
    sides: np.ndarray = field(compare=False)
    side: Any = field(default=None, compare=False)

    @property
    def nodes(self) -> np.ndarray:
        """Their places in the reference cell, as (node, direction)."""
        return self.basis.doflocs

    @property
    def order(self) -> int:
        """The degree of its shape functions along an edge."""
        return len(np.unique(self.nodes[:, 0].round(9))) - 1

    @property
    def hull(self) -> list[tuple[np.ndarray, "Element"]]:
        """The nodes and the kind of every facet of a 3D cell: its `sides`, and the two ends of a wedge."""
        ends = ([0, 2, 1, 5, 4, 3], range(6, 12)) if self == WEDGE else ()
        return [*((side, self.side) for side in self.sides), *((np.array(end), TRIANGLE) for end in ends)]

    @cached_property
    def turned_over(self) -> np.ndarray:
        """The order of nodes that gives a 3D cell's mirror image a positive volume. Node 0 stays first."""
        return self.nodes_at(self.nodes[:, [1, 0, 2]])

    def nodes_at(self, X: np.ndarray) -> np.ndarray:
        """The nodes nearest to reference points X, given as (…, direction)."""
        return np.linalg.norm(X[..., None, :] - self.nodes, axis=-1).argmin(axis=-1)

    def at(self, X: np.ndarray) -> Shapes:
        """The shapes at reference points X, given as (point, direction)."""
        N, dN = zip(*(self.basis.lbasis(X.T, i) for i in range(len(self.nodes))), strict=True)
        return Shapes(np.array(N).T, np.array(dN).T, np.ones(len(X)))

    @cached_property
    def toward_edges(self) -> "Element":
        """The same triangle with a quadrature that crowds toward its edges, for a load like 1/√r."""
        (x,), w = get_quadrature(RefLine, 13)
        x, w = np.sin(np.pi / 2 * x) ** 2, w * np.pi / 2 * np.sin(np.pi * x)
        (u, v), weights = (grid.ravel() for grid in np.meshgrid(x, x)), np.outer(w, w).ravel()
        return replace(self, quadrature=(np.array([u, v * (1 - u)]), weights * (1 - u)))

    @cached_property
    def gauss(self) -> Shapes:
        """The shapes at the points of its quadrature."""
        X, weights = self.quadrature
        shapes = self.at(X.T)
        return Shapes(shapes.N, shapes.dN, weights)


class _Extruded(ElementH1):
    """A `base` element times a 3-node line: the base's nodes at the bottom, the top and the middle."""

    maxdeg = 4

    def __init__(self, base: Any, refdom: Any) -> None:
        self.base, self.refdom = base, refdom
        self.doflocs = np.array([[*node, z] for (z,) in ElementLineP2.doflocs for node in base.doflocs])

    def lbasis(self, X: np.ndarray, i: int) -> tuple[np.ndarray, np.ndarray]:
        level, node = divmod(i, len(self.base.doflocs))
        phi, dphi = self.base.lbasis(X[:-1], node)
        psi, dpsi = ElementLineP2().lbasis(X[-1:], level)
        return phi * psi, np.concatenate([dphi * psi, phi * dpsi])


class _CubicSimplex(ElementH1):
    """The cubic Lagrange line, triangle or tetrahedron, corners first; scikit-fem lacks the last."""

    maxdeg = 3

    def __init__(self, refdom: Any) -> None:
        corners = range(refdom.nnodes)
        mixes = sorted(itertools.combinations_with_replacement(corners, 3), key=lambda mix: len({*mix}))
        self.refdom, self.counts = (
            refdom,
            np.array([np.bincount(mix, minlength=len(corners)) for mix in mixes]),
        )
        self.doflocs = self.counts[:, 1:] / 3

    def lbasis(self, X: np.ndarray, i: int) -> tuple[np.ndarray, np.ndarray]:
        shares = np.concatenate([1 - X.sum(axis=0, keepdims=True), X])
        phi, dphi = np.ones(X.shape[1:]), np.zeros(shares.shape)
        for corner, count in enumerate(self.counts[i]):
            for k in range(count):  # a factor that vanishes on each layer of nodes short of this one
                factor = (3 * shares[corner] - k) / (k + 1)
                dphi *= factor
                dphi[corner] += phi * 3 / (k + 1)
                phi = phi * factor
        return phi, dphi[1:] - dphi[0]


def _cubic(name: str, like: Element, quadrature: Any, side: Element | None = None) -> Element:
    """The cubic element with the corners and the sides of the quadratic one."""
    element = Element(name, _CubicSimplex(like.basis.refdom), quadrature, np.zeros((0, 0), int))
    if side is None:
        return element
    corners = like.nodes[like.sides[:, : side.basis.refdom.nnodes]]
    return replace(element, sides=element.nodes_at(side.basis.counts / 3 @ corners), side=side)


def _extruded(name: str, base: Element, refdom: Any, side: Element | None = None) -> Element:
    (X, w), (Z, wz) = base.quadrature, LINE.quadrature
    points = np.vstack([np.tile(X, len(wz)), np.repeat(Z, len(w), axis=1)])
    sides = np.hstack([base.sides + level * len(base.nodes) for level in range(3)])
    return Element(name, _Extruded(base.basis, refdom), (points, np.outer(wz, w).ravel()), sides, side)


LINE = Element("line3", ElementLineP2(), get_quadrature(RefLine, 5), np.array([[0], [1]]))
TRIANGLE = Element(
    "triangle6", ElementTriP2(), get_quadrature(RefTri, 4), np.array([[0, 1, 3], [1, 2, 4], [2, 0, 5]]), LINE
)
QUAD = _extruded("quad9", LINE, RefQuad)
WEDGE = _extruded("wedge18", TRIANGLE, RefWedge, QUAD)
TETRA = Element(
    "tetra10",
    ElementTetP2(),
    get_quadrature(RefTet, 7),
    np.array([[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [2, 0, 3, 6, 7, 9]]),
    TRIANGLE,
)
CUBIC_LINE = _cubic("line4", LINE, LINE.quadrature)
CUBIC_TRIANGLE = _cubic("triangle10", TRIANGLE, get_quadrature(RefTri, 6), CUBIC_LINE)
CUBIC_TETRA = _cubic("tetra20", TETRA, TETRA.quadrature, CUBIC_TRIANGLE)

_LAGRANGE = "000 111 222 333 001 011 112 122 022 002 003 033 113 133 223 233 013 123 023 012"
"""VTK's nodes of the cubic tetrahedron, each as the three corners that it is the mean of."""

VTK_CELLS = {
    TRIANGLE: (22, [*range(6)]),
    WEDGE: (32, [0, 1, 2, 6, 7, 8, 3, 4, 5, *range(9, 18)]),
    TETRA: (24, [*range(10)]),
    CUBIC_TETRA: (
        71,
        CUBIC_TETRA.nodes_at(
            TETRA.nodes[[[*map(int, mix)] for mix in _LAGRANGE.split()]].mean(axis=1)
        ).tolist(),
    ),
}
"""VTK's type of each element, and its nodes in VTK's order."""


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
