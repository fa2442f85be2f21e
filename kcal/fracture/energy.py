"""The mean energy release rate of each mode, by a domain integral over the rosette.

For a virtual advance q of the front, which sweeps the area A,

    G A = ∫ (σ_ij u_i,k − W δ_jk) q_k,j dV − ∫ t_i u_i,k q_k dS,

the last term being the work of the contact tractions t on the faces. The part of u that is symmetric
about the crack plane gives mode I, and the rest modes II and III (Ishikawa, Kitagawa and Okamura 1980).
"""

import numpy as np

from kcal.fem.elasticity import integration
from kcal.fem.loads import simpson
from kcal.fem.path import State
from kcal.fem.surfaces import surface
from kcal.fracture.tip import Tip
from kcal.meshing.elements import gauss


def release_rates(tip: Tip, state: State, u: np.ndarray) -> np.ndarray:
    """(G_I, G_II, G_III) in N/mm, each a mean over the front."""
    mesh = tip.mesh
    q = tip.ramp[:, None] * mesh.advance
    cells = np.flatnonzero(np.isin(mesh.base, mesh.plane.rosette_cells))
    if mesh.dim == 2:
        area = float(mesh.thickness[cells][mesh.cells[cells] == tip.front[0]][0])
    else:
        area = tip.z[-1] * (simpson(tip.z) @ tip.stretch)
    return (_in_volume(tip, cells, u, q) + _on_faces(tip, state, q)) / (area * tip.narrowing)


def _in_volume(tip: Tip, cells: np.ndarray, u: np.ndarray, q: np.ndarray) -> np.ndarray:
    mesh, frame = tip.mesh, tip.frame
    nodes, shapes = mesh.cells[cells], gauss(mesh.cells.shape[1])
    dN, volume = integration(mesh, cells)
    dN, u, q = frame @ dN, u @ frame.T, q @ frame.T
    image = u[mesh.lift(mesh.plane.images(*mesh.plane.rosette_cells))] * [1, -1, 1][: mesh.dim]

    def gradient(values: np.ndarray) -> np.ndarray:
        return (dN @ values[nodes][:, None]).swapaxes(-1, -2)

    dq, thickness = gradient(q), mesh.thickness[cells]
    # In a plane model the advancing material also thickens or thins.
    thickening = np.einsum("cpjn,cn,cpj->cp", dN, thickness, shapes.N @ q[nodes]) / (thickness @ shapes.N.T)
    swell = (np.trace(dq, axis1=-2, axis2=-1) + thickening)[..., None, None]

    def terms(part: np.ndarray) -> np.ndarray:
        """The integral's share of each component σ_ij."""
        du = gradient(part)
        return np.einsum("cpij,cp->ij", tip.body.elastic.stress(du) * (du @ dq - du * swell / 2), volume)

    opening, shear = terms((u + image) / 2), terms((u - image) / 2)
    tearing = shear[2, :2].sum() + shear[:2, 2].sum() if mesh.dim == 3 else 0.0
    return np.array([opening.sum(), shear.sum() - tearing, tearing])


def _on_faces(tip: Tip, state: State, q: np.ndarray) -> np.ndarray:
    mesh, faces = tip.mesh, tip.body.faces
    traction, jump = np.zeros((2, *mesh.points.shape))
    traction[faces.pairs[:, 0]] = state.contact.force / faces.area[:, None]
    jump[faces.pairs[:, 0]] = state.jump
    # The front itself stands for no area, and takes its neighbours' traction.
    traction[tip.front] = traction[faces.pairs[tip.pairs_behind(mesh.plane.rosette.radii[0] / 4), 0]]
    face = surface(mesh, mesh.plane.faces(0)[0])
    N, dN = face.shapes.N, face.shapes.dN[:, 0]
    advance = np.linalg.norm(q, axis=1)[face.nodes] @ N.T
    work = (
        (N @ traction[face.nodes]) * (dN @ jump[face.nodes]) * (advance * face.area / face.stretch)[..., None]
    )
    sliding, opening, tearing = np.pad(-work.sum(axis=(0, 1)), (0, 3 - mesh.dim))
    return np.array([opening, sliding, tearing])
