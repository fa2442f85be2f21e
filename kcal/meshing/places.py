"""Picking a solid's faces, or an outline's curves, by where they lie."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.meshing.groups import Groups, Say, unsaid
from kcal.meshing.session import gmsh
from kcal.meshing.smooth import Pieces
from kcal.specimen.design import Design

occ = gmsh.model.occ

_SLACK = 1e-5  # of the body's size
_SAMPLES = 49  # along each parameter of a piece
_KINDS = {1: "curve", 2: "face"}


def picked(design: Design, lam: float, name: str, among: Sequence[int], dim: int, say: Say) -> list[int]:
    """The tags that the design's faces.`name` picks from those of the dimension `dim`."""
    place = design.file.faces[name]
    boxes = np.reshape([occ.getBoundingBox(dim, tag) for tag in among], (-1, 2, 3))
    pieces = Pieces(dim, among, float(np.linalg.norm(np.ptp(boxes, axis=(0, 1)))))
    if place.at is not None:
        point = np.array([design.value(e, lam) for e in (*place.at, 0.0)[:3]])
        return _at(point, pieces, f"faces.{name}.at", design.file.mirror, say)
    low, high = np.full((2, 3), [[-np.inf], [np.inf]])
    for axis, given in enumerate((place.x, place.y, place.z)):
        if given is not None:
            ends = [design.value(e, lam) for e in (given if isinstance(given, tuple) else [given])]
            low[axis], high[axis] = min(ends) - _SLACK * pieces.size, max(ends) + _SLACK * pieces.size
    near = (boxes[:, 1] > low).all(axis=1) & (boxes[:, 0] < high).all(axis=1)
    extents = {tag: _extent(dim, tag) for tag in itertools.compress(among, near)}
    within = [tag for tag, (least, most) in extents.items() if (least > low).all() and (most < high).all()]
    if not within:
        ranges = zip("xyz"[: dim + 1], _extent(dim, *among).T.round(5) + 0.0, strict=False)
        spans = ", ".join(f"{x} from {a:.5g} to {b:.5g}" for x, (a, b) in ranges)
        raise InputError(
            f"faces.{name} picks no {_KINDS[dim]}: none lies wholly there; the body has {spans} mm"
        )
    return within


def _at(point: np.ndarray, pieces: Pieces, key: str, mirror: bool, say: Say) -> list[int]:
    """The whole face or curve through the point. In a plate a hole without corners is one curve.

    A flat face is seldom split but to take a load, so joining its pieces draws a warning.
    """
    dim, tags, slack = pieces.dim, np.array(pieces.tags), _SLACK * pieces.size
    away = distances(point[None], tags, within=200 * slack, dim=dim)[0]
    first = int(tags[away.argmin()])
    if dim == 1:
        pieces = replace(pieces, tags=_like(first, pieces.tags, slack))
    whole = pieces.whole(first)
    if dim == 1 and (ring := pieces.ring(first, mirror)) and _width(ring) < _width(pieces.tags) - slack:
        whole = ring
    elif len(whole) > 1 and pieces.is_flat(first) and (dim == 2 or _is_longer(whole, first, slack)):
        say(
            Caution(
                "pick-joined",
                f"{key} takes all {len(whole)} pieces of the {'flat face' if dim == 2 else 'straight edge'} "
                "that it lies on; to take fewer, or to confirm them, pick by ranges of the coordinates",
            )
        )
    if away.min() > 100 * slack or not np.isin(tags[away < away.min() + slack], whole).all():
        rim = "edge" if dim == 2 else "end"
        raise InputError(f"{key} must lie on one {_KINDS[dim]}, and not on its {rim}; move the point")
    return whole


def _like(first: int, curves: Sequence[int], slack: float) -> Sequence[int]:
    """The curves that are edges of the body if `first` is one, and else those with the body on both sides."""
    surfaces = [tag for _, tag in gmsh.model.getEntities(2)]
    if len(surfaces) == 1:
        return curves
    before, middle, after = np.stack([_samples(1, tag)[1][_SAMPLES // 2 - 1 :][:3] for tag in curves], axis=1)
    across = np.cross(after - before, [0, 0, 1])
    across *= 2 * slack / np.linalg.norm(across, axis=1, keepdims=True)
    sides = [distances(middle + step, surfaces, within=slack).min(axis=1) for step in (across, -across)]
    inner = np.max(sides, axis=0) < slack
    return list(itertools.compress(curves, inner == inner[list(curves).index(first)]))


def _is_longer(curves: Sequence[int], first: int, slack: float) -> bool:
    """The edge of a zone may lie along that of the body, and add nothing to it."""
    return bool(np.abs(_extent(1, *curves) - _extent(1, first)).max() > slack)


def _width(curves: Sequence[int]) -> float:
    return float(np.ptp(_extent(1, *curves)[:, 0]))


def _samples(dim: int, tag: int) -> tuple[np.ndarray, np.ndarray]:
    """A grid over the piece's parameters, and its points in space."""
    low, high = gmsh.model.getParametrizationBounds(dim, tag)
    grid = np.stack(np.meshgrid(*np.linspace(low, high, _SAMPLES).T), axis=-1).reshape(-1, dim)
    return grid, gmsh.model.getValue(dim, tag, grid.ravel()).reshape(-1, 3)


def _extent(dim: int, *tags: int) -> np.ndarray:
    """The least and the greatest (x, y, z) of points on these pieces.

    The CAD kernel's own box holds a spline's control points too, which may lie millimetres away.
    """
    edges = tags if dim == 1 else {edge for tag in tags for edge in gmsh.model.getAdjacencies(2, tag)[1]}
    points = np.concatenate([_samples(1, edge)[1] for edge in edges])
    box = np.array([points.min(axis=0), points.max(axis=0)])
    for tag in tags if dim == 2 else ():
        if gmsh.model.getType(2, tag) not in ("Plane", "Cylinder", "Cone"):  # these end at their edges
            grid, points = _samples(2, tag)
            beyond = np.linalg.norm(points - np.clip(points, *box), axis=1) > 1e-9 * np.ptp(box)
            for at, point in zip(grid[beyond], points[beyond], strict=True):
                if gmsh.model.isInside(2, tag, at, parametric=True):
                    box = np.array([np.minimum(box[0], point), np.maximum(box[1], point)])
    return box


def picked_curves(design: Design, lam: float, say: Say = unsaid) -> Groups:
    """The groups that a plane design's [faces] picks from the curves that bound its surfaces."""
    curves = bounding_curves()
    return {(1, name): picked(design, lam, name, curves, 1, say) for name in design.file.faces}


def bounding_curves() -> list[int]:
    """Those that bound a surface."""
    return [tag for _, tag in gmsh.model.getEntities(1) if len(gmsh.model.getAdjacencies(1, tag)[0])]


def on_curves(point: np.ndarray, reach: float, mirror: bool) -> list[np.ndarray]:
    """The nearest (x, y) on the outline, and then the nearest end of a curve, if within `reach` of `point`.

    With a `mirror` the line y = 0 is no part of the outline.
    """
    xyz, nearest, ends = np.append(point, 0.0), [], []
    for tag in bounding_curves():
        low, high = np.reshape(occ.getBoundingBox(1, tag), (2, 3))
        on_mirror = mirror and max(-low[1], high[1]) < reach
        if np.linalg.norm(xyz - np.clip(xyz, low, high)) < reach and not on_mirror:
            probe = occ.addPoint(*xyz)
            nearest.append(np.array(occ.getDistance(0, probe, 1, tag)[4:6]))
            occ.remove([(0, probe)])
            ends += [*_samples(1, tag)[1][[0, -1], :2]]
    found = (min(own, key=lambda xy: np.linalg.norm(xy - point)) for own in (nearest, ends) if own)
    return [xy for xy in found if np.linalg.norm(xy - point) < reach]


def distances(
    points: np.ndarray, faces: Sequence[int] | np.ndarray, within: float | np.ndarray = np.inf, dim: int = 2
) -> np.ndarray:
    """From each point to each face, as (point, face). One that is plainly not `within` reach is infinite."""
    found = np.full((len(points), len(faces)), np.inf)
    for column, face in enumerate(faces):
        low, high = np.reshape(occ.getBoundingBox(dim, face), (2, 3))
        near = np.flatnonzero(np.linalg.norm(points - np.clip(points, low, high), axis=1) < within)
        for row in near:
            probe = occ.addPoint(*points[row])
            found[row, column] = occ.getDistance(0, probe, dim, face)[0]
            occ.remove([(0, probe)])
    return found
