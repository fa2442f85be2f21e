"""How far a load closes a notch. The model lets only a crack's faces touch, so a notch must stay open."""

from dataclasses import dataclass

import numpy as np

from kcal.analysis.prepared import Prepared
from kcal.fem.model import NORMAL
from kcal.meshing.outline.layout import Slit
from kcal.meshing.outline.triangles import SIDES
from kcal.meshing.sweep.mesh import Swept

_ROUNDING = 1e-7  # of the largest displacement


@dataclass(frozen=True)
class Closure:
    """`share` of the width that a notch of the outline loses, and the `overlap` in mm of a notch without one.

    Each is None where the design has no such notch.
    """

    share: float | None
    overlap: float | None

    def scaled(self, factor: float) -> "Closure":
        """The same at `factor` times a proportional load."""
        return Closure(*(value and factor * value for value in (self.share, self.overlap)))


def closure(prepared: Prepared, u: np.ndarray) -> Closure:
    """The closure of every notch under the displacements `u`, at its worst."""
    mesh, noise = prepared.mesh, _ROUNDING * np.abs(u).max()
    if mesh is None:  # a solid's notches are part of its shape
        return Closure(None, None)
    shares = []
    for slit in mesh.layout.slits:
        for level in (mesh.columns[:, 0], mesh.columns.max(axis=1)):  # the innermost and the outermost
            across = (u[level] * mesh.frame(mesh.plane.xy[:, 0], slit.entry.direction)[:, NORMAL]).sum(axis=1)
            width, loss = _facing(mesh, slit, across)
            shares += (np.where(loss > noise, loss, 0.0) / width).tolist()
    faces = prepared.model.faces
    overlap = -np.vstack([faces.apart.jumps(u), faces.touching.jumps(u)[faces.cut]])[:, NORMAL]
    return Closure(
        max(shares, default=None), max(np.where(overlap > noise, overlap, 0.0).tolist(), default=None)
    )


def _facing(mesh: Swept, slit: Slit, across: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where two edges of the outline face each other over the crack's line: their distance, and its loss.

    `across` is each plane node's displacement normal to that line.
    """
    plane = mesh.plane
    sides = plane.cells[:, SIDES]
    free = np.bincount(sides[..., 2].ravel())[sides[..., 2]] == 1
    cracked = np.any(plane.cracked, axis=0)
    edges = sides[free & ~cracked]
    first, last = np.concatenate([edges[:, [0, 2]], edges[:, [2, 1]]]).T
    s, n = slit.entry.local(plane.xy).T
    slack = 1e-9 * slit.length
    slanted = np.abs(s[last] - s[first]) > slack
    first, last = first[slanted], last[slanted]
    # The body lies to the left of an edge, so one that runs along s looks toward the side n < 0.
    # It is sampled just short of its ends, from which a line of sight could start inside the body.
    values, looking = np.stack([s, n, across]), s[last] > s[first]
    ends = values[:, first[looking]], values[:, last[looking]]
    samples = np.hstack([0.999 * one + 0.001 * other for one, other in (ends, ends[::-1])])
    s0, n0, moved = samples[:, samples[1] > slack]
    part = (s0[:, None] - s[first]) / (s[last] - s[first])
    height = n[first] + part * (n[last] - n[first])
    height[(part < 0) | (part > 1) | looking | (height > n0[:, None])] = -np.inf
    rows, hit = np.arange(len(s0)), height.argmax(axis=1)
    height, part, first, last = height[rows, hit], part[rows, hit], first[hit], last[hit]
    opposite = across[first] + part * (across[last] - across[first])
    facing = np.isfinite(height) & (height < slack)
    return (n0 - height)[facing], (opposite - moved)[facing]
