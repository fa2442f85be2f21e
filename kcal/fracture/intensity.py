"""The stress-intensity factors of a solved state, by both methods, along the front and as one value."""

from dataclasses import dataclass, replace

import numpy as np

from kcal.common.units import SQRT_MM
from kcal.fem.model import NORMAL, weights
from kcal.fem.path import State
from kcal.fracture.displacement import K_from_jump, smoothed
from kcal.fracture.energy import domain_of, in_volume, on_faces
from kcal.fracture.tip import Tip

_FINER = 1.5  # times the knots of K's spline: one to each element


@dataclass(frozen=True)
class Means:
    """Means over the front in MPa√m: each is the energy-equivalent one, √(E' Ḡ), with its mode's sign.

    K_III is the plain mean; the mode III that varies about it, which free surfaces induce from
    mode II, counts toward K_II. `shear` is all of both, as the K_II that would release as much.
    A curved front has no mean. These are then the values at one place, and `shear` is |K_II|.
    """

    K_I: float
    K_II: float
    K_III: float
    shear: float

    def K(self, mode: str) -> float:
        """The calibration value: K_I or zero for an opening specimen, all of the shear for a shear one."""
        return {"I": max(self.K_I, 0.0), "II": self.shear, "III": abs(self.K_III)}[mode]


def local(K: np.ndarray) -> Means:
    """From K of the three modes at one place. What symmetry cancels is left as zero, and not as rounding."""
    K_I, K_II, K_III = np.where(np.abs(K) > 1e-12 * np.abs(K).max(), K, 0.0).tolist()
    return Means(K_I, K_II, K_III, abs(K_II))


@dataclass(frozen=True)
class Intensity:
    """The means by both methods, and K from the jumps as (front node, mode), all in MPa√m.

    A curved front has the values at the end of a in place of the means, and K from the energy all along it.
    """

    energy: Means
    displacement: Means
    along: np.ndarray
    along_by_energy: np.ndarray | None = None
    unresolved: float = (
        0.0  # what a finer spline would change at the end of a, or the zigzag at mid-thickness
    )

    def along_by(self, method: str) -> np.ndarray:
        """K along the front by "energy" or "displacement"; along a straight one there is only the latter."""
        by_energy = self.along_by_energy
        return by_energy if method == "energy" and by_energy is not None else self.along


def intensity(tip: Tip, state: State, u: np.ndarray) -> Intensity:
    """Those of the displacements `u`, which belong to `state`."""
    return (_of_curved if tip.front.curved else _of_straight)(tip, state, u)


def _of_curved(tip: Tip, state: State, u: np.ndarray) -> Intensity:
    applied = np.tensordot(weights(state.load), tip.body.loading.forces, 1)
    shares = tip.interaction.shares(u, state.contact.force, applied)
    K = np.array([tip.interaction.K(shares), tip.interaction.K(shares, _FINER), K_from_jump(tip, state)])
    # Where the faces stay shut or stuck, and where a spline overshoots toward there, K is only noise.
    beside = state.jump[tip.front.behind[0]]
    opens, slides = beside[:, NORMAL] != 0, np.delete(beside, NORMAL, axis=1).any(axis=1)
    K *= SQRT_MM * np.column_stack([opens, slides, slides])
    K[..., 0] = np.where(beside[:, NORMAL] > 0, np.maximum(K[..., 0], 0), K[..., 0])
    by_energy, by_finer, by_jumps = K + 0.0
    at_a = tip.front.stations[0].read
    unresolved = float(np.linalg.norm(at_a(by_finer - by_energy)))
    return Intensity(local(at_a(by_energy)), local(at_a(by_jumps)), by_jumps, by_energy, unresolved)


def _of_straight(tip: Tip, state: State, u: np.ndarray) -> Intensity:
    """The jumps give each mode's sign. The energy, which is the more accurate, gives only magnitudes."""
    front, elastic = tip.front, tip.elastic
    along = K_from_jump(tip, state)
    mean, square = front.shares @ along, front.shares @ along**2
    if front.halved:
        mean[2] = 0.0  # the other half has the opposite K_III
    tearing = elastic.E_prime / (2 * elastic.mu)  # K_III² counts for this much K_II²
    by_jumps = square * [1, 1, tearing]

    rates = in_volume(tip.domain, elastic, u)
    rates += on_faces(tip.domain, tip.body.pairs, tip.on_faces(state), state.jump, front)
    # Faces that do not move apart release nothing; the integral would give only its own noise.
    opens, slides = square[0] > 0, square[1:].sum() > 0
    by_energy = elastic.E_prime * rates / front.narrowing * [opens, slides, slides]

    steadiness = mean[2] / np.sqrt(square[2]) if mean[2] else 0.0  # ±1 if K_III is even along the front
    signs = np.array([np.sign(mean[0]), np.sign(mean[1]), steadiness])
    smooth = smoothed(front, along)
    # A front that is shut or stuck in part has kinks of its own.
    zigzag = np.where((along != 0).all(axis=0), along - smooth, 0.0)[front.middle]
    return Intensity(
        _means(by_energy, signs, tearing),
        _means(by_jumps, signs, tearing),
        smooth * SQRT_MM + 0.0,
        unresolved=float(np.linalg.norm(zigzag)) * SQRT_MM,
    )


def swept_along(tip: Tip, state: State, u: np.ndarray) -> np.ndarray:
    """K of opening and of all shear in MPa√m, as (node, 2), on a swept front that need not be straight.

    G is linear in each element. The advance of each corner alone gives one equation for it.
    """
    front, rings = tip.front, tip.front.rings
    assert rings is not None
    corners, released = front.along[::2], []
    hats = np.array([np.interp(front.along, corners, unit) for unit in np.eye(len(corners))])
    for hat in hats:
        advance = rings.advance * hat[np.minimum(rings.level, len(hat) - 1), None]
        domain = domain_of(tip.model, replace(front, rings=replace(rings, advance=advance)))
        of_faces = on_faces(domain, tip.body.pairs, tip.on_faces(state), state.jump, front)
        released.append(in_volume(domain, tip.elastic, u) + of_faces)
    G = hats.T @ np.linalg.solve(hats * front.shares @ hats.T, released)
    beside = state.jump[front.behind[0]]
    moves = np.column_stack([beside[:, NORMAL] > 0, np.delete(beside, NORMAL, axis=1).any(axis=1)])
    parts = np.column_stack([G[:, 0], G[:, 1:].sum(axis=1)])
    return np.sqrt(tip.elastic.E_prime * np.maximum(parts, 0)) * moves * SQRT_MM


def _means(released: np.ndarray, signs: np.ndarray, tearing: float) -> Means:
    """From E' Ḡ of each mode, in MPa²·mm."""
    opening, shear = max(released[0], 0.0), max(released[1:].sum(), 0.0)
    K_III = signs[2] * np.sqrt(np.clip(released[2], 0, shear) / tearing)
    K_II = signs[1] * np.sqrt(max(shear - tearing * K_III**2, 0.0))
    K_I = signs[0] * np.sqrt(opening)
    return Means(*(float(K) * SQRT_MM + 0.0 for K in (K_I, K_II, K_III, np.sqrt(shear))))
