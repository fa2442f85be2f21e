"""A part mirrored in its planes of symmetry, and its crack opened."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from kcal.fem.elements import Element
from kcal.fem.grid import CellGrid, components
from kcal.fem.model import Copy
from kcal.meshing.solid.nodes import Piece
from kcal.meshing.solid.part import Part
from kcal.specimen.front import FrontCurve

_TURNED_SIDES = [0, 3, 2, 1]


@dataclass(frozen=True, eq=False)
class Unfolded(CellGrid):
    """Some `copies` of a piece, by their numbers, with the cells of one after those of the other."""

    copies: tuple[int, ...]
    nodes: np.ndarray  # (copy, cell, node): where each node of each cell of the piece went
    on_front: np.ndarray
    pairs: np.ndarray  # (pair, 2): the nodes of the upper and of the lower face
    upper: np.ndarray
    lower: np.ndarray


def copy_of(part: Part, number: int) -> Copy:
    """The reflection that makes that copy."""
    signs, shift = np.ones(3), np.zeros(3)
    for k, (axis, at) in enumerate(zip(part.axes, part.at, strict=True)):
        if number >> k & 1:
            signs[axis], shift[axis] = -1, 2 * at
    return Copy(np.diag(signs), shift)


def on_plane(part: Part, points: np.ndarray, k: int) -> np.ndarray:
    """Which points lie on plane k."""
    return np.abs(points[:, part.axes[k]] - part.at[k]) < 1e-4 * part.scales.size.min()


def places_of(part: Part, piece: Piece, copies: Sequence[int]) -> np.ndarray:
    """The piece's points in each of the `copies`, those of one after those of the other."""
    return np.concatenate([piece.points @ c.turn + c.shift for c in (copy_of(part, i) for i in copies)])


def cells_of(copies: Sequence[int], nodes: Iterable[np.ndarray], element: Element) -> np.ndarray:
    """The unfolded cells, from the nodes that those of the piece have in each of the `copies`."""
    pairs = zip(copies, nodes, strict=True)
    return np.concatenate([own[:, element.turned_over] if i.bit_count() % 2 else own for i, own in pairs])


def sides_on(copies: Sequence[int], sides: Sequence[np.ndarray]) -> np.ndarray:
    """The sides of the unfolded cells, from those of the piece in each of the `copies`."""
    turned = (number.bit_count() % 2 for number in copies)
    return np.concatenate(
        [own[:, _TURNED_SIDES] if odd else own for own, odd in zip(sides, turned, strict=True)]
    )


def unfold(part: Part, piece: Piece, curve: FrontCurve, planes: Sequence[int]) -> Unfolded:
    """The piece and its images in the part's `planes`, joined everywhere but on the crack."""
    count, element = len(piece.points), piece.element
    copies = tuple(i for i in range(2 ** len(part.axes)) if not i & ~sum(1 << k for k in planes))
    places = places_of(part, piece, copies)
    links = [np.zeros((2, 0), int)]
    for k in planes:
        shared = np.flatnonzero(on_plane(part, piece.points, k))
        links += [count * np.array([[j], [copies.index(i ^ 1 << k)]]) + shared for j, i in enumerate(copies)]
    joined = components(len(places), *np.hstack(links))
    first = np.unique(joined, return_index=True)[1]
    points, on_front = places[first], piece.on_front[first % count]
    nodes = joined.reshape(len(copies), count)[:, piece.cells]

    cracked = piece.sides_of(part.crack)
    upper = np.setdiff1d(nodes[:, :, element.sides][:, cracked], np.flatnonzero(on_front))
    lower = np.arange(len(points))
    lower[upper] = len(points) + np.arange(len(upper))
    below = (points[nodes[..., :4]].mean(axis=2) - curve.centre) @ curve.normal < 0
    nodes = np.where(below[..., None], lower[nodes], nodes)

    cells = cells_of(copies, nodes, element)
    faces, below = sides_on(copies, [cracked] * len(copies)), below.reshape(-1, 1)
    return Unfolded(
        element,
        np.concatenate([points, points[upper]]),
        cells,
        np.ones(cells.shape),
        copies=copies,
        nodes=nodes,
        on_front=np.concatenate([on_front, on_front[upper]]),
        pairs=np.column_stack([upper, lower[upper]]),
        upper=faces & ~below,
        lower=faces & below,
    )
