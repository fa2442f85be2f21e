"""The physics, stated once as scikit-fem's weak forms. Matrices and stresses both follow from them."""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
from skfem import BilinearForm
from skfem.helpers import ddot, grad, sym_grad, trace


@BilinearForm
def elasticity(u: Any, v: Any, w: Any) -> Any:
    """a(u, v) = ∫ t [λ tr ε(u) tr ε(v) + 2μ ε(u):ε(v)], where t is the thickness of a plane model."""
    strain, virtual = sym_grad(u), sym_grad(v)
    return w.t * (w.lame * trace(strain) * trace(virtual) + 2 * w.mu * ddot(strain, virtual))


@BilinearForm
def conduction(u: Any, v: Any, w: Any) -> Any:
    """a(u, v) = ∫ t k ∇u·∇v, for the electric potential u and the conductivity k."""
    return w.t * w.conductivity * ddot(grad(u), grad(v))


def moduli(form: BilinearForm, components: int, dim: int, constants: dict[str, float]) -> np.ndarray:
    """C of a form that reads ∫ t ∂v_i/∂x_j C_ijkl ∂u_k/∂x_l, found by giving it each unit gradient."""
    count = components * dim
    units = np.eye(count).reshape(components, dim, count)
    v, u = np.broadcast_arrays(units[..., :, None], units[..., None, :])
    C = form.form(SimpleNamespace(grad=u), SimpleNamespace(grad=v), SimpleNamespace(t=1.0, **constants))
    return C.reshape(components, dim, components, dim)


@dataclass(frozen=True)
class Elastic:
    """An isotropic material: Young's modulus in MPa, and Poisson's ratio."""

    E: float
    nu: float
    plane_stress: bool = False

    @property
    def mu(self) -> float:
        """The shear modulus."""
        return self.E / (2 + 2 * self.nu)

    @property
    def lame(self) -> float:
        """Lamé's λ; in plane stress the reduced one, 2λμ/(λ + 2μ)."""
        return 2 * self.mu * self.nu / (1 - self.nu if self.plane_stress else 1 - 2 * self.nu)

    @property
    def E_prime(self) -> float:
        """E in plane stress, otherwise E/(1 − ν²)."""
        return self.E if self.plane_stress else self.E / (1 - self.nu**2)

    @property
    def kappa(self) -> float:
        """Kolosov's constant."""
        return (3 - self.nu) / (1 + self.nu) if self.plane_stress else 3 - 4 * self.nu

    @property
    def constants(self) -> dict[str, float]:
        """What `elasticity` takes."""
        return {"lame": self.lame, "mu": self.mu}

    @property
    def crack_moduli(self) -> np.ndarray:
        """H of each mode in MPa, with which G = Σ K²/H."""
        return np.array([self.E_prime, self.E_prime, 2 * self.mu])

    def auxiliary_fields(self, z: np.ndarray) -> np.ndarray:
        """∂u_i/∂x_j as (i, j, field, point) at the places z = x₁ + i x₂, round a crack along x₁ < 0.

        The first three are Williams' fields of K_I, K_II and K_III, and the last is that of a line force
        along x₁ at the tip (Kfouri 1986). Each is scaled so that its interaction with a solved field is that
        field's K in MPa√mm, or its σ₁₁ − σ₂₂ at the tip in plane strain or plane stress.
        """
        root, turn = 1 / np.sqrt(2 * np.pi * z), z / z.conj()
        opening, force = self.E_prime / 4 * root, -self.E_prime / (4 * np.pi * z)
        g = np.zeros((3, 3, 4, len(z)))
        # Muskhelishvili's potentials have φ' ∝ z^−power, and ψ' = share × φ' leaves the faces free.
        for field, slope, power, share in (
            (0, opening, 0.5, 0.5),
            (1, -1j * opening, 0.5, -1.5),
            (3, force, 1, -1),
        ):
            by_z = (self.kappa * slope - slope.conj()) / (2 * self.mu)
            by_conjugate = (power * turn - share) * slope.conj() / (2 * self.mu)
            for j, du in enumerate((by_z + by_conjugate, 1j * (by_z - by_conjugate))):
                g[0, j, field], g[1, j, field] = du.real, du.imag
        g[2, 0, 2], g[2, 1, 2] = root.imag, root.real
        return g

    def stress(self, gradient: np.ndarray) -> np.ndarray:
        """σ_ij = C_ijkl ∂u_k/∂x_l, from displacement gradients in the last two axes."""
        dim = gradient.shape[-1]
        return np.tensordot(gradient, moduli(elasticity, dim, dim, self.constants), ((-2, -1), (2, 3)))
