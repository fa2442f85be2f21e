"""The worked examples, against the numbers of their sources and of separate integrations.

An independent value must be met within 0.2 %, and a published one, which rests on rounded data, within 1.5 %.
"""

from pathlib import Path

import numpy as np
import pytest

import kcal

EXAMPLES = Path(__file__).parents[2] / "examples" / "life"


def example(name, **changes):
    return kcal.life(EXAMPLES / f"{name}.toml", **changes)


def independent(value):
    return pytest.approx(value, rel=0.002)


def published(value):
    return pytest.approx(value, rel=0.015)


@pytest.mark.parametrize(
    ("name", "cycles", "size"),
    [
        ("shear-mode-ii", 337_866, 43.32),
        ("shear-mode-iii", 36_834, 23.21),
        ("ellipse", 2609, 7.039),
        ("ellipse-area", 2701, 7.039),
        ("torsion-bar", 518_840, 99.5),
    ],
)
def test_independent_lives_of_short_cracks(name, cycles, size):
    life = example(name)
    assert (life.cycles, life.final_size, life.stop) == (independent(cycles), independent(size), "fracture")
    assert life.k_based.cycles > life.cycles


@pytest.mark.parametrize(
    ("name", "size", "k_based"),
    [("shear-mode-ii", 43.2, 49.9), ("shear-mode-iii", 23.2, 26.7), ("corrosion", 12.1, 17.6)],
)
def test_yadzhak_critical_sizes(name, size, k_based):
    life = example(name)
    assert (life.final_size, life.k_based.final_size) == (published(size), published(k_based))


def test_independent_corrosion_life():
    assert example("corrosion").cycles == independent(4077)


def test_independent_ibeam_life_on_the_published_fit(cli):
    flags = (
        "--geometry ibeam-published --material 65G-600 --load 2kN --ratio -1 --from 29.52 --to 40.32 --json"
    )
    life = cli("life", *flags.split()).json
    assert life["cycles"] == pytest.approx(106_839, rel=1e-5)
    assert [round(life["history"][i]["K_max"], 2) for i in (0, -1)] == [20.93, 30.28]
    assert (life["stop"], life["final_size"], life["warnings"]) == ("size", 40.32, [])
    assert example("ibeam").cycles == life["cycles"]


@pytest.mark.parametrize(
    ("mode_ii", "mode_iii", "threshold", "critical"),
    [
        (245, 245, 0.6974, 20.69),
        (245, 100, 1.018, 37.24),
        (100, 245, 0.9384, 34.95),
        (100, 100, 4.732, 140.3),
    ],
)
def test_yadzhak_table_3_1_for_modes_ii_and_iii(mode_ii, mode_iii, threshold, critical):
    loads = {"load": mode_ii, "load_iii": mode_iii}
    assert example("shear-mixed", **loads, from_size=10).final_size == published(critical)
    assert example("shear-mixed", **loads, from_size=0.985 * threshold).stop == "arrest"
    assert example("shear-mixed", **loads, from_size=1.015 * threshold).stop == "fracture"


def test_the_ellipse_ends_round():
    life = example("ellipse")
    assert (life.final_size, life.final_b) == (published(7), independent(7.039))


def test_torsion_bar_ends_as_published_and_warns_of_its_size():
    life = example("torsion-bar")
    assert life.final_b == independent(73.5)
    assert (life.final_size, life.final_b) == (published(98.4), published(72.7))
    assert any("not small beside the bar" in warning for warning in life.warnings)


def test_a_torque_gives_the_surface_stress_2M_over_pi_R_cubed():
    torque = 245 * np.pi * 50**3 / 2 / 1e3
    assert example("torsion-bar", load=f"{torque}N·m").cycles == independent(518_840)


@pytest.mark.parametrize(("stress", "cycles"), [(80, 39_352), (100, 15_709)])
def test_independent_initiation_at_a_notch(stress, cycles):
    life = example("notch", load=stress)
    assert life.initiation_cycles == independent(cycles)
    growth = example("notch", load=stress, from_size=0.05)
    assert life.cycles == pytest.approx(life.initiation_cycles + growth.cycles, rel=1e-6)
    assert any("net section yields" in warning for warning in life.warnings)


@pytest.mark.parametrize(
    ("name", "phase", "temperature", "measured_n"),
    [
        ("thermal-steel", "in", 551.69, 5.30),
        ("thermal-steel", "out", 495.36, 4.85),
        ("thermal-titanium", "in", 550.22, 2.46),
        ("thermal-titanium", "out", 478.75, 2.31),
    ],
)
def test_gopkalo_equivalent_temperatures(name, phase, temperature, measured_n):
    thermal = example(name, phase=phase).thermal
    assert thermal.temperature == pytest.approx(temperature, abs=0.01)
    assert thermal.n == pytest.approx(measured_n, rel=0.04)  # the paper's own prediction is within 3.9 %


@pytest.mark.parametrize(("depth", "ratio"), [(1, 1.1845), (2, 1.4196), (3, 1.7203), (4, 2.1012)])
def test_independent_stress_in_a_rotating_bar(depth, ratio):
    first = kcal.life(
        geometry="rotating-bar", dimensions={"D": 20}, load=100, from_size=depth, cycles=0
    ).history[0]
    assert first.stress == pytest.approx(100 * ratio, abs=0.005)
    assert first.K_max == pytest.approx(1.12 * first.stress * np.sqrt(np.pi * depth / 1e3))


def test_the_secondary_diagram_meets_the_published_end_of_its_test(tmp_path):
    example("service-refit", out=tmp_path)
    assert example("service", material=tmp_path / "refit.toml").final_size == pytest.approx(46.69, abs=1e-3)
    assert example("service").final_size < 43  # the standard diagram is far too slow, as published


@pytest.mark.parametrize("case", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_gives_a_rising_history(cli, case):
    life = cli("life", case, "--json", *(["--samples", 10] if case.stem == "inspection" else [])).json
    cycles, sizes = ([point[key] for point in life["history"]] for key in ("cycles", "size"))
    assert np.all(np.diff(cycles) > 0) and np.all(np.diff(sizes) > 0)
    assert (cycles[-1], sizes[0], sizes[-1]) == (life["cycles"], life["first_size"], life["final_size"])
