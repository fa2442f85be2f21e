"""What the publications behind the laws compute, against their equations typed afresh."""

from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ellipe

import kcal

EXAMPLES = Path(__file__).parents[2] / "examples" / "life"
MU = 210e3 / 2.6


def example(name, **changes):
    return kcal.life(EXAMPLES / f"{name}.toml", **changes)


def test_nasgro_has_a_threshold_constant_of_its_own_below_R_of_zero():
    """ΔK_th = 0.8/[(1 − g)/(2 (1 − A0))]^(1 − C_th) at R = −1, with g = A0 − A1: 1.35, and 0.40 with 2.2."""
    constants = {"C": 1e-10, "n": 3, "p": 0.5, "q": 0.5, "delta_K0": 0.8, "K_c": 60, "C_th": 2.2, "a0": 0}

    def life(delta_K, R=-1, **more):
        load = delta_K / (1 - R) / np.sqrt(np.pi / 1e3)
        given = {"load": load, "ratio": R, "from_size": 1, "to_size": 2}
        return kcal.life(geometry="infinite-plate", law="nasgro", constants=constants | more, **given)

    assert [life(delta_K, C_th_minus=0.1).stop for delta_K in (1.34, 1.36)] == ["arrest", "size"]
    assert [life(delta_K).stop for delta_K in (0.39, 0.41)] == ["arrest", "size"]
    assert life(2, 0.3, C_th_minus=0.1).cycles == life(2, 0.3).cycles
    runs = (life(2), life(2, C_th_minus=0.1), life(2, 0.3))
    assert ["C_th_minus" in " ".join(run.warnings) for run in runs] == [True, False, False]


def test_willenborgs_model_slows_a_paris_life():
    """An overload of 2 at R_so = 2.5 takes 2/3 off K_max just after it; at R = 0 the range falls with it."""
    constants = {"C": 1e-13, "n": 3, "yield_stress": 300, "R_so": 2.5}
    given = {"geometry": "infinite-plate", "law": "paris", "load": 50, "from_size": 5, "to_size": 5.5}
    signal = [0, 2, *[0, 1] * 1000]
    life = kcal.life(**given, spectrum=signal, retardation="willenborg", constants=constants)
    plain = kcal.life(**given, spectrum=signal, constants={"C": 1e-13, "n": 3})
    assert life.cycles / plain.cycles == pytest.approx((8 + 1000) / (8 + 1000 / 27), rel=0.01)
    assert any("several times" in warning for warning in life.warnings)


def test_an_ellipse_shows_K_and_the_opening_at_both_ends():
    life = example("ellipse", dimensions={"aspect": 0.25}, cycles=0)
    K_b = 900 * np.sqrt(np.pi * 0.25e-3) / ellipe(1 - 0.25**2)  # Irwin
    delta_b = 1e3 * K_b**2 * 0.91 / (210e3 * 910 * (1 - (900 / 910) ** 2) ** 0.25)
    first = life.history[0]
    assert (first.K_max, first.K_max_b) == pytest.approx((K_b / 2, K_b))
    assert (first.ctod, first.ctod_b) == pytest.approx((delta_b / 4, delta_b))
    assert "K_max at b" in str(life)


@pytest.mark.parametrize(
    ("name", "critical"), [("shear-mixed", 0.0764), ("corrosion", 0.08), ("notch", 0.1137)]
)
def test_the_opening_ends_at_its_critical_value(name, critical):
    assert example(name).history[-1].ctod == pytest.approx(critical, rel=1e-6)


def test_yadzhaks_3_82_with_constants_of_its_own_for_mode_iii():
    own = {"alpha_III": 0.02, "flow_stress_III": 400, "delta_th_III": 0.5e-3}
    mixed = {"delta_fc_mixed": 0.06, "flow_stress_mixed": 450}
    D_II = 1.8 * np.pi * 245**2 / (8 * MU * 0.7 * 490 * np.sqrt(1 - 0.5**2))
    D_III = 0.7 * np.pi * 100**2 / (2 * MU * 400 * np.sqrt(1 - 0.25**2))

    def slowness(l):
        drive = 0.0082 * 490 * ((D_II * l) ** 2 - 1.29e-3**2) + 0.02 * 400 * ((D_III * l) ** 2 - 0.5e-3**2)
        return (0.06 * 450 - 490 * D_II * l - 400 * D_III * l) / (4 * drive)

    last = 0.06 * 450 / (490 * D_II + 400 * D_III)
    life = example("shear-mixed", constants=own | mixed)
    assert (life.cycles, life.final_size) == pytest.approx((quad(slowness, 2, last)[0], last))
    with pytest.raises(kcal.InputError, match="flow stress"):
        example("shear-mixed", constants={"flow_stress_III": 100})


def test_the_rotating_bar_gives_its_section_and_takes_its_factor():
    """A half disc of radius ρ has its centroid at 4ρ/(3π), and πρ⁴/8 about its diameter."""
    first = kcal.life(
        geometry="rotating-bar", dimensions={"D": 20, "A": 1.3}, load=100, from_size=4, cycles=0
    ).history[0]
    area = np.pi * (10**2 + 6**2) / 2
    shift = 2 * (10**3 - 6**3) / 3 / area
    assert (first.axis_shift, first.second_moment) == pytest.approx(
        (shift, np.pi * (10**4 + 6**4) / 8 - area * shift**2)
    )
    assert first.K_max == pytest.approx(1.3 * 210.12 * np.sqrt(np.pi * 0.004), rel=1e-4)


@pytest.mark.parametrize("R", [0.8, 1.0])
def test_an_out_of_phase_cycle_at_high_R_has_a_temperature_and_no_rate(R):
    life = example("thermal-steel", phase="out", ratio=R)
    I, mean = quad(lambda u: (R + (1 - R) * u) / (321 + 109 * u), 0, 1)[0], (1 + R) / 2
    share = (I - mean / 430) / (mean / 321 - mean / 430)
    assert life.thermal.temperature == pytest.approx(375 + 225 * share**0.5)
    assert (life.stop, life.cycles, life.history[0].rate) == ("range", 0, None)
    assert "No life" in life.headline() and "no rate" in " ".join(life.warnings)


def test_both_phases_meet_at_a_steady_load_and_the_model_has_a_rate_up_to_the_ratio_of_yield_stresses():
    steady = [example("thermal-steel", phase=phase, ratio=1) for phase in ("in", "out")]
    assert steady[0].thermal.temperature == pytest.approx(
        steady[1].thermal.temperature
    )  # the source's point 3
    assert steady[0].stop == "size"
    below, above = (example("thermal-steel", phase="out", ratio=321 / 430 + d) for d in (-0.002, 0.002))
    assert (below.stop, above.stop) == ("size", "range") and "halves" in " ".join(below.warnings)


@pytest.mark.parametrize(("phase", "C", "n"), [("in", 2.21e-13, 5.39), ("out", 2.88e-13, 4.77)])
def test_the_sources_curves_give_its_constants(phase, C, n):
    thermal = example("thermal-steel", phase=phase, material="25Kh1M1F-curves").thermal
    assert (thermal.C / C, thermal.n) == pytest.approx((1, n), rel=1e-3)


def test_the_sources_curves_bring_the_life_to_the_measured_one():
    """Measured in phase: C = 2.28e-13 and n = 5.30."""
    paris = {"law": "paris", "constants": {"C": 2.28e-13, "n": 5.3}, "ratio": 0}
    measured = kcal.life(geometry="infinite-plate", load=150, from_size=2, to_size=10, **paris).cycles
    assert example("thermal-steel").cycles / measured == pytest.approx(1.44, abs=0.01)
    assert example("thermal-steel", material="25Kh1M1F-curves").cycles == pytest.approx(measured, rel=0.05)


def test_smooth_curves_pass_through_the_tests_and_near_the_parabola():
    def n(T):
        return kcal.life(
            geometry="penny",
            material="25Kh1M1F",
            constants={"smooth": 1},
            temperature=T,
            load=100,
            from_size=1,
            cycles=0,
        ).thermal.n

    parabola = np.polyval(np.polyfit([20, 375, 600], [1.94, 3.9, 5.74], 2), 490)
    assert (n(375), n(490)) == (
        pytest.approx(3.9),
        pytest.approx(parabola, abs=0.02),
    )  # the chord is 0.06 off


def test_the_corrosion_life_of_2_81_keeps_its_limits_in_K():
    """The source's integral ends at the critical δ, but has K_fc = 94 and K_scc = 9 in its integrand."""
    printed = quad(lambda l: 8.6e2 * (1.76e-2 - l) / ((l - 1.6e-4) * (l + 1.7e-3)), 1e-3, 0.0121)[0]
    per_K2 = 1e3 / (200e3 * 633.5 * (1 - (400 / 633.5) ** 2))
    in_K = example(
        "corrosion", constants={"delta_fc": per_K2 * 94**2, "delta_scc": per_K2 * 9**2}, to_size=12.1
    )
    assert printed == pytest.approx(6845, abs=1)
    assert in_K.cycles == pytest.approx(printed, rel=0.01)  # its coefficients have two digits


def test_the_published_torsion_bar_starts_on_the_threshold():
    life, longer = (example("torsion-bar", from_size=a) for a in (1.6, 1.7))
    assert life.history[0].ctod == pytest.approx(1.29e-3, rel=0.01)
    assert longer.cycles < 2_467_153 < life.cycles == pytest.approx(8.9e6, rel=0.01)
