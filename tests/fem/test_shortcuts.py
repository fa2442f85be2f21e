"""Each shortcut against the plain way: scikit-fem's own assembly, SuperLU, and the whole mesh."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse
from skfem.helpers import ddot, sym_grad

import kcal
from kcal.analysis.condensed import load_up, prepare
from kcal.common.errors import SolveError
from kcal.fem.cholesky import factorise
from kcal.fem.condensation import condense, stiffness
from kcal.fem.forms import elasticity
from kcal.fracture.tip import Tip
from kcal.meshing.models import make_model
from kcal.specimen.catalogue import catalogue
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings


def coarse(name, model, **dimensions):
    return make_model(load_design(name, dimensions), 0.45, Settings(model, 1.0, density=0.5))


def assert_alike(one, other):
    assert max(one.intensity.energy.K_I, one.intensity.energy.shear) > 0
    assert np.abs(one.u - other.u).max() < 1e-6 * np.abs(other.u).max()
    assert vars(one.intensity.energy) == pytest.approx(vars(other.intensity.energy), rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("name", [name for name in catalogue() if not load_design(name).is_solid])
def test_the_fast_solver_equals_scikit_fems_on_every_built_in_outline(name):
    """With friction, and with the slanted crack pressed shut, so that contact takes part."""
    kind, load = load_design(name).file.model, -100.0 if name == "inclined" else 100.0
    model = coarse(name, kind)
    fast, plain = (
        load_up(Tip(condense(model, solver=solver)), 0.5, Settings(kind, load))[0]
        for solver in ("fast", "skfem")
    )
    assert_alike(fast, plain)
    assert (fast.state.contact.state == plain.state.contact.state).mean() > 0.99
    assert fast.state.contact.force.any() or name not in ("ibeam", "inclined")


@pytest.mark.slow
def test_the_fast_solver_equals_scikit_fems_on_a_solid(monkeypatch):
    """In cubic tetrahedra, and bent, so that a part of the faces is in contact."""
    design, settings = load_design("bar-ring", {"L": 40}, "bending"), Settings("3d", 100.0, density=0.5)
    fast = load_up(prepare(design, 0.4, settings), 0.5, settings)[0]
    monkeypatch.delattr("kcal.fem.assembly.moduli")
    monkeypatch.delattr("kcal.fem.cholesky.dpotrf")
    plain = load_up(prepare(design, 0.4, replace(settings, solver="skfem")), 0.5, settings)[0]
    assert_alike(fast, plain)
    assert 0.2 < fast.state.contact.force.any(axis=1).mean() < 0.6
    assert fast.intensity.along_by("energy") == pytest.approx(plain.intensity.along_by("energy"), abs=1e-5)


def test_the_option_reaches_scikit_fem(cli, monkeypatch):
    monkeypatch.delattr("kcal.fem.assembly.moduli")
    monkeypatch.delattr("kcal.fem.cholesky.dpotrf")
    assert cli("solve", "mt", "--lam", 0.5, "--solver", "skfem", "--json").json["Y"] == pytest.approx(
        1.1867, rel=1e-3
    )  # Isida


@pytest.mark.parametrize("solver", ["fast", "skfem"])
def test_the_weak_form_decides_the_result(monkeypatch, solver):
    """A form without Lamé's term is a material with ν = 0 and E = 2μ."""
    expected = kcal.solve("ct", 0.5, dimensions={"nu": 0, "E": 210e3 / 1.3}, density=0.75)
    monkeypatch.setattr(elasticity, "form", lambda u, v, w: w.t * 2 * w.mu * ddot(sym_grad(u), sym_grad(v)))
    changed = kcal.solve("ct", 0.5, solver=solver, density=0.75)
    assert changed.compliance == pytest.approx(expected.compliance, rel=1e-8)


@pytest.mark.parametrize("solver", ["fast", "skfem"])
@pytest.mark.parametrize(
    ("name", "kind", "dimensions", "volume", "within"),
    [
        ("mt", "3d", {}, 60 * 180 * 1.1 / 2, 1e-9),
        ("mt", "plane-strain", {}, 60 * 180 * 1.1, 1e-9),
        ("tube", "3d", {"t0": 2.1}, np.pi * (12.5**2 - 10.4**2) * 60 / 2, 1e-2),  # its arcs are parabolas
    ],
)
def test_patch_test_any_linear_field_stores_its_exact_energy(solver, name, kind, dimensions, volume, within):
    """Hooke's law and the drawing's volume: uᵀKu = V E/(1 + ν) [ν/(1 − 2ν) (tr ε)² + ε:ε]."""
    model = coarse(name, kind, **dimensions)
    K = stiffness(model, np.arange(len(model.cells)), solver)
    gradient = np.random.default_rng(1).normal(size=(model.dim, model.dim))
    strain, u = (gradient + gradient.T) / 2, (model.points @ gradient.T).ravel()
    exact = volume * 210e3 / 1.3 * (0.3 / 0.4 * np.trace(strain) ** 2 + (strain**2).sum())
    assert u @ K @ u == pytest.approx(exact, rel=within)
    turn = (model.points @ (gradient - gradient.T)).ravel()
    assert np.abs(K @ turn).max() < 1e-8 * np.abs(K @ u).max()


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
    halved = coarse(name, model, **dimensions)
    whole = replace(halved, constraints=replace(halved.constraints, mirror=None))
    assert_alike(*(load_up(Tip(condense(each)), 0.8, Settings(model, 100.0))[0] for each in (halved, whole)))


def test_a_solution_out_of_equilibrium_is_refused():
    body = condense(coarse("ct", "plane-strain"))
    body.parts[0][1].fronts[-1].panel[0, 0] *= 1.01
    with pytest.raises(SolveError, match="equilibrium"):
        body.displacements(np.ones((1, len(body.flexibility))))
