"""A life under several loadings depends neither on which is the main one nor on how signs are written."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import kcal

WALKER = {"C": 1e-11, "n": 3, "gamma": 0.5, "K_fc": 90}
CTOD = {"alpha": 0.1, "flow_stress": 900, "delta_th": 0, "delta_fc": 0.1, "E": 210e3}
LAWS = [
    {"law": "walker", "constants": WALKER},
    {"law": "ctod", "constants": CTOD},
    {"law": "walker", "retardation": "wheeler", "constants": WALKER | {"m": 1.5, "yield_stress": 500}},
    {"law": "walker", "retardation": "willenborg", "constants": WALKER | {"R_so": 3, "yield_stress": 500}},
]


def descriptions(loads, spectrum):
    """The four ways to write one history: either loading first, and with the spectrum turned or not."""
    for main, other in (("tension", "bending"), ("bending", "tension")):
        for sign in (1, -1):
            if not isinstance(spectrum, dict):
                turned = sign * spectrum
            else:
                low, high = np.sort(sign * np.array([spectrum["max"], spectrum["min"]]), axis=0)
                turned = spectrum | {"max": high, "min": low}
            plus = {other: sign * loads[other]}
            yield {"loading": main, "load": sign * loads[main], "plus": plus, "spectrum": turned}


def test_a_spectrum_of_both_signs_grows_the_crack_by_its_reversed_part(made, surface):
    """Against a separate integration of the 50 cycles in 150 that open it."""

    def by_a(a, state):
        ends = np.array([np.pi / 2, 0])
        F = [made.plate(a / 10, a / state[1], ends, name) for name in ("tension", "bending")]
        da, dc = 1e-8 * ((200 * F[1] - 20 * F[0]) * np.sqrt(np.pi * a / 1e3) * 0.9**0.5) ** 3 / 3
        return 1 / da, dc / da

    expected = solve_ivp(by_a, (2, 3), [0, 2 / 0.7], rtol=1e-9, atol=1e-9).y[:, -1]
    given = {"calibration": surface[0], "dimensions": {"aspect": 0.7}, "from_size": 2, "to_size": 3}
    block = {"max": [1, -0.1], "min": [0.1, -1], "count": [100, 50]}
    life = kcal.life(load=20, plus={"bending": -200}, spectrum=block, k_error=0, **given, **LAWS[0])
    assert (life.cycles, life.final_b) == approx(expected, rel=3e-3)


@pytest.mark.parametrize(
    "seed", [*range(5), *(pytest.param(seed, marks=pytest.mark.slow) for seed in (5, 6, 7))]
)
def test_every_description_has_the_same_life_and_strength(surface, seed):
    rng = np.random.default_rng(seed)
    sizes = rng.uniform([30, 100], [150, 300]) * rng.choice([-1, 1], 2)
    loads, signal = dict(zip(("tension", "bending"), sizes, strict=True)), rng.uniform(-1, 1, 12)
    low, high = np.sort(signal.reshape(2, -1), axis=0)
    spectrum = signal if seed < 4 else {"max": high, "min": low, "count": rng.integers(1, 9, 6)}
    given = {"calibration": surface[0], "dimensions": {"aspect": 0.7}, "from_size": rng.uniform(1, 6)}

    def numbers(written):
        life = kcal.life(cycles=2000, k_error=0, **given, **written, **LAWS[seed % 4])
        first, last = life.history[0], life.history[-1]
        reserve = life.residual_strength / abs(written["load"])
        return life.cycles, last.size - first.size, last.b - first.b, first.K_max, first.K_max_b, reserve

    first, *others = map(numbers, descriptions(loads, spectrum))
    assert first[1] + first[2] > 0
    assert others == [approx(first, rel=1e-4)] * 3


def test_whole_blocks_are_passed_over_rightly_where_the_overload_is_the_lowest_load(surface):
    """Against the sum of every cycle. The highest load, in the middle of the block, shuts the crack."""
    block = {"max": [0, 0, 1, 0], "min": [-1, -0.5, 0, -0.5], "count": [1, 20, 1, 20]}
    given = {"calibration": surface[0], "dimensions": {"aspect": 0.7}, "from_size": 2, "to_size": 2.02}
    given |= {"load": 20, "plus": {"bending": -300}, "spectrum": block, "k_error": 0, **LAWS[2]}
    assert kcal.life(**given).cycles == approx(kcal.life(every_cycle=True, **given).cycles, rel=2e-3)


@pytest.mark.parametrize("mode", ["I", "II"])
def test_the_scale_of_a_spectrum_may_be_negative(mode):
    signal = np.array([0.2, 1, -0.6, 0.5, -0.1, 0.7])
    given = {"geometry": "infinite-plate", "mode": mode, "from_size": 1, "to_size": 2, **LAWS[0]}
    turned = kcal.life(load=-100, spectrum=-signal, **given)
    assert turned.cycles == kcal.life(load=100, spectrum=signal, **given).cycles


def test_stresses_and_errors_add_in_magnitude_where_K_subtracts(surface):
    given = {
        "calibration": surface[0],
        "dimensions": {"aspect": 0.7},
        "from_size": 1,
        "cycles": 0,
        "ratio": 0,
    }
    lives = [kcal.life(load=100, plus={"bending": Q}, **given, **LAWS[0]) for Q in (50, -50)]
    assert [life.history[0].stress for life in lives] == approx([150, 150])
    errors = [life.band.error * life.history[0].K_max for life in lives]
    assert errors[1] == approx(errors[0], rel=0.02)
