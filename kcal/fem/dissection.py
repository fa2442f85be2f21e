"""An order of elimination by nested dissection of the plane mesh, so columns of nodes stay whole."""

import math

import numpy as np
from scipy.sparse import csc_array

from kcal.meshing.sweep import Mesh

_LEAF_UNKNOWNS = 160  # below this, a dense block is quicker than the work of dividing it


def cut(mesh: Mesh, chosen: np.ndarray) -> np.ndarray:
    """For each node, the first and the last leaf of a binary tree of pieces that it belongs to."""
    plane = mesh.plane
    cells = plane.cells[np.unique(mesh.base[chosen])]
    unknowns = mesh.dim * len(np.unique(mesh.cells[chosen]))
    depth = max(0, min(round(math.log2(unknowns / _LEAF_UNKNOWNS)), int(math.log2(len(cells) / 4))))
    centres = plane.xy[cells].mean(axis=1)
    tips = np.array([tip.origin for slit in plane.layout.slits for tip in slit.tips])
    # Rings round a tip cut a graded mesh more cheaply than straight lines do.
    radius = np.linalg.norm(centres[:, None] - tips, axis=-1)
    keys = [*centres.T, centres @ [1, 1], centres @ [1, -1], *radius.T]
    order = np.argsort(cells[:, 3:].ravel(), kind="stable")
    inner = np.flatnonzero(np.diff(cells[:, 3:].ravel()[order]) == 0)
    neighbours = np.stack([order[inner], order[inner + 1]]) // 3

    leaf = np.zeros(len(cells), np.intp)
    for level in range(depth):
        leaf = 2 * leaf + _halves(leaf, 2**level, keys, neighbours)
    first, last = np.full(len(plane.xy), 2**depth), np.full(len(plane.xy), -1)
    np.minimum.at(first, cells, leaf[:, None])
    np.maximum.at(last, cells, leaf[:, None])
    return np.stack([first, last])[:, mesh.origin]


def _halves(piece: np.ndarray, count: int, keys: list[np.ndarray], neighbours: np.ndarray) -> np.ndarray:
    """Split every piece near its middle, by whichever key severs the fewest sides."""
    sizes = np.bincount(piece, minlength=count)
    offsets = np.cumsum(sizes) - sizes
    one, other = neighbours[:, piece[neighbours[0]] == piece[neighbours[1]]]
    sides, costs = [], []
    for key in keys:
        rank = np.argsort(np.lexsort((key, piece))) - offsets[piece]
        for share in (0.5, 0.45, 0.55, 0.4, 0.6):
            side = rank >= share * sizes[piece]
            sides.append(side)
            severed = np.bincount(piece[one], side[one] != side[other], count)
            costs.append((severed + 1) * (1 + 2 * abs(share - 0.5)))
    return np.array(sides)[np.argmin(costs, axis=0)[piece], np.arange(len(piece))]


def elimination_order(leaves: np.ndarray, T: csc_array) -> tuple[np.ndarray, np.ndarray]:
    """The order of T's columns, and where each block of that order starts.

    An unknown is eliminated in the smallest piece that holds every element that it moves.
    """
    nodes = T.indices // (T.shape[0] // leaves.shape[1])
    first = np.minimum.reduceat(leaves[0, nodes], T.indptr[:-1])
    last = np.maximum.reduceat(leaves[1, nodes], T.indptr[:-1])
    height = np.frexp(first ^ last)[1]
    block = (last | (2**height - 1)) * 64 + height  # children before their parent
    order = np.lexsort((last, first, block))
    return order, np.flatnonzero(np.diff(block[order], prepend=-1, append=-1))
