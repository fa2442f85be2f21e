"""How far a load closes a notch. The model lets only a crack's faces touch, so a notch must stay open."""

import itertools
from dataclasses import dataclass

import numpy as np

from kcal.analysis.condensed import CondensedSpecimen
from kcal.fem.elements import TRIANGLE
from kcal.fem.model import NORMAL, Model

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


def closure(condensed: CondensedSpecimen, u: np.ndarray) -> Closure:
    """The closure of every notch under the displacements `u`, at its worst."""
    model, noise, shares = condensed.model, _ROUNDING * np.abs(u).max(), []
    for skin, crack in itertools.product(model.skins, model.cracks):  # a solid's notches are not looked for
        way = (crack.path[1] - crack.path[0]) / np.linalg.norm(crack.path[1] - crack.path[0])
        entry = np.array([way, [-way[1], way[0]]])
        s, n = entry @ (model.drawn[:, :2] - crack.path[0]).T
        normal = entry[NORMAL] @ model.coordinates.axes(model.drawn[:, 0])[:, :2, : model.dim]
        width, loss = _facing(_edges(model, skin), s, n, (u * normal).sum(axis=1), 1e-9 * crack.length)
        shares += (np.where(loss > noise, loss, 0.0) / width).tolist()
    faces = model.faces
    overlap = -np.vstack([faces.apart.jumps(u), faces.touching.jumps(u)[faces.cut]])[:, NORMAL]
    return Closure(
        max(shares, default=None), max(np.where(overlap > noise, overlap, 0.0).tolist(), default=None)
    )


def _edges(model: Model, skin: np.ndarray) -> np.ndarray:
    """Those of the outline on one of the model's skins, without the cracks' faces."""
    sides = skin[:, TRIANGLE.sides]
    free = np.bincount(sides[..., 2].ravel())[sides[..., 2]] == 1
    return sides[free & ~np.isin(sides[..., 2], model.facets(model.faces.upper | model.faces.lower))]


def _facing(
    edges: np.ndarray, s: np.ndarray, n: np.ndarray, across: np.ndarray, slack: float
) -> tuple[np.ndarray, np.ndarray]:
    """Where two `edges` face each other over the crack's line: their distance, and its loss.

    Each node lies at s along that line and n to its left, and moves by `across` toward n.
    """
    first, last = np.concatenate([edges[:, [0, 2]], edges[:, [2, 1]]]).T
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
