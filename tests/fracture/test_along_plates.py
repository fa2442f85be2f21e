"""K along a straight front, and T, where the thickness is not even."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.fracture.displacement import smoothed


def test_smoothing_takes_out_a_zigzag_and_leaves_no_cusp_in_the_middle():
    """K = 10 − θ² falls as the root of the distance from the surface. Its means are integrated finely."""
    z = np.interp(np.arange(5) / 2, range(3), np.sin([0, np.pi / 4, np.pi / 2]))
    exact, K = 10 - np.arcsin(z) ** 2, np.ones((5, 3)) * [1, 0, 0]
    K[::2, 0] = exact[::2] + 0.5
    for i in (1, 3):
        mean = np.mean(10 - np.arcsin(np.linspace(z[i - 1], z[i + 1], 100_001)) ** 2)
        K[i, 0] = (6 * mean - K[i - 1, 0] - K[i + 1, 0]) / 4
    front = SimpleNamespace(along=z, curved=False, halved=True)
    assert smoothed(front, K)[:, 0] == approx(exact, rel=1e-4)


@pytest.mark.slow
def test_the_default_mesh_resolves_a_grooved_front_and_its_T():
    """The values are those of twice the density with four layers."""
    s = kcal.solve("ct", 0.5, load=10e3, model="3d", dimensions={"B": 25, "Bn": 20})
    z, K = np.transpose([(point.z, point.K_I) for point in s.front if point.z >= 0])
    assert K[z < 6] == approx(19.6, rel=0.01) and np.diff(K).min() > -0.01
    assert s.T == approx(37.4, rel=0.02) and abs(s.T - 37.4) < s.T_error and not s.warnings


def test_T_in_a_plane_groove_does_not_follow_the_size_of_the_rosette():
    """Without the forces of the varying thickness, it moves by 1 % as the rosette shrinks to a half."""
    rough, fine = (kcal.solve("ibeam", 0.6, model="plane-stress", density=d) for d in (1, 2))
    assert abs(rough.T - fine.T) < rough.T_error < 3e-3 * abs(fine.T)
