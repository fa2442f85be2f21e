"""Residual stress on a curved front. One that a remote load would cause has that load's K (Bueckner)."""

import numpy as np
import pytest

import kcal

COARSE = {"density": 0.75}
WALKER = {"law": "walker", "constants": {"C": 1e-11, "n": 3, "gamma": 0.5}}
UNIFORM = {"x": [0, 10], "stress": [40, 40]}


def test_a_stress_that_falls_with_the_depth_has_the_K_of_bending():
    bent = kcal.solve("surface", 0.3, loading="bending", load=100, **COARSE)
    pulled = kcal.solve("surface", 0.3, load=50, residual={"x": [0, 10], "stress": [100, -100]}, **COARSE)
    per_Y = bent.K / bent.Y
    assert (pulled.K_residual, pulled.K_residual_c) == pytest.approx((bent.K, bent.Y_c * per_Y), rel=0.005)
    assert pulled.K > pulled.K_residual


@pytest.mark.slow
def test_a_penny_under_a_pressure_that_rises_from_its_middle():
    """σ = y², integrated over the faces with Galin's weight function √(a² − r²)/(π √(πa) ρ²)."""
    y = np.linspace(0, 20, 401)
    found = kcal.solve("embedded", 0.1, dimensions={"aspect": 1}, residual={"x": y, "stress": y**2})
    a = found.size
    s, theta = np.meshgrid((np.arange(400) + 0.5) * np.pi / 800, (np.arange(4000) + 0.5) * np.pi / 2000)
    r = np.sin(s)
    for K, at in ((found.K_residual, np.pi / 2), (found.K_residual_c, 0.0)):
        weight = r * np.cos(s) ** 2 / (1 + r**2 - 2 * r * np.cos(theta - at))
        own = np.sin(at) ** 2  # taken out, since the weight is singular there
        mean = own + (weight * ((r * np.sin(theta)) ** 2 - own)).mean() * np.pi**2 / (2 * np.pi)
        assert K == pytest.approx(2 * a**2 * mean * np.sqrt(a / np.pi / 1e3), abs=0.01 * found.K_residual)


@pytest.mark.slow
def test_a_life_under_a_uniform_stress_is_that_of_the_shifted_mean(tmp_path):
    kcal.calibrate("surface", lam="0.2,0.3,0.4", aspect="0.6,0.75,0.95", report=False, out=tmp_path, **COARSE)
    crack = {
        "calibration": tmp_path,
        "from_size": 2.1,
        "to_size": 3.9,
        "dimensions": {"aspect": 0.65},
        **WALKER,
    }
    prestressed = kcal.life(load=100, ratio=0, residual=UNIFORM, **crack)
    shifted = kcal.life(load=140, ratio=40 / 140, **crack)
    assert (prestressed.cycles, prestressed.final_b) == pytest.approx(
        (shifted.cycles, shifted.final_b), rel=0.005
    )


@pytest.mark.slow
def test_so_is_that_of_a_free_front():
    crack = {"from_size": 2, "to_size": 2.1, "step": 1, **WALKER}
    prestressed = kcal.grow("surface", load=100, ratio=0, residual=UNIFORM, **crack)
    shifted = kcal.grow("surface", load=140, ratio=40 / 140, **crack)
    assert prestressed.cycles == pytest.approx(shifted.cycles, rel=0.005)
    assert prestressed.fronts[-1].c - 4 == pytest.approx(shifted.fronts[-1].c - 4, rel=0.01)
