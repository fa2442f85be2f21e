"""A `Model` that no design made: tetrahedra, two materials, two loadings and an oblique roller."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from scipy.spatial.transform import Rotation

from kcal.fem.condensation import condense
from kcal.fem.constraints import Constraints, Held
from kcal.fem.elements import TETRA
from kcal.fem.forms import Elastic
from kcal.fem.grid import CellGrid
from kcal.fem.model import Copy, Faces, Grading, Loading, Model, Pairs, weights
from kcal.fem.stress import nodal_stress

TURN = Rotation.random(rng=3).as_matrix()
STIFF, SOFT = Elastic(200e3, 0.3), Elastic(100e3, 0.15)  # equal ν/E, so their sides contract alike


@pytest.fixture(scope="module")
def bar():
    """8 × 2 × 1 mm along a slanting axis, on a roller at one end, and softer in its second half."""
    basis = skfem.Basis(skfem.MeshTet.init_tensor(np.linspace(0, 8, 9), [0, 1, 2], [0, 1]), TETRA.basis)
    own, cells = basis.doflocs.T, basis.element_dofs.T
    inverted = np.linalg.det(own[cells[:, 1:4]] - own[cells[:, :1]]) < 0
    cells = np.where(inverted[:, None], cells[:, [0, 2, 1, 3, 6, 5, 4, 7, 9, 8]], cells)
    grid = CellGrid(TETRA, own @ TURN, cells, np.ones(cells.shape))
    x = own[cells[:, TETRA.sides], 0]
    outside = np.ptp(own[cells[:, TETRA.sides]], axis=2) == 0
    outside = (outside & (own[cells[:, TETRA.sides[:, 0]]] % [8, 2, 1] == 0)).any(axis=-1)

    def pulled(sides):
        surface = grid.surface(sides)
        forces = surface.gather(surface.normal, len(own))
        return Loading(np.stack([0 * forces, forces, -forces]), np.stack([forces, -forces]))

    none, no_sides = Pairs(np.zeros((0, 2), int), np.zeros((0, 3, 3)), *np.zeros((3, 0))), outside & False
    model = Model(
        **vars(grid),
        materials=(STIFF, SOFT),
        material=(own[cells, 0].mean(axis=1) > 4).astype(int),
        constraints=Constraints(held=(Held(np.flatnonzero(own[:, 0] == 0), TURN[:1]),)),
        loadings={"axial": pulled((x == 8).all(axis=-1)), "all round": pulled(outside)},
        faces=Faces(no_sides, no_sides, no_sides, none, none),
        fronts=(),
        boundaries={},
        copies=(Copy(np.eye(3), np.zeros(3)),),
        stacks=np.arange(len(cells)),
        grading=Grading(1.0, 0.5, 1.0),
        cracks=(),
        along=np.zeros(len(own)),
        drawn=grid.points,
        skins=np.zeros((0, 0, 6), int),
    )
    return model, own


@pytest.mark.parametrize("solver", ["fast", "skfem"])
def test_two_materials_in_series_stretch_as_hookes_law_says(bar, solver):
    model, own = bar
    (u,), _ = condense(model, solver=solver).displacements(weights(100.0)[None])
    exact = 100 * (np.minimum(own[:, 0], 4) / STIFF.E + np.maximum(own[:, 0] - 4, 0) / SOFT.E)
    np.testing.assert_allclose(u @ TURN[0], exact, atol=1e-12)
    assert np.abs(nodal_stress(model, u) - 100 * np.outer(TURN[0], TURN[0])).max() < 1e-7


def test_the_second_loading_is_a_pressure_on_every_outward_normal(bar):
    model = replace(bar[0], material=0 * bar[0].material)
    (u,), _ = condense(model, "all round").displacements(weights(-30.0)[None])
    assert np.abs(nodal_stress(model, u) + 30 * np.eye(3)).max() < 1e-7
