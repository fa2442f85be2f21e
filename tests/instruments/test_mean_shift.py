"""A uniform residual stress on a centre crack is, by superposition, a shift of the remote stress's mean."""

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.material.laws import LAWS

PER_MPA = 2000  # N
OPENING = {"alpha": 0.1, "flow_stress": 300, "delta_fc": 0.1, "E": 70e3}
CONSTANTS = {
    "paris": {"C": 1e-11, "n": 3},
    "walker": {"C": 1e-11, "n": 3, "gamma": 0.6, "K_fc": 60},
    "forman": {"C": 1e-9, "n": 3, "K_c": 60},
    "yarema": {"V0": 1e-6, "n": 2, "K_th": 2, "K_fc": 60},
    "nasgro": {"C": 1e-10, "n": 3, "p": 0.5, "q": 0.5, "delta_K0": 2, "K_c": 60},
    "table": {"R": [-1, 0.7], "rate": [1e-11, 1e-4], "delta_K": [2, 1, 200, 100]},
    "ctod": OPENING | {"delta_th": 1e-5},
    "corrosion": OPENING | {"delta_scc": 1e-5, "eta": 1e-3},
    "notch": OPENING | {"K_fc": 60, "eps_fc": 0.5, "eps_th": 1e-4},
}
SLOWING = {
    None: {},
    "wheeler": {"m": 1.5, "yield_stress": 300},
    "willenborg": {"R_so": 3, "yield_stress": 300},
}


@pytest.mark.parametrize("retardation", SLOWING)
@pytest.mark.parametrize("law", [name for name in LAWS if name != "thermal"])  # which refuses the stress
def test_every_law_has_the_life_of_the_shifted_mean(wide, law, retardation):
    rng = np.random.default_rng([list(LAWS).index(law), list(SLOWING).index(retardation)])
    residual, signal = rng.choice([-1, 1]) * rng.uniform(30, 70), np.append(rng.uniform(-80, 100, 9), 150)
    constants = CONSTANTS[law.partition("-")[0]] | SLOWING[retardation]
    given = {"calibration": wide, "law": law, "retardation": retardation, "constants": constants}
    given |= {"load": PER_MPA, "from_size": 5, "cycles": 30, "k_error": 0}
    stressed = kcal.life(spectrum=signal, residual={"x": [0, 30], "stress": [residual] * 2}, **given)
    shifted = kcal.life(spectrum=signal + residual, **given)
    # The weight function and Y are separate results of the solve, and agree to about 0.1 %.
    assert stressed.final_size - 5 == approx(shifted.final_size - 5, rel=5e-3)
    assert (stressed.history[0].ctod or 0) == approx(shifted.history[0].ctod or 0, rel=2e-3)
    assert stressed.history[0].stress == approx(150)


def test_a_rate_table_without_R_takes_cycles_that_only_the_residual_stress_opens(wide):
    given = {"calibration": wide, "rates": {"delta_K": [1, 100], "rate": [1e-11, 1e-5]}, "load": PER_MPA}
    given |= {"from_size": 5, "to_size": 6}
    stressed = kcal.life(spectrum=[-10, -60], residual={"x": [0, 30], "stress": [80, 80]}, **given)
    assert stressed.cycles == approx(kcal.life(spectrum=[70, 20], **given).cycles, rel=5e-3)
