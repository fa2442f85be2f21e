"""The elastic body seen from its crack faces and its loads. The rest is linear, and is done once."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, csr_array, hstack

from kcal.common.errors import InputError, SolveError
from kcal.fem.cholesky import Factor, factorise
from kcal.fem.constraints import allowed, free_motions, pins, solved_cells
from kcal.fem.dissection import cut, elimination_order
from kcal.fem.elasticity import Elastic, stiffness
from kcal.fem.faces import Faces, crack_faces
from kcal.fem.loads import load_cases
from kcal.meshing.sweep import Mesh

_UNBALANCED = 1e-4  # of the loads' size; integrating a traction round a curved edge leaves less
_RESIDUAL = 1e-6


@dataclass(frozen=True)
class System:
    """K ū = B x on the unknowns ū of u = T ū, ready to factorise in the blocks at `starts`."""

    K: csr_array
    B: csr_array
    starts: np.ndarray
    T: csc_array
    columns: np.ndarray  # of the body's B that act on this system
    drift: np.ndarray  # rigid motions, in u, that no support stops


@dataclass(frozen=True)
class Body:
    """The forces x are those of the contact pairs, then the three load cases' factors."""

    mesh: Mesh
    elastic: Elastic
    faces: Faces  # the pairs that can touch
    loads: np.ndarray
    flexibility: np.ndarray  # Bᵀ K⁻¹ B
    parts: tuple[tuple[System, Factor], ...]

    @property
    def unknowns(self) -> int:
        """How many displacements were solved for."""
        return sum(system.K.shape[0] for system, _ in self.parts)

    def displacements(self, forces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each row of `forces`: u in mm as (node, direction), and its relative residual."""
        u, (residual, size) = np.zeros((self.mesh.points.size, len(forces))), np.zeros((2, len(forces)))
        for system, factor in self.parts:
            x = forces.T[system.columns]
            reduced, applied = factor.response(x), system.B @ x
            residual += np.sum((system.K @ reduced - applied) ** 2, axis=0)
            size += np.sum(applied**2, axis=0)
            whole = system.T @ reduced
            u += whole - system.drift @ (system.drift.T @ whole)
        relative = np.sqrt(residual / np.where(size > 0, size, 1.0))
        if not relative.max() < _RESIDUAL:
            raise SolveError(
                f"the solution is out of equilibrium by {relative.max():.1e}: the model is too "
                "ill-conditioned; check for extreme proportions, or nu close to 0.5"
            )
        return u.T.reshape(-1, *self.mesh.points.shape), relative


def systems(
    mesh: Mesh, elastic: Elastic, faces: Faces, loads: np.ndarray, *, held: bool = False, halve: bool = True
) -> list[System]:
    """The linear systems of the body.

    A mirrored body splits into a symmetric and an antisymmetric problem on its upper half, unless
    `halve` is false. One that no load excites is left out.
    """
    parities = (1, -1) if mesh.plane.mirrored and halve else (0,)
    cells = solved_cells(mesh, parities[0])
    K, leaves = stiffness(mesh, elastic, cells), cut(mesh, cells)
    cases = loads.reshape(len(loads), -1).T
    jump, case_size = faces.jump(mesh.points.size), np.linalg.norm(cases, axis=0)
    found = []
    for parity in parities:
        T = allowed(mesh, parity, held)
        forces = T.T @ cases
        forces[:, np.linalg.norm(forces, axis=0) <= 1e-12 * case_size] = 0
        if not forces.any():
            continue
        motions = free_motions(mesh, T)
        drift = T @ motions
        _require_balance(mesh, drift, cases)
        order, starts = elimination_order(leaves, T)
        kept = ~np.isin(order, pins(motions))
        starts, order = np.unique(np.concatenate([[0], np.cumsum(kept)])[starts]), order[kept]
        T = T[:, order]
        B = hstack([T.T @ jump, csc_array((forces - motions @ (motions.T @ forces))[order])], format="csc")
        columns = np.flatnonzero(
            abs(B).max(axis=0).toarray().ravel() > 1e-12 * np.r_[[1] * jump.shape[1], case_size]
        )
        reduced = (len(parities) * T.T.tocsr()) @ K @ T.tocsr()
        found.append(System(reduced, B[:, columns].tocsr(), starts, T, columns, drift))
    if not found:
        raise InputError("every load acts on a fixed support, so the body carries nothing; move the loads")
    return found


def condense(mesh: Mesh, elastic: Elastic, *, held: bool = False, halve: bool = True) -> Body:
    """Assemble and factorise. `held` keeps a 3D plate in plane strain."""
    faces, touching = crack_faces(mesh)
    faces, loads = faces.take(touching), load_cases(mesh)
    parts = [
        (s, factorise(s.K, s.B, s.starts))
        for s in systems(mesh, elastic, faces, loads, held=held, halve=halve)
    ]
    flexibility = np.zeros((mesh.dim * len(faces.area) + len(loads),) * 2)
    for system, factor in parts:
        flexibility[np.ix_(system.columns, system.columns)] += factor.flexibility
    return Body(mesh, elastic, faces, loads, flexibility, tuple(parts))


def _require_balance(mesh: Mesh, drift: np.ndarray, cases: np.ndarray) -> None:
    """A body may float only if its loads do no work in the motions that it is free to make."""
    if (
        drift.size
        and (np.abs(drift.T @ cases) > _UNBALANCED * np.abs(drift).max() * np.abs(cases).sum(axis=0)).any()
    ):
        raise InputError(
            f"the body of '{mesh.layout.design.name}' is unsupported: its loads would move or turn it; "
            "add a [[support]], or loads that balance in force and moment"
        )
