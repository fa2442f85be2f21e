"""Each shortcut against the plain way: scikit-fem's own assembly, SuperLU, and the whole mesh."""

import numpy as np
import pytest
import scipy.sparse

from kcal.common.errors import SolveError
from kcal.fem.cholesky import factorise
from kcal.fem.condensation import condense
from kcal.fem.elasticity import Elastic, stiffness
from kcal.fem.plain import plain_flexibility, plain_stiffness
from kcal.fracture.field import load_up, make_mesh
from kcal.fracture.tip import locate
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings

STEEL = Elastic.of(210e3, 0.3, plane_stress=False)


def coarse(name, model, **dimensions):
    return make_mesh(load_design(name, dimensions), 0.45, Settings(model, 1.0, density=0.5))


@pytest.mark.parametrize("model", ["plane-stress", "3d"])
def test_batched_assembly_equals_the_weak_form(model):
    mesh = coarse("ibeam", model)
    fast, plain = stiffness(mesh, STEEL, np.arange(len(mesh.cells))), plain_stiffness(mesh, STEEL)
    assert abs(fast - plain).max() < 1e-9 * abs(plain).max()


@pytest.mark.parametrize(("name", "model"), [("ibeam", "3d"), ("tube", "3d"), ("ct", "plane-strain")])
def test_patch_test_any_linear_field_stores_its_exact_energy(name, model):
    """Closed form: uᵀKu = V σ:ε, with V from the same cells, and no force at rigid motions."""
    mesh = coarse(name, model)
    K = stiffness(mesh, STEEL, np.arange(len(mesh.cells)))
    gradient = np.random.default_rng(1).normal(size=(mesh.dim, mesh.dim))
    swell, turn = mesh.points.ravel(), (mesh.points @ (gradient - gradient.T)).ravel()
    volume = swell @ K @ swell / np.trace(STEEL.stress(np.eye(mesh.dim)))
    u = (mesh.points @ gradient.T).ravel()
    assert u @ K @ u == pytest.approx(volume * (STEEL.stress(gradient) * gradient).sum(), rel=1e-8)
    assert np.abs(K @ turn).max() < 1e-8 * np.abs(K @ swell).max()


def test_flexibility_from_the_factorisation_equals_superlu():
    for system, factor in condense(coarse("ibeam", "3d"), STEEL).parts:
        plain = plain_flexibility(system.K, system.B)
        assert np.abs(factor.flexibility - plain).max() < 1e-7 * np.abs(plain).max()


@pytest.mark.parametrize("seed", range(5))
def test_any_blocks_factorise_any_matrix(seed):
    """Against LAPACK's dense solve, with random sparsity and random blocks."""
    rng = np.random.default_rng(seed)
    A = scipy.sparse.random_array((60, 60), density=0.03, rng=rng)
    K, B = (
        (A @ A.T + scipy.sparse.eye_array(60)).tocsr(),
        scipy.sparse.random_array((60, 7), density=0.1, rng=rng),
    )
    factor = factorise(K, B.tocsr(), np.unique([0, *rng.integers(1, 60, 12), 60]))
    response, x = np.linalg.solve(K.toarray(), B.toarray()), rng.normal(size=7)
    np.testing.assert_allclose(factor.flexibility, B.T @ response, atol=1e-12)
    np.testing.assert_allclose(factor.response(x), response @ x, atol=1e-12)


def test_a_singular_matrix_is_reported():
    K = scipy.sparse.csr_array([[1.0, -1.0], [-1.0, 1.0]])
    with pytest.raises(SolveError, match="loose"):
        factorise(K, K, np.array([0, 2]))


@pytest.mark.parametrize(
    ("name", "model", "dimensions"),
    [("ibeam", "3d", {}), ("ct", "plane-strain", {}), ("seb", "3d", {}), ("tube", "3d", {"axial": -2e3})],
)
def test_two_half_problems_equal_the_whole(name, model, dimensions):
    mesh = coarse(name, model, **dimensions)
    fields = []
    for halve in (True, False):
        body = condense(mesh, STEEL, halve=halve)
        fields.append(load_up(locate(body), 0.8, Settings(model, 100.0))[0])
    halved, whole = fields
    assert halved.intensity.K > 0
    assert np.abs(halved.u - whole.u).max() < 1e-6 * np.abs(whole.u).max()
    assert pytest.approx(whole.intensity.K, rel=1e-6) == halved.intensity.K


def test_a_solution_out_of_equilibrium_is_refused():
    body = condense(coarse("ct", "plane-strain"), STEEL)
    body.parts[0][1].fronts[-1].panel[0, 0] *= 1.01
    with pytest.raises(SolveError, match="equilibrium"):
        body.displacements(np.ones((1, len(body.flexibility))))
