"""The line that a crack follows in the plane: straight pieces and smooth bends, end to end.

A place is (s, n): the length along the track, and the distance to its left.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kcal.specimen.spline import fair_curve, interpolate

_SAME = 1e-9  # of a track's length
_ON_BEND = 1e-6  # of the same; Gmsh finds no more closely where a bend meets an edge
_NO_TURN = 1e-7  # radians


@dataclass(frozen=True)
class Ray:
    """A right-handed frame in the plane: s along `direction` from `origin`, and n to its left."""

    origin: np.ndarray
    direction: np.ndarray

    @property
    def axes(self) -> np.ndarray:
        """The unit vectors of s and n, as rows."""
        return np.array([self.direction, [-self.direction[1], self.direction[0]]])

    def local(self, xy: np.ndarray) -> np.ndarray:
        """(s, n) of points given as (x, y)."""
        return (xy - self.origin) @ self.axes.T

    def place(self, sn: Any) -> np.ndarray:
        """(x, y) of points given as (s, n)."""
        sn = np.asarray(sn, dtype=float)
        # Not a matrix product: equal inputs must give equal bits, since nodes are welded by position.
        return self.origin + sn[..., :1] * self.axes[0] + sn[..., 1:] * self.axes[1]


@dataclass(frozen=True)
class Straight(Ray):
    """The piece of a ray from s = 0 to `length`."""

    length: float

    @property
    def knots(self) -> np.ndarray:
        """Values of s between which it is all but straight."""
        return np.array([0.0, self.length])

    def at(self, s: Any) -> np.ndarray:
        """Its points."""
        return self.place(np.multiply.outer(s, [1, 0]))

    def heading(self, s: Any) -> np.ndarray:
        """Its unit tangents."""
        return self.direction + np.zeros((*np.shape(s), 2))

    def part(self, start: float, end: float) -> "Straight":
        """From one s to another, which may be the smaller."""
        return Straight(self.at(start), np.sign(end - start) * self.direction, abs(end - start))


@dataclass(frozen=True)
class Bend:
    """The cubic spline through the points `xy`, which lie close together at s = `knots`."""

    knots: np.ndarray
    xy: np.ndarray

    @property
    def length(self) -> float:
        """In mm."""
        return float(self.knots[-1])

    @cached_property
    def at(self) -> Any:
        """Its points, as a SciPy B-spline in s."""
        return interpolate(self.knots, self.xy)

    def heading(self, s: Any) -> np.ndarray:
        """Its unit tangents."""
        velocity = self.at(s, 1)
        return velocity / np.linalg.norm(velocity, axis=-1, keepdims=True)

    def local(self, xy: np.ndarray) -> np.ndarray:
        """(s, n) of points: exact on the bend, and rough far from it. Beyond an end it runs straight on."""
        from scipy.spatial import KDTree

        s = self.knots[KDTree(self.xy).query(xy)[1]]
        for _ in range(3):
            s = np.clip(s, 0, self.length)
            offset = ((xy - self.at(s)) @ [1, 1j]) / (self.heading(s) @ [1, 1j])
            s = s + offset.real
        return np.stack([s, offset.imag], axis=-1)

    def part(self, start: float, end: float) -> "Bend":
        """From one s to another, which may be the smaller."""
        numbers = np.arange(len(self.knots))
        first, last = np.interp([start, end], self.knots, numbers)
        s = np.interp(np.linspace(first, last, max(5, round(abs(last - first)) + 1)), numbers, self.knots)
        return Bend(np.abs(s - s[0]), self.at(s))


@dataclass(frozen=True)
class Track:
    """Each of its `pieces` starts where the one before ends."""

    pieces: tuple[Straight | Bend, ...]

    @cached_property
    def joints(self) -> np.ndarray:
        """s at the start of each piece, and at the end of the last."""
        return np.cumsum([0.0, *(piece.length for piece in self.pieces)])

    @property
    def length(self) -> float:
        """In mm."""
        return float(self.joints[-1])

    @property
    def turns(self) -> bool:
        """Whether it is more than one straight line."""
        return len(self.pieces) > 1 or isinstance(self.pieces[0], Bend)

    @cached_property
    def polyline(self) -> np.ndarray:
        """Points between which it is all but straight."""
        return np.vstack([self.pieces[0].at(0.0), *(piece.at(piece.knots[1:]) for piece in self.pieces)])

    def at(self, s: float) -> np.ndarray:
        """The point at s."""
        index = np.searchsorted(self.joints[1:-1], s)
        return self.pieces[index].at(s - self.joints[index])

    def heading(self, s: np.ndarray) -> np.ndarray:
        """The unit tangents at these s. At a corner it is the mean of the two."""
        total, slack = np.zeros((len(s), 2)), _SAME * self.length
        for piece, start in zip(self.pieces, self.joints, strict=False):
            on = np.abs(np.clip(s, 0, self.length) - start - piece.length / 2) < piece.length / 2 + slack
            total[on] += piece.heading(s[on] - start)
        return total / np.linalg.norm(total, axis=1, keepdims=True) if self.turns else total

    def corners(self) -> Iterator[tuple[np.ndarray, float]]:
        """Each place where two pieces meet, and the angle in radians by which it turns to the left there."""
        for one, other in itertools.pairwise(self.pieces):
            turn = (other.heading(0.0) @ [1, 1j]) / (one.heading(one.length) @ [1, 1j])
            yield other.at(0.0), float(np.angle(turn))

    def locate(self, xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which points lie on the track, and s of those."""
        on, along = np.zeros(xy.shape[:-1], bool), np.zeros(xy.shape[:-1])
        pieces = sorted(zip(self.pieces, self.joints, strict=False), key=lambda p: isinstance(p[0], Straight))
        for piece, start in pieces:  # the straight ones, being exact, have the last word
            s, n = np.moveaxis(piece.local(xy), -1, 0)
            slack = _SAME * (self.length + np.abs(piece.at(0.0)).max())
            width = slack + _ON_BEND * self.length * isinstance(piece, Bend)
            here = (np.abs(n) < width) & (s > -slack) & (s < piece.length + slack)
            on, along = on | here, np.where(here, start + s, along)
        return on, along

    def part(self, start: float, end: float) -> "Track":
        """From one s to a greater one."""
        pieces, slack = [], _SAME * self.length
        for piece, offset in zip(self.pieces, self.joints, strict=False):
            first, last = max(start - offset, 0.0), min(end - offset, piece.length)
            if last - first > slack:
                pieces.append(piece if last - first > piece.length - slack else piece.part(first, last))
        return Track(tuple(pieces))

    def starting_at(self, point: np.ndarray) -> "Track":
        """With its start moved to a point just beside it."""
        first, *rest = self.pieces
        if isinstance(first, Straight):
            return Track((_piece(np.array([point, first.at(first.length)])), *rest))
        knots = first.knots - first.local(point[None])[0, 0]
        return Track((Bend(np.append(0.0, knots[1:]), np.vstack([point, first.xy[1:]])), *rest))

    def reversed(self) -> "Track":
        """The same line, from its end to its start."""
        return Track(tuple(piece.part(piece.length, 0.0) for piece in self.pieces[::-1]))

    def with_straight_end(self, error: float, shortest: float) -> "Track":
        """With the end of a last bend replaced by its tangent, since a rosette needs straight faces.

        A stretch r of a bend ℓ, which turns by α, changes K_II/K by about α √(r/ℓ) (Cotterell and Rice
        1980). It is the longest that keeps that below `error`, but not under `shortest`.
        """
        last = self.pieces[-1]
        if isinstance(last, Straight):
            return self
        r = np.geomspace(min(shortest, last.length / 3), last.length / 3, 60)
        direction = last.heading(last.length)
        turn = np.abs(np.angle((last.heading(last.length - r) @ [1, 1j]) / (direction @ [1, 1j])))
        harmless = np.maximum.accumulate(turn) * np.sqrt(r / last.length) <= error
        straight = float(r[harmless].max(initial=r[0]))
        bend = last.part(0.0, last.length - straight)
        return Track((*self.pieces[:-1], bend, Straight(bend.xy[-1], direction, straight)))


def track_through(points: np.ndarray, smooth: bool) -> Track:
    """Straight lines between the points; or, if `smooth`, a curve with a corner at any point given twice."""
    repeated = np.linalg.norm(np.diff(points, axis=0), axis=1) <= _SAME * np.ptp(points, axis=0).max()
    runs = np.split(points, np.flatnonzero(repeated) + 1)
    if not smooth:
        runs = [np.array(pair) for run in runs for pair in itertools.pairwise(run)]
    pieces = [_piece(run) for run in runs if len(run) > 1]
    joined = pieces[:1]
    for piece in pieces[1:]:  # a point on a straight line is no corner
        if isinstance(last := joined[-1], Straight) and isinstance(piece, Straight):
            ends = np.array([last.origin, piece.origin, piece.at(piece.length)])
            if _in_line(ends):
                joined[-1] = _piece(ends)
                continue
        joined.append(piece)
    return Track(tuple(joined))


def _in_line(points: np.ndarray) -> bool:
    steps = np.diff(points @ [1, 1j])
    return bool(np.abs(np.angle(steps / steps[0])).max() < _NO_TURN)


def _piece(points: np.ndarray) -> Straight | Bend:
    if not _in_line(points):
        return Bend(*fair_curve(points))
    length = float(np.linalg.norm(points[-1] - points[0]))
    return Straight(points[0], (points[-1] - points[0]) / length, length)
