"""The mean energy release rate of each mode, by a domain integral over the rosette.

For a virtual advance q of the front, which sweeps the area A,

    G A = ∫ (σ_ij u_i,k − W δ_jk) q_k,j dV − ∫ t_i u_i,k q_k dS,

the last term being the work of the contact tractions t on the faces. The part of u that is symmetric
about the crack plane gives mode I, and the rest modes II and III (Ishikawa, Kitagawa and Okamura 1980).
"""

from dataclasses import dataclass

import numpy as np

from kcal.fem.elasticity import Elastic, integration
from kcal.fem.faces import Faces
from kcal.fem.loads import simpson
from kcal.fem.path import State
from kcal.fem.surfaces import Surface, surface
from kcal.meshing.elements import gauss
from kcal.meshing.sweep import Mesh


@dataclass(frozen=True)
class Domain:
    """What the integral needs of the mesh, in the tip's frame and per unit of swept area."""

    frame: np.ndarray
    nodes: np.ndarray  # of the cells that the advance strains
    images: np.ndarray  # the same nodes' mirror images in the crack plane
    dN: np.ndarray
    dq: np.ndarray
    swell: np.ndarray  # growth of the volume with the advance
    volume: np.ndarray
    face: Surface
    sweep: np.ndarray  # weight of t·∂Δu/∂ξ at the face's Gauss points


def domain_of(mesh: Mesh, front: np.ndarray, frame: np.ndarray, ramp: np.ndarray) -> Domain:
    """The domain in which the advance falls with `ramp`, from the nodes `front` to nothing."""
    q, shapes = ramp[:, None] * mesh.advance @ frame.T, gauss(mesh.cells.shape[1])
    if mesh.dim == 2:
        area = mesh.thickness[mesh.cells == front[0]][0]
    else:
        z = (mesh.points[front] - mesh.points[front[0]]) @ frame[2]
        area = z[-1] * (simpson(z) @ q[front, 0])
    cells = np.flatnonzero(np.isin(mesh.base, mesh.plane.rosette_cells))
    # The inner cells of an even plate only shift, which does no work.
    cells = cells[
        np.ptp(q[mesh.cells[cells]], axis=1).max(axis=1) + np.ptp(mesh.thickness[cells], axis=1) > 1e-9
    ]
    nodes, thickness = mesh.cells[cells], mesh.thickness[cells]
    dN, volume = integration(mesh, cells)
    dN = frame @ dN
    dq = (dN @ q[nodes][:, None]).swapaxes(-1, -2)
    # In a plane model the advancing material also thickens or thins.
    thickening = np.einsum("cpjn,cn,cpj->cp", dN, thickness, shapes.N @ q[nodes]) / (thickness @ shapes.N.T)
    swell = (np.trace(dq, axis1=-2, axis2=-1) + thickening)[..., None, None]
    images = mesh.lift(mesh.plane.images(*mesh.plane.rosette_cells))[nodes]
    face = surface(mesh, mesh.plane.face(mesh.layout.slits[0], 1))
    advance = np.linalg.norm(q, axis=1)[face.nodes] @ face.shapes.N.T
    return Domain(
        frame, nodes, images, dN, dq, swell, volume / area, face, advance * face.area / face.stretch / area
    )


def in_volume(domain: Domain, elastic: Elastic, u: np.ndarray) -> np.ndarray:
    """The volume integral's share of (G_I, G_II, G_III), in N/mm."""
    dim = u.shape[1]
    own, image = u[domain.nodes] @ domain.frame.T, u[domain.images] @ domain.frame.T * [1, -1, 1][:dim]

    def terms(part: np.ndarray) -> np.ndarray:
        """By component σ_ij."""
        du = (domain.dN @ part[:, None]).swapaxes(-1, -2)
        return np.tensordot(domain.volume, elastic.stress(du) * (du @ domain.dq - du * domain.swell / 2))

    opening, shear = terms((own + image) / 2), terms((own - image) / 2)
    tearing = shear[2, :2].sum() + shear[:2, 2].sum() if dim == 3 else 0.0
    return np.array([opening.sum(), shear.sum() - tearing, tearing])


def on_faces(domain: Domain, faces: Faces, state: State, front: np.ndarray, behind: np.ndarray) -> np.ndarray:
    """The contact tractions' share. The `front` stands for no area, and takes those of the pairs `behind`."""
    nodes, shapes, dim = domain.face.nodes, domain.face.shapes, state.jump.shape[1]
    traction, jump = np.zeros((2, max(nodes.max(), faces.pairs.max()) + 1, dim))
    traction[faces.pairs[:, 0]] = state.contact.force / faces.area[:, None]
    traction[front] = traction[faces.pairs[behind, 0]]
    jump[faces.pairs[:, 0]] = state.jump
    work = np.tensordot(domain.sweep, (shapes.N @ traction[nodes]) * (shapes.dN[:, 0] @ jump[nodes]))
    sliding, opening, tearing = np.pad(-work, (0, 3 - dim))
    return np.array([opening, sliding, tearing])
