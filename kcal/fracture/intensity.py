"""The stress-intensity factors of a solved state, by both methods, averaged over the front."""

from dataclasses import dataclass

import numpy as np

from kcal.common.units import SQRT_MM
from kcal.fem.path import State
from kcal.fracture.displacement import K_from_jump
from kcal.fracture.energy import in_volume, on_faces
from kcal.fracture.tip import Tip


@dataclass(frozen=True)
class Intensity:
    """In MPa√m. A mean over the front is the energy-equivalent one, √(E' Ḡ), with its mode's sign.

    K_III is the plain mean; the mode III that varies about it, which free surfaces induce from
    mode II, counts toward K_II.
    """

    K_I: float
    K_II: float
    K_III: float
    K: float  # the calibration value: K_I or zero for an opening specimen, all of the shear for a shear one
    K_displacement: float  # the same, from the front's jumps
    along: np.ndarray  # (front node, mode), from the jumps


def intensity(tip: Tip, state: State, u: np.ndarray) -> Intensity:
    """Magnitudes come from the energy, which is the more accurate, and signs from the jumps."""
    mesh, elastic = tip.mesh, tip.body.elastic
    along = K_from_jump(tip, state)
    mean, square = tip.shares @ along, tip.shares @ along**2
    if mesh.layout.sides == 2 and np.all(u[mesh.columns[:, 0], 2:] == 0):
        mean[2] = 0.0  # the unmodelled half of a plate has the opposite K_III
    behind = tip.pairs_behind(mesh.plane.rosette.radii[0] / 4)
    rates = in_volume(tip.domain, elastic, u) + on_faces(tip.domain, tip.body.faces, state, tip.front, behind)
    rates /= tip.narrowing
    # Faces that do not move apart release nothing; the integral would give only its own noise.
    G_I, G_II, G_III = rates * np.array([square[0], *[square[1:].sum()] * 2], bool)
    opening, shear = (elastic.E_prime * max(G, 0.0) for G in (G_I, G_II + G_III))
    tearing = elastic.E_prime / (2 * elastic.mu)  # K_III² counts for this much K_II²
    K_III = (
        mean[2] * np.sqrt(np.clip(elastic.E_prime * G_III, 0, shear) / (tearing * square[2]))
        if mean[2]
        else 0.0
    )
    K_I = np.sign(mean[0]) * np.sqrt(opening)
    K_II = np.sign(mean[1]) * np.sqrt(max(shear - tearing * K_III**2, 0.0))
    if mesh.layout.design.mode == "I":
        K, K_displacement = max(K_I, 0.0), np.sqrt(square[0]) * (K_I > 0)
    else:
        K, K_displacement = np.sqrt(shear), np.sqrt(square[1] + tearing * square[2])
    K_I, K_II, K_III, K, K_displacement = (
        float(k) * SQRT_MM + 0.0 for k in (K_I, K_II, K_III, K, K_displacement)
    )
    return Intensity(K_I, K_II, K_III, K, K_displacement, along * SQRT_MM + 0.0)
