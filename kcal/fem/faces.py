"""The crack faces as matched pairs of nodes."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from kcal.fem.surfaces import surface
from kcal.meshing.sweep import Mesh

NORMAL = 1
"""Of a pair's three directions, the first runs along the crack, this one opens it, and the last is across."""


@dataclass(frozen=True)
class Faces:
    """Node pairs of every crack, in order along it. Tips, having one node, are left out."""

    pairs: np.ndarray  # (pair, 2): on the side n > 0, and opposite
    frames: np.ndarray  # (pair, direction, space)
    area: np.ndarray  # mm² that each pair stands for
    crack: np.ndarray  # index of its crack
    along: np.ndarray  # distance from that crack's start

    def take(self, chosen: np.ndarray) -> "Faces":
        """Some of the pairs."""
        return Faces(*(values[chosen] for values in vars(self).values()))

    def jump(self, unknowns: int) -> csc_array:
        """B: Bᵀu is each pair's jump in its own directions, and Bλ the nodal forces of contact forces λ."""
        count, dim, _ = self.frames.shape
        values = self.frames[:, :, None, :] * np.array([1, -1])[:, None]
        rows = np.broadcast_to(dim * self.pairs[:, None, :, None] + np.arange(dim), values.shape)
        starts = 2 * dim * np.arange(count * dim + 1)
        matrix = csc_array((values.ravel(), rows.ravel(), starts), shape=(unknowns, count * dim))
        matrix.eliminate_zeros()
        return matrix


def crack_faces(mesh: Mesh) -> tuple[Faces, np.ndarray]:
    """All pairs, and which of them can touch: those outside a machined notch."""
    parts, touching = [], []
    for index, slit in enumerate(mesh.layout.slits):
        sides, plane_pairs = mesh.plane.faces(index)
        pairs = np.stack([mesh.columns[side].ravel() for side in plane_pairs.T], axis=1)
        pairs = pairs[(pairs.min(axis=1) >= 0) & (pairs[:, 0] != pairs[:, 1])]
        pairs = pairs[np.sort(np.unique(pairs[:, 0], return_index=True)[1])]
        xy = mesh.plane.xy[mesh.origin[pairs[:, 0]]]
        along = slit.ray.local(xy)[:, 0]

        face = surface(mesh, sides)
        s = slit.ray.local(face.xy)[..., :1]
        rubbing = (s < slit.notch[0]) | (s > slit.notch[1])
        area = face.gather(rubbing * 1.0, len(mesh.points))[pairs[:, 0], 0]
        parts.append(
            (pairs, mesh.frame(xy[:, 0], slit.ray.direction), area, np.full(len(pairs), index), along)
        )
        slack = 1e-9 * slit.length
        touching.append((area > 0) & ((along < slit.notch[0] + slack) | (along > slit.notch[1] - slack)))
    return Faces(*map(np.concatenate, zip(*parts, strict=True))), np.concatenate(touching)
