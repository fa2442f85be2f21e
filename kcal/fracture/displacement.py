"""K along the front from the jump across the faces just behind it.

Behind the front, K_I, K_II = (E'/8) √(2π) lim Δ/√r and K_III = (μ/4) √(2π) lim Δ/√r, where Δ is the jump.
"""

import numpy as np

from kcal.fem.model import Front
from kcal.fem.path import State
from kcal.fracture.front_line import locate, splines
from kcal.fracture.tip import Tip

_BAND = (0.03, 1.0)  # of the tip elements' length: the jumps that are fitted on a curved front


def K_from_opening(tip: Tip, state: State) -> np.ndarray:
    """Signed (K_I, K_II, K_III) in MPa√mm at each node of the front, as it is modelled."""
    front, elastic = tip.front, tip.elastic
    if front.curved:
        limit = _fitted(tip, state)
    else:  # from the quarter node and the corner node of an element of length e
        quarter, corner = state.jump[front.behind]
        limit = (4 * quarter - corner) / np.sqrt(front.reach[:, None])
    sliding, opening, tearing = np.pad(np.sqrt(2 * np.pi) * limit, ((0, 0), (0, 3 - tip.model.dim))).T
    return np.stack(
        [elastic.E_prime / 8 * opening, elastic.E_prime / 8 * sliding, elastic.mu / 4 * tearing], 1
    )


def smoothed(front: Front, K: np.ndarray) -> np.ndarray:
    """K along a straight front, with the same mean over each element but no zigzag within it.

    Corner and middle nodes err in opposite ways, and Simpson's rule cancels that. K changes ever faster
    toward the surfaces, but evenly in θ = arccos(1 − 2z/B), so it is taken as a parabolic spline in θ.
    """
    if front.curved or len(K) < 5:
        return K
    z, values = front.along, K
    if front.halved:  # K_I and K_II are even about the first node, and K_III is odd
        z, values = np.concatenate([-z[:0:-1], z]), np.concatenate([K[:0:-1] * [1, 1, -1], K])
    theta = np.arccos(np.clip(1 - 2 * (z - z[0]) / np.ptp(z), -1, 1))
    borders, (x, w) = theta[::2], np.polynomial.legendre.leggauss(4)

    def terms(at: np.ndarray) -> np.ndarray:
        powers = at[..., None] ** np.arange(min(3, len(borders) - 1))
        return np.concatenate([powers, np.maximum(at[..., None] - borders[2:-2], 0) ** 2], axis=-1)

    inside = borders[:-1, None] + np.outer(np.diff(borders), (1 + x) / 2)
    lengths = w * np.sin(inside)
    of_terms = np.einsum("ep,ept->et", lengths / lengths.sum(axis=1, keepdims=True), terms(inside))
    means = (values[:-1:2] + 4 * values[1::2] + values[2::2]) / 6
    smooth = (terms(theta) @ np.linalg.solve(of_terms, means))[-len(K) :]
    if front.halved:
        smooth[0, 2] = 0.0
    return np.where(K == 0, 0.0, smooth)  # where the faces are shut or stuck


def _fitted(tip: Tip, state: State) -> np.ndarray:
    """A of Δ/√r = A + B r + C/r, each a spline, since tetrahedra leave no rows of nodes behind a front.

    The last term is the mesh's own: its innermost layer is too stiff, as if the crack were a little shorter.
    """
    front, pairs = tip.front, tip.body.pairs
    at = locate(front.line, tip.model.points[pairs.nodes[:, 0]])
    depth = -at.x1 / np.interp(at.along, front.along, front.reach)
    near = (depth > _BAND[0]) & (depth < _BAND[1])
    jump = np.einsum("pix,pjx,pj->pi", at.frames[near], pairs.frames[near], state.jump[near])
    limits = []
    for direction, ratio in enumerate(jump.T / np.sqrt(-at.x1[near])):
        W, on_front = (splines(front.line, along, direction == 2) for along in (at.along[near], front.along))
        weight = np.sqrt(depth[near])  # the nodes nearest to the front are the least accurate
        terms = np.hstack([W, W * depth[near, None], 1 / depth[near, None] * W]) * weight[:, None]
        limits.append(on_front @ np.linalg.lstsq(terms, weight * ratio)[0][: W.shape[1]])
    return np.stack(limits, axis=1)
