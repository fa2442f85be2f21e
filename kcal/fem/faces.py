"""The points at which a traction on a crack's faces is integrated, and their places x.

x is the size that the crack has when it ends there, as the design measures it: in a solid, the depth.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from skfem.refdom import RefTri

from kcal.fem.elements import Element
from kcal.fem.grid import Surface
from kcal.fem.model import Model

_PIECES = 16  # of each facet, for a traction that varies faster than the mesh


@dataclass(frozen=True)
class FacePoints:
    """The upper faces, with `x` in mm as (facet, point). They reach from x = `start` to `end`."""

    face: Surface
    x: np.ndarray
    start: float
    end: float

    def amounts(self, model: Model, stress: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The force in N at each node under a `stress` of x. It acts on a groove's neck, meshed or not."""
        traction = stress(self.x) * model.fronts[0].narrowing
        return self.face.gather(traction[..., None], len(model.points))[:, 0]


def are_alike(model: Model) -> bool:
    """Whether every crack has the length and the tips of the first, so that one size describes them all."""
    first = model.cracks[0]
    return all(
        own.two_tips == first.two_tips and np.isclose(own.length, first.length) for own in model.cracks
    )


def face_points(model: Model) -> FacePoints:
    """Those of a model whose cracks `are_alike`."""
    face, crack = model.surface(model.faces.upper, _in_pieces(model.element.side)), model.cracks[0]
    along = model.along[face.nodes]
    # Between two tips x is least at the middle, which may lie within a facet.
    middles = np.clip(crack.length / 2, along.min(axis=1), along.max(axis=1))
    start = min(crack.x(along).min(), crack.x(middles).min())
    return FacePoints(face, crack.x(along @ face.shapes.N.T), float(start), float(crack.x(along).max()))


def _in_pieces(facet: Element) -> Element:
    """The facet with its quadrature repeated: in a triangle's smaller ones, or else along the crack."""
    X, weights = facet.quadrature
    if facet.basis.refdom is RefTri:
        n = round(np.sqrt(_PIECES))
        corners = [np.array([[i], [j]]) for i, j in itertools.product(range(n), repeat=2)]
        upright = [(corner + X) / n for corner in corners if corner.sum() < n]
        pieces = np.hstack([*upright, *((corner + 1 - X) / n for corner in corners if corner.sum() < n - 1)])
    else:
        pieces = np.tile(X, _PIECES)
        pieces[0] = (pieces[0] + np.repeat(np.arange(_PIECES), len(weights))) / _PIECES
    return replace(facet, quadrature=(pieces, np.tile(weights, _PIECES) / _PIECES))
