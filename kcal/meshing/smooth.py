"""The whole of a face or a curve that CAD has cut into pieces, as it often cuts a hole into halves.

Two pieces are one where they meet with the same tangent and the same curvature. So a fillet, whose curvature
differs, is no part of the flat face that it touches.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kcal.meshing.session import gmsh

_TANGENT = 5e-3  # radians: less than any draft angle, and more than rounding leaves
_CURVATURE = 0.03  # of the greater of the two; a spline that stands for an arc misses it by 2 %
_FLAT = 1e-3  # curvature times the body's size
_FACET = np.radians(31)  # a polygon that turns by no more than this at a vertex stands for a curve
_SIDE = 1 / 8  # of its perimeter: what is longer than this is no facet
_SHARES = np.array([0.2, 0.45, 0.8])  # of a parameter's range: where a piece is sampled


@dataclass(frozen=True)
class _Joint:
    """A piece meets the `other` at this `angle` in radians, and their curvatures are `alike` or not."""

    other: int
    angle: float
    alike: bool


@dataclass(frozen=True)
class Pieces:
    """The curves (`dim` 1) or the faces (2) of a body whose box has a diagonal of `size` mm."""

    dim: int
    tags: Sequence[int]
    size: float

    def is_flat(self, tag: int) -> bool:
        """Whether the piece is straight or plane, be it written as a spline."""
        return all(np.linalg.norm(self._form(tag, at)[1]) * self.size < _FLAT for at in self._inner(tag))

    def whole(self, first: int) -> list[int]:
        """All that continue the line or the surface of `first`, through pieces that touch."""
        flat = self.is_flat(first)
        return self._reached(
            first, lambda j: j.angle < _TANGENT and j.alike and self.is_flat(j.other) == flat
        )

    def ring(self, first: int, mirror: bool) -> list[int]:
        """The closed loop of curves through `first`, if it has no corner and no straight side; or else none.

        It may be any run of arcs and splines, or a polygon of many facets. A `mirror` in y = 0 may close it.
        """
        flat = self.is_flat(first)
        ring = self._reached(first, lambda j: j.angle < _FACET and self.is_flat(j.other) == flat)
        ends = np.concatenate([_ends(tag)[1] for tag in ring])
        joined = np.sum(np.linalg.norm(ends[:, None] - ends, axis=-1) < self._slack, axis=1) > 1
        closed = (joined | (mirror & (np.abs(ends[:, 1]) < self._slack))).all()
        lengths = np.array([gmsh.model.occ.getMass(1, tag) for tag in ring])
        has_side = flat and lengths.max() > _SIDE * lengths.sum() * (1 if joined.all() else 2)
        return ring if closed and not has_side else []

    @property
    def _slack(self) -> float:
        return 1e-6 * self.size

    def _reached(self, first: int, passes: Callable[[_Joint], bool]) -> list[int]:
        found = [first]
        for tag in found:  # grows while it is walked
            for joint in self._joints(tag):
                if joint.other not in found and passes(joint):
                    found.append(joint.other)
        return sorted(found)

    def _joints(self, tag: int) -> Iterator[_Joint]:
        for other, *sides in self._at_ends(tag) if self.dim == 1 else self._at_edges(tag):
            angles, alike = [], True
            for own, theirs in zip(*sides, strict=True):
                (P, H), (P1, H1) = self._form(tag, own), self._form(other, theirs)
                angles.append(np.arcsin(np.linalg.norm(P - P1, 2).clip(max=1)))
                greater = max(np.linalg.norm(H), np.linalg.norm(H1))
                alike &= bool(np.linalg.norm(H - H1) < _CURVATURE * greater + _FLAT / self.size)
            yield _Joint(other, max(angles), alike)

    def _at_ends(self, curve: int) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """By place, since surfaces that touch need not share their points."""
        parameters, places = self._curve_ends
        own = list(self.tags).index(curve)
        for end in (0, 1):
            for i, j in np.argwhere(np.linalg.norm(places - places[own, end], axis=-1) < self._slack):
                if i != own:
                    yield self.tags[i], parameters[own, end, None], parameters[i, j, None]

    @cached_property
    def _curve_ends(self) -> tuple[np.ndarray, np.ndarray]:
        parameters, places = zip(*map(_ends, self.tags), strict=True)
        return np.array(parameters), np.array(places)

    def _at_edges(self, face: int) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        model = gmsh.model
        for edge in model.getAdjacencies(2, face)[1]:
            (first,), (last,) = model.getParametrizationBounds(1, edge)
            along = first + _SHARES * (last - first)
            for other in {*model.getAdjacencies(1, edge)[0].tolist()} & {*self.tags} - {face}:
                own, theirs = (model.reparametrizeOnSurface(1, edge, along, tag) for tag in (face, other))
                yield other, own.reshape(-1, 2), theirs.reshape(-1, 2)

    def _inner(self, tag: int) -> np.ndarray:
        low, high = gmsh.model.getParametrizationBounds(self.dim, tag)
        return low + _SHARES[:, None] * (high - low)

    def _form(self, tag: int, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The projection P on the normals, and the second fundamental form H in 1/mm, as tensors in space.

        Neither depends on the piece's parameters, or on the way that it faces.
        """
        J = gmsh.model.getDerivative(self.dim, tag, at).reshape(self.dim, 3)
        second = gmsh.model.getSecondDerivative(self.dim, tag, at).reshape(-1, 3)
        second = second[[[0]] if self.dim == 1 else [[0, 2], [2, 1]], :]  # Gmsh gives uu, vv and uv
        inverse = np.linalg.pinv(J)
        P = np.eye(3) - inverse @ J
        return P, np.einsum("ia,jb,abk->ijk", inverse, inverse, second @ P)


def _ends(curve: int) -> tuple[np.ndarray, np.ndarray]:
    """Their parameters, as (end, 1), and their places."""
    parameters = np.array(gmsh.model.getParametrizationBounds(1, curve))
    return parameters, gmsh.model.getValue(1, curve, parameters.ravel()).reshape(2, 3)
