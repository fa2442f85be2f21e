"""The weight function: K for any forces on the body, its faces right up to the front among them.

The interaction integral is linear: K = a·u + b·f, for the displacements u under the nodal forces f.
By Betti's theorem K = h·f, where h is b plus the displacement under the forces a (Bueckner 1970, Rice 1972).
"""

import numpy as np

from kcal.common.units import SQRT_MM
from kcal.fem.model import NORMAL, FrontStation, Model
from kcal.fracture.tip import Tip

DIRECTION = {"I": NORMAL, "II": 0}
"""Of the faces' frames, the direction in which each mode moves them."""


def weight_function(tip: Tip, mode: str, station: FrontStation | None = None) -> np.ndarray:
    """h as (node, direction), in MPa√m per N: K of `mode` at a `station` is Σ h·f, with open faces.

    The station is by default the front's first. The forces f must have the model's symmetry.
    """
    station, integral = station or tip.front.stations[0], tip.interaction
    own = np.arange(3) == ("I", "II", "III").index(mode)
    of_K = _in_mean(tip, mode) if station.name == "mean" else np.outer(station.weights, station.signs * own)
    by_u, by_force = np.zeros((2, *tip.model.points.shape))
    for field in np.flatnonzero(of_K.any(axis=0)).tolist():
        a, b = integral.derivatives(of_K[:, field], field)
        by_u, by_force = by_u + a, by_force + b
    return (tip.body.under(by_u) + by_force) * SQRT_MM / np.sqrt(tip.front.narrowing)


def _in_mean(tip: Tip, mode: str) -> np.ndarray:
    """∂√(E' Ḡ)/∂K as (front node, mode), where K is that of an even traction on the faces in `mode`."""
    model, moduli = tip.model, tip.elastic.crack_moduli
    face = model.surface(model.faces.upper)
    areas = face.gather(np.ones((*face.area.shape, 1)), len(model.points))[:, 0]
    K = K_under(tip, areas, DIRECTION[mode])
    if not K.any():
        return K
    K *= (1, 0, 0) if mode == "I" else (0, 1, 1)
    slope = tip.front.shares[:, None] * K * moduli[0] / moduli
    return slope / np.sqrt(np.vdot(slope, K))


def K_under(tip: Tip, amounts: np.ndarray, direction: int) -> np.ndarray:
    """K in MPa√mm as (front node, mode) under these `face_forces` alone, with open faces."""
    forces, pairs = face_forces(tip.model, amounts, direction), tip.body.pairs
    on_pairs = np.outer(amounts[pairs.nodes[:, 0]], np.arange(tip.model.dim) == direction)
    u = tip.body.under(forces)
    if not np.abs(pairs.jumps(u)[:, direction]).any():  # a symmetry that no load breaks leaves it out
        return np.zeros((len(tip.front.nodes), 3))
    return tip.interaction.along_front(tip.interaction.shares(u, forces, 0 * on_pairs, on_pairs))[:, :3]


def face_forces(model: Model, amounts: np.ndarray, direction: int) -> np.ndarray:
    """Forces (node, direction) that push each pair apart along that `direction` of its frame.

    `amounts` are in N, at the nodes of the upper faces.
    """
    forces = np.zeros(model.points.shape)
    for pairs in (model.faces.touching, model.faces.apart):
        upper, lower = pairs.nodes.T
        forces[upper] = amounts[upper, None] * pairs.frames[:, direction]
        forces[lower] = -forces[upper]
    return forces
