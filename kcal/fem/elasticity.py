"""Linear isotropic elasticity: the weak form, and the same matrix assembled in batches."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import bsr_array, csr_array
from skfem import BilinearForm
from skfem.helpers import ddot, sym_grad, trace

from kcal.common.errors import InputError
from kcal.meshing.elements import gauss, gradients
from kcal.meshing.sweep import Mesh

_BATCH = 256  # cells; their gradients then stay in the processor's cache


@dataclass(frozen=True)
class Elastic:
    """Lamé's constants in MPa. In plane stress `lame` is the reduced one, 2λμ/(λ + 2μ)."""

    lame: float
    mu: float

    @classmethod
    def of(cls, E: float, nu: float, plane_stress: bool) -> "Elastic":
        """From Young's modulus and Poisson's ratio."""
        return cls(E * nu / ((1 + nu) * (1 - nu if plane_stress else 1 - 2 * nu)), E / (2 + 2 * nu))

    @property
    def E_prime(self) -> float:
        """E in plane stress, otherwise E/(1 − ν²)."""
        return 4 * self.mu * (self.lame + self.mu) / (self.lame + 2 * self.mu)

    @property
    def kappa(self) -> float:
        """Kolosov's constant: (3 − ν)/(1 + ν) in plane stress, otherwise 3 − 4ν."""
        return (self.lame + 3 * self.mu) / (self.lame + self.mu)

    def stress(self, gradient: np.ndarray) -> np.ndarray:
        """σ = λ tr(ε) I + 2μ ε, from displacement gradients in the last two axes."""
        swell = np.trace(gradient, axis1=-2, axis2=-1)[..., None, None] * np.eye(gradient.shape[-1])
        return self.lame * swell + self.mu * (gradient + gradient.swapaxes(-1, -2))


@BilinearForm
def weak_form(u: Any, v: Any, w: Any) -> Any:
    """a(u, v) = ∫ t [λ tr ε(u) tr ε(v) + 2μ ε(u):ε(v)]: the definition that `stiffness` is tested against."""
    return w.t * (
        w.lame * trace(sym_grad(u)) * trace(sym_grad(v)) + 2 * w.mu * ddot(sym_grad(u), sym_grad(v))
    )


def integration(mesh: Mesh, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """∂N/∂x and the volume at each Gauss point of the cells `chosen`. Inverted cells are refused."""
    shapes = gauss(mesh.cells.shape[1])
    dN, det = gradients(mesh.points[mesh.cells[chosen]], shapes)
    volume = det * shapes.weights * (mesh.thickness[chosen] @ shapes.N.T)
    if min(det.min(), volume.min()) <= 0:
        cell = chosen[np.minimum(det, volume).min(axis=1).argmin()]
        x, y = mesh.plane.xy[mesh.plane.cells[mesh.base[cell]]].mean(axis=0)
        raise InputError(
            f"an element near ({x:.4g}, {y:.4g}) is inverted: an edge curves or the thickness changes too "
            "sharply there; draw a line along that change, or raise --density"
        )
    return dN, volume


def stiffness(mesh: Mesh, elastic: Elastic, chosen: np.ndarray) -> csr_array:
    """The matrix of `weak_form` over the cells `chosen`, with the unknowns node by node.

    With H_ij = ∫ t ∂N_a/∂x_i ∂N_b/∂x_j, the block of nodes a and b is λ H + μ Hᵀ + μ tr(H) I.
    """
    dim, count, cells = mesh.dim, len(mesh.points), mesh.cells[chosen]
    pairs, slot = np.unique(cells[:, :, None] * count + cells[:, None, :], return_inverse=True)
    products = np.empty((dim, dim, *cells.shape, cells.shape[1]))
    for start in range(0, len(chosen), _BATCH):
        batch = slice(start, start + _BATCH)
        dN, volume = integration(mesh, chosen[batch])
        left = np.ascontiguousarray((dN * volume[..., None, None]).transpose(2, 0, 3, 1))
        np.matmul(left[:, None], np.ascontiguousarray(dN.transpose(2, 0, 1, 3)), out=products[:, :, batch])
    H = np.array([[np.bincount(slot.ravel(), part.ravel()) for part in row] for row in products])
    blocks = elastic.lame * H + elastic.mu * H.swapaxes(0, 1)
    blocks[range(dim), range(dim)] += elastic.mu * np.trace(H)
    rows, columns = (index.astype(np.int32) for index in np.divmod(pairs, count))
    starts = np.searchsorted(rows, np.arange(count + 1)).astype(np.int32)
    return bsr_array((blocks.transpose(2, 0, 1), columns, starts), shape=(dim * count,) * 2).tocsr()
