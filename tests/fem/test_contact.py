import numpy as np
import pytest
from scipy.optimize import nnls

from kcal.common.errors import SolveError
from kcal.fem import contact
from kcal.fem.contact import OPEN, SLIDING, STUCK, solve_contact


def solve(C, free, friction):
    free = np.array(free, dtype=float)
    return solve_contact(C, free, friction, np.zeros_like(free), 1.0)


def random_faces(seed, pairs=12, dim=3):
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(pairs * dim, 2 * pairs * dim))
    return A @ A.T / len(A), rng.normal(size=(pairs, dim))


@pytest.mark.parametrize(
    ("free", "state", "force"),
    [
        ([3, 1, 4], OPEN, [0, 0, 0]),
        ([0.3, -2, 0.4], STUCK, [-0.3, 2, -0.4]),
        ([3, -2, 4], SLIDING, [-0.6, 2, -0.8]),
    ],
)
def test_one_pair_follows_coulombs_law_in_any_direction(free, state, force):
    """Closed form for a unit spring and f = 0.5: the cone is round, not a pyramid."""
    result = solve(np.eye(3), [free], 0.5)
    assert result.state[0] == state
    np.testing.assert_allclose(result.force[0], force, atol=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_frictionless_contact_equals_non_negative_least_squares(seed):
    C, free = random_faces(seed)
    L = np.linalg.cholesky(C[1::3, 1::3])
    expected = nnls(L.T, -np.linalg.solve(L, free[:, 1]))[0]
    np.testing.assert_allclose(solve(C, free, 0.0).force[:, 1], expected, atol=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_random_faces_meet_signorini_and_coulomb(seed):
    C, free = random_faces(seed, dim=2 + seed % 2)
    friction = 0.05 * seed
    force = solve(C, free, friction).force
    jump = free + (C @ force.ravel()).reshape(free.shape)
    shear, slip = force[:, ::2], jump[:, ::2]
    assert min(force[:, 1].min(), jump[:, 1].min()) > -1e-9
    assert np.abs(force[:, 1] * jump[:, 1]).max() < 1e-9
    assert (np.linalg.norm(shear, axis=1) <= friction * force[:, 1] + 1e-9).all()
    most_dissipation = friction * force[:, 1] * np.linalg.norm(slip, axis=1)
    np.testing.assert_allclose(-(shear * slip).sum(axis=1), most_dissipation, atol=1e-8)


def test_no_convergence_is_an_error(monkeypatch):
    monkeypatch.setattr(contact, "_NEWTON_STEPS", 1)
    with pytest.raises(SolveError, match="did not converge"):
        solve(*random_faces(0), 0.5)


def test_a_wrong_answer_fails_the_check(monkeypatch):
    monkeypatch.setattr(contact, "_newton", lambda C, free, *rest: np.zeros_like(free))
    with pytest.raises(SolveError, match="own check"):
        solve(*random_faces(0), 0.5)
