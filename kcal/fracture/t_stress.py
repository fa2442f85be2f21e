"""The T-stress, by an interaction integral with the field of a point force at the tip (Kfouri 1986).

    (σ₁₁ − σ₂₂)/E' = ∫ (σ_ij a_i,1 + s_ij u_i,1 − s_ik ε_ik δ_1j) q,j dA − ∫ f_i a_i,1 q dA

where the unit force along x₁ has the stress s = −cos θ/(πr) e_r e_r and the displacement a. The body force f
stands for what keeps a slice from being a plane body: the slices beside it, or a thickness that varies.
"""

import numpy as np

from kcal.fem.contact import OPEN
from kcal.fem.elements import TRIANGLE, gradients
from kcal.fem.forms import Elastic
from kcal.fem.model import NORMAL
from kcal.fem.path import State
from kcal.fracture.field import Field
from kcal.fracture.tip import Tip


def extrapolated_T(coarse: Field, fine: Field) -> tuple[float, float]:
    """T from two meshes, and the error that their difference shows, in MPa.

    What the rings miss of the singular field counts as T. That is about g⁴ K/√R, with g the size of an
    element over its distance from the tip, and is large where a groove leaves the rosette a small radius R.
    """
    rough, T = (t_stress(field.tip, field.state, field.u) for field in (coarse, fine))
    first, last = (field.tip.model.grading for field in (coarse, fine))
    ratio = first.growth / last.growth
    if last.evenly or ratio == 1:
        return T, abs(T - rough)
    return T + (T - rough) / (ratio**4 - 1), abs(T - rough) / (ratio**3 - 1)


def t_stress(tip: Tip, state: State, u: np.ndarray) -> float:
    """The regular part of σ₁₁ at the tip in MPa. In 3D it is that of the slice at mid-thickness."""
    points, front, elastic, shapes = tip.model.points, tip.front, tip.elastic, TRIANGLE.gauss
    assert front.rings is not None
    nodes, axes = front.rings.section, front.frames[front.middle, :2]
    xy = (points[nodes] - points[front.nodes[front.middle]]) @ axes.T
    dN, det = gradients(xy, shapes)
    du = (dN @ (u[nodes] @ axes.T)[:, None]).swapaxes(-1, -2)
    dq = (dN @ front.rings.ramp[nodes][:, None, :, None])[..., 0]

    z, sigma, area = shapes.N @ xy @ [1, 1j], elastic.stress(du), det * shapes.weights
    radial = _vectors(z / abs(z))
    s = -(z.real / (np.pi * abs(z) ** 2))[..., None, None] * radial[..., None] * radial[..., None, :]
    flux = np.einsum("cpij,cpi->cpj", sigma, _slope(z, elastic)) + np.einsum("cpij,cpi->cpj", s, du[..., 0])
    flux[..., 0] -= (s * du).sum(axis=(-1, -2))
    # What the slice leaves unbalanced at its nodes is the body force f.
    forces, at = np.einsum("cpij,cpjn,cp->cni", sigma, dN, area), xy @ [1, 1j]
    work = (forces[at != 0] * _slope(at[at != 0], elastic)).sum(axis=1) @ front.rings.ramp[nodes][at != 0]
    difference = elastic.E_prime * (np.einsum("cpj,cpj,cp->", flux, dq, area) - work)
    return float(difference - _pressure(tip, state, nodes))


def _slope(z: np.ndarray, elastic: Elastic) -> np.ndarray:
    """a_i,1 at the places x₁ + i x₂."""
    return _vectors(-(elastic.kappa / z + z / z.conj() ** 2) / (8 * np.pi * elastic.mu))


def _vectors(z: np.ndarray) -> np.ndarray:
    return np.stack([z.real, z.imag], axis=-1)


def _pressure(tip: Tip, state: State, nodes: np.ndarray) -> float:
    """On the faces at the tip, from the straight line that fits it at these nodes."""
    pairs, points, front = tip.body.pairs, tip.model.points, tip.front
    near = np.isin(pairs.nodes[:, 0], nodes)
    is_open = state.contact.state[front.behind[1, front.middle]] == OPEN  # whatever touches further back
    forces = tip.on_faces(state) - state.contact.force if is_open else tip.on_faces(state)
    r = np.linalg.norm(points[pairs.nodes[near, 0]] - points[front.nodes[front.middle]], axis=1)
    area = pairs.area[near]
    return float(np.polyfit(r / r.max(), forces[near, NORMAL] / area, 1, w=np.sqrt(area))[1])
