"""The plain way, `--solver skfem`: scikit-fem assembles the weak form and solves it with SuperLU.

It shares neither the assembly nor the factorisation with the fast way, which is tested against it.
"""

import copy
from typing import Any

import numpy as np
import skfem
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from kcal.common.errors import SolveError
from kcal.fem.cholesky import LOOSE
from kcal.fem.grid import CellGrid

_MESHES = {mesh.elem.refdom: mesh for mesh in (skfem.MeshTri1, skfem.MeshWedge1, skfem.MeshTet1)}
_CELLS_AT_ONCE = 2000
_COLUMNS_AT_ONCE = 64


def assemble(
    grid: CellGrid, chosen: np.ndarray, form: skfem.BilinearForm, components: int, constants: dict[str, float]
) -> csr_array:
    """The matrix of `form` over the cells `chosen`, with the field's `components` node by node."""
    matrix = csr_array((components * len(grid.points),) * 2)
    for start in range(0, len(chosen), _CELLS_AT_ONCE):
        batch = chosen[start : start + _CELLS_AT_ONCE]
        grid.integration(batch)  # scikit-fem integrates with |det J|, which would hide an inverted cell
        thickness = grid.thickness[batch] @ grid.element.gauss.N.T
        loose = form.assemble(_loose_basis(grid, batch, components), t=thickness, **constants).tocoo()
        own = (components * grid.cells[batch, :, None] + np.arange(components)).ravel()
        matrix += csr_array((loose.data, (own[loose.row], own[loose.col])), shape=matrix.shape)
    return matrix


def _loose_basis(grid: CellGrid, chosen: np.ndarray, components: int) -> skfem.Basis:
    """Every cell with nodes of its own: scikit-fem numbers nodes by corners, which would close the crack."""
    element = copy.copy(grid.element.basis)
    element.nodal_dofs = element.edge_dofs = element.facet_dofs = 0
    element.interior_dofs, element.dofnames = len(element.doflocs), ["u"] * len(element.doflocs)

    def make() -> Any:
        return element

    make.refdom = element.refdom  # type: ignore[attr-defined]
    kind: Any = _MESHES[element.refdom]
    points = grid.points[grid.cells[chosen]]
    points = points - points[:, :1]  # tiny cells far from the origin keep their digits
    corners = np.arange(len(chosen) * element.refdom.nnodes).reshape(len(chosen), -1).T
    points, corners = map(np.ascontiguousarray, (points.reshape(-1, grid.dim).T, corners))  # or it complains
    mesh = kind(points, corners, elem=make, affine=False, sort_t=False, validate=False)
    return skfem.Basis(mesh, skfem.ElementVector(element, components), quadrature=grid.element.quadrature)


class PlainFactor:
    """K's LU factors, with the `flexibility` Bᵀ K⁻¹ B found column by column."""

    def __init__(self, K: csr_array, B: csr_array, starts: np.ndarray) -> None:
        try:  # K is positive definite, and its unknowns are already in a good order
            self._lu = splu(K.tocsc(), "NATURAL", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        except RuntimeError:
            raise SolveError(LOOSE) from None
        self._K, self._B = K, B
        units = np.eye(B.shape[1])
        batches = (units[:, i : i + _COLUMNS_AT_ONCE] for i in range(0, len(units), _COLUMNS_AT_ONCE))
        self.flexibility = np.hstack([B.T @ self.response(batch) for batch in batches])

    def response(self, forces: np.ndarray) -> np.ndarray:
        """K⁻¹ B `forces`, for one column or several."""
        return self.solve(self._B @ forces)

    def solve(self, right: np.ndarray) -> np.ndarray:
        """K⁻¹ `right`."""
        return skfem.solve(self._K, right, solver=lambda K, b: self._lu.solve(b))
