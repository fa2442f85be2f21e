"""`kcal grow` in 3D. `kcal verify free-fronts` has solids that grow far."""

import numpy as np
import pytest

import kcal
from kcal.analysis.condensed import load_up, prepare
from kcal.growth import marks
from kcal.growth.driving import Driving
from kcal.growth.plan import places
from kcal.growth.solved_front import SolvedFront
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings

PARIS = {"C": 1e-11, "n": 3}
ANGLES = np.radians(np.arange(360))


def nearly_circular(plan, size, points=None):
    """In place of a solve: Gao and Rice's K, which a ripple A cos mθ lowers by (m − 1) A cos mθ/2a."""
    r = size * (1 + 1e-4 * (np.cos(2 * ANGLES) + np.cos(6 * ANGLES)))
    if points is not None:
        z, m = points @ [1, 1j], np.arange(-12, 13)
        series = np.linalg.lstsq(np.exp(1j * np.outer(np.angle(z), m)), np.abs(z))[0]
        r = (np.exp(1j * np.outer(ANGLES, m)) @ series).real
    ripples = np.fft.rfft(r / r.mean() - 1)
    K = 200 * np.sqrt(r.mean() / 1e3 / np.pi) * (1 - np.fft.irfft(ripples * (np.arange(181) - 1) / 2))
    nodes = places(r[:, None] * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]))
    front = SolvedFront(nodes, True, tuple(K), *[(0.0,) * len(K)] * 2, (0.0, 0.0), K[90], 0.0, ligament=1e3)
    return front, Driving(plan.landed(size), 0.0, 0.0, ligament=1e3)


def test_the_steps_are_of_second_order_and_stay_stable_when_long(monkeypatch):
    """By that K and Paris's law, A falls as a to the power n (m − 1)/2, and the life is the penny's."""
    monkeypatch.setattr(marks, "solve_front", nearly_circular)

    def misses(step, n=3):
        found = kcal.grow("embedded", from_size=4, to_size=8, step=step, constants={"C": 1e-11, "n": n})
        r = np.hypot(found.fronts[-1].u, found.fronts[-1].v)
        left = np.fft.rfft(r).real[[2, 6]] / 180 / 4e-4
        life = (4 ** (1 - n / 2) - r.mean() ** (1 - n / 2)) / (n / 2 - 1) / (1e-8 * (40 / np.pi) ** (n / 2))
        assert found.cycles == pytest.approx(life, rel=1e-3) and found.points[-1].size == 8
        return np.abs(left - (r.mean() / 4) ** (-n * np.array([1, 5]) / 2))

    long, short = misses(0.4), misses(0.2)
    assert short.max() < 0.002 and short[0] < long[0] / 3
    assert misses(1, n=12).max() < 0.03  # Euler's rule would let the short ripple grow sixfold in a step


def test_K_along_a_straight_front_is_the_same_by_energy_and_by_the_jumps():
    settings = Settings("3d", 1000.0, density=1.5)
    field, _ = load_up(prepare(load_design("ct"), 0.5, settings), 0.0, settings)
    K, *shear = field.intensity.along_by("energy").T
    assert K[:4] == pytest.approx(field.intensity.along_by("displacement")[:4, 0], rel=0.02)
    assert not np.any(shear)
    assert np.sqrt(field.tip.front.shares @ K**2) == pytest.approx(field.intensity.energy.K_I, rel=1e-9)


def test_a_through_crack_bows_until_its_K_is_even(cli, tmp_path):
    found = cli("grow", "ct", "--model", "3d", "--from", 20, "--to", 26, "--step", 2, "--json").json
    first, *_, last = found["fronts"]
    assert np.ptp(first["K"]) > 0.1 * max(first["K"]) and np.ptp(last["K"]) < 0.015 * max(last["K"])
    assert np.interp([-3.125, 0, 3.125], last["u"], last["v"]).mean() == pytest.approx(26, abs=0.01)
    bow = found["bow"]
    assert bow["middle"] > bow["mean"] == 26 > bow["surface"] and 0 < abs(bow["deviation"]) < 0.01
    assert bow["K_straight"] == pytest.approx(kcal.solve("ct", lam=0.52, model="3d").K_I, rel=1e-6)
    assert {"fronts.csv", "path.csv", "path.png"} <= {path.name for path in (tmp_path / "ct-grown").iterdir()}


def test_without_poissons_ratio_a_front_stays_straight():
    """The plane solution is then exact in 3D."""
    found = kcal.grow("ct", model="3d", from_size=20, to_size=21, step=2, dimensions={"nu": 0})
    assert abs(found.fronts[-1].bow) < 1e-3 and abs(found.bow.deviation) < 1e-4


def test_a_surface_crack_advances_by_the_law_at_each_point():
    found = kcal.grow("surface", from_size=2, to_size=2.02, step=1, constants=PARIS)
    before, after = found.fronts
    assert after.u == pytest.approx(-np.array(after.u[::-1]))  # so it is still solved as a quarter
    assert found.cycles == pytest.approx(0.02 / (1e-8 * found.points[0].K_I ** 3), rel=0.03)
    assert 0 < after.c - before.c < 0.02 and after.aspect > before.aspect == pytest.approx(0.5, rel=1e-4)
