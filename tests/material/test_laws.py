"""Each law and source of K against its printed equation, typed afresh, or against an exact limit."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import RegularGridInterpolator
from scipy.special import ellipe, ellipk
from scipy.stats import linregress

import kcal
from kcal.calibration.sources.published import from_name
from kcal.material.fitting import fit_law
from kcal.material.laws import LAWS
from kcal.material.laws.nasgro import closure
from kcal.material.laws.opening import opening
from kcal.material.laws.thermal import equivalent
from kcal.material.retardation import RETARDATIONS, plastic_zone
from kcal.material.steels import MATERIALS
from kcal.material.tip import ThermalCycle, TipCycle
from kcal.specimen.forms import bars

NASGRO = {"C": 1e-10, "n": 3, "p": 0.5, "q": 0.75, "delta_K0": 3, "K_c": 60, "C_th": 1.5}
CTOD = {"alpha": 0.02, "flow_stress": 500, "delta_th": 1e-3, "delta_fc": 0.08, "E": 208e3}
TABLE = {"R": (0, 0.5), "rate": (1e-10, 1e-8, 1e-7, 1e-5), "delta_K": (2, 1.5, 8, 6, 15, 10, 50, 25)}
SAMPLES = {
    "paris": {"C": 1e-11, "n": 3, "K_th": 3, "K_fc": 60},
    "paris-kmax": {"K_star": 20, "n": 3, "K_th": 3, "K_fc": 60},
    "walker": {"C": 1e-11, "n": 3, "gamma": 0.6, "K_fc": 60},
    "forman": {"C": 1e-9, "n": 3, "K_c": 60},
    "yarema": {"V0": 1e-6, "n": 2, "K_th": 3, "K_fc": 60},
    "nasgro": NASGRO,
    "ctod": CTOD,
    "ctod-exact": CTOD,
    "ctod-k": CTOD,
}


def rate(name, constants, K_max, R, **tip):
    return LAWS[name].rate(TipCycle(K_max, R, **tip), LAWS[name].read(constants))


def test_newman_closure_has_its_worked_values():
    assert closure(np.array([0.0, 0.1, 0.5]), 2, 0.3) == pytest.approx([0.325656, 0.34217, 0.54807], abs=5e-6)


def test_nasgro_follows_its_equation():
    g, A0, delta_K = 0.54807, 0.325656, 10
    threshold = 3 * np.sqrt(1 / 1.0381) / ((1 - g) / ((1 - A0) * 0.5)) ** 1.75
    expected = (
        1e-10 * ((1 - g) / 0.5 * delta_K) ** 3 * (1 - threshold / delta_K) ** 0.5 / (1 - 20 / 60) ** 0.75
    )
    assert rate("nasgro", NASGRO, 20.0, 0.5, size=1.0) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("R", [-1.0, 0.0, 0.4])
def test_walker_forman_and_steel_20L_follow_their_equations(R):
    dK = 30 * (1 - R)
    assert rate("walker", SAMPLES["walker"], 30.0, R) * 1e11 == pytest.approx((dK / (1 - R) ** 0.4) ** 3)
    assert rate("forman", SAMPLES["forman"], 30.0, R) * 1e9 == pytest.approx(dK**3 / ((1 - R) * 60 - dK))
    bracket = (dK - 12.23 * (1 - R) ** (0.846 - 0.37 * R)) / (105 * (1 - R) - dK)
    mm_per_cycle = 10 ** -(1.565 + 4.04 * R) * bracket ** (2.735 - 2.17 * R)
    assert 1e3 * rate("yarema", MATERIALS["20L"].constants, 30.0, R) == pytest.approx(mm_per_cycle)


def test_paris_drops_compression_in_mode_i_but_not_reversed_shear():
    constants = SAMPLES["paris"]
    assert rate("paris", constants, 10.0, -1.0) * 1e11 == pytest.approx(10**3)
    assert rate("paris", constants, 10.0, -1.0, mode="II") * 1e11 == pytest.approx(20**3)
    assert rate("paris-kmax", SAMPLES["paris-kmax"], 20.0, -1.0, mode="II") * 1e7 == pytest.approx(1)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("R", [-5.0, -1.0, 0.0, 0.9])
def test_every_law_rises_from_zero_to_fracture(name, R):
    V = rate(name, SAMPLES[name], np.linspace(0, 200, 801), R, stress=100.0, size=1.0)
    assert (V[0], V[-1]) == (0, np.inf)
    assert np.all(V[1:] >= V[:-1])


def test_the_table_returns_the_rates_of_scipys_interpolation():
    log_V, R = np.random.default_rng(1).uniform((np.log(1e-10), 0), (np.log(1e-5), 0.5), (200, 2)).T
    surface = RegularGridInterpolator(
        (np.log(TABLE["rate"]), TABLE["R"]), np.log(TABLE["delta_K"]).reshape(4, 2)
    )
    K_max = np.exp(surface((log_V, R))) / (1 - R)
    assert np.log(rate("table", TABLE, K_max, R)) == pytest.approx(log_V)
    assert rate("table", TABLE, 1.9, 0.0) == 0
    assert np.isnan(rate("table", TABLE, 51.0, 0.0))
    assert rate("table", TABLE, 8.0, -1.0) * 1e8 == pytest.approx(1)


@pytest.mark.parametrize("xi", [0.001, 0.5, 0.95])
def test_exact_openings_are_yadzhaks_strip_yield_formulas(xi):
    c, l, flow, nu, E, mu = LAWS["ctod"].read(CTOD), 2.0, 500, 0.3, 208e3, 80e3
    K, log_cos = xi * flow * np.sqrt(np.pi * l / 1e3), np.log(np.cos(np.pi * xi / 2))
    printed = {
        "I": -8 * l * flow / (np.pi * E) * log_cos,  # 2.18
        "II": -(3 - 4 * nu) * l * flow / (mu * np.pi * (1 - nu)) * log_cos,  # 3.40
        "III": -4 * (1 - nu) * flow * l / (np.pi * mu) * log_cos,  # 3.52
    }
    for mode, delta in printed.items():
        assert opening(TipCycle(K, 0, stress=xi * flow, mode=mode), c, "exact") / delta == pytest.approx(1)
    penny = 8 * l * flow * (1 - nu**2) * (1 - np.sqrt(1 - xi**2)) / (np.pi * E)  # 4.19
    assert opening(
        TipCycle(2 * K / np.pi, 0, stress=xi * flow, embedded=True), c, "exact"
    ) / penny == pytest.approx(1)


@pytest.mark.parametrize("size", [0.05, 1.0, 50.0])
def test_residual_strengths_are_yadzhaks_2_26_to_2_29(size):
    zeta = 8 * 500 * size / (0.08 * np.pi * 208e3)
    expected = {
        "ctod": np.sqrt(8 / (8 + zeta * np.pi**2)),
        "ctod-k": 2 / np.pi * np.sqrt(2 / zeta),
        "ctod-exact": 2 / np.pi * np.arccos(np.exp(-1 / zeta)),
    }
    for law, share in expected.items():
        life = kcal.life(
            geometry="infinite-plate", law=law, constants=CTOD, load=50, from_size=size, cycles=0
        )
        assert life.residual_strength == pytest.approx(500 * share, rel=1e-7)


@pytest.mark.parametrize("R", [-1.0, 0.0, 0.5])
def test_a_constant_temperature_gives_paris(R):
    common = {"geometry": "infinite-plate", "load": 150, "ratio": R, "from_size": 2, "to_size": 10}
    paris = kcal.life(law="paris", constants={"C": 1.21e-12, "n": 3.9}, **common)
    assert kcal.life(material="25Kh1M1F", temperature=375, **common).cycles == pytest.approx(paris.cycles)


def test_the_residual_strength_of_a_short_crack_is_the_yield_of_the_net_section():
    life = kcal.life(geometry="edge-crack", dimensions={"W": 50}, material="65G-600", load=150, from_size=1)
    assert life.residual_strength == pytest.approx(910 * (np.hypot(49, 1) - 1) / 50)  # its plastic hinge
    assert life.history[-1].residual_strength == pytest.approx(150)


def test_the_thermal_driving_force_is_the_integral_by_quadrature():
    law = equivalent(ThermalCycle((0, 1), (0.2, 1), (600, 375)), MATERIALS["25Kh1M1F"].constants)
    integral = quad(lambda u: (0.2 + 0.8 * u) / (321 + 109 * u) - 0.2 / 321, 0, 1)[0]
    assert law.factor == pytest.approx(2 * law.yield_stress * integral)


def test_a_sampled_triangle_is_the_in_phase_cycle(tmp_path):
    u = np.array([0, 0.1, 0.5, 0.6, 1, 0.5, 0])
    rows = zip([0, 1, 5, 6, 10, 12, 14], 30 * u, 648.15 + 225 * u, strict=True)
    (tmp_path / "c.csv").write_text(
        "time [s],load [MPa],T [K]\n" + "\n".join("{},{},{:.2f}".format(*r) for r in rows)
    )
    common = {
        "geometry": "infinite-plate",
        "material": "25Kh1M1F",
        "load": 150,
        "from_size": 2,
        "to_size": 10,
    }
    sampled = kcal.life(thermal_cycle=tmp_path / "c.csv", **common)
    assert sampled.cycles == pytest.approx(kcal.life(temperature="375,600", phase="in", **common).cycles)


@pytest.mark.parametrize(
    ("name", "dimensions", "size", "load", "K", "accuracy"),
    [
        ("ct", {}, 25, 1e4, 9.659 * 1e4 / (12.5 * 50**0.5) / 1000**0.5, 1e-4),  # ASTM E399's table
        ("centre-crack", {"W": 100}, 25, 100, 1.1867 * 100 * (np.pi * 0.025) ** 0.5, 1e-3),  # Isida
        ("mt", {"W": 100, "B": 2}, 25, 2e4, 1.1867 * 100 * (np.pi * 0.025) ** 0.5, 1e-3),
        ("edge-crack", {"W": 50}, 25, 100, 2.8246 * 100 * (np.pi * 0.025) ** 0.5, 6e-3),
        ("double-edge-crack", {"W": 1e4}, 1, 100, 1.1215 * 100 * (np.pi * 0.001) ** 0.5, 5e-3),  # half plane
        (
            "three-point-bend",
            {"W": 50, "B": 25},
            25,
            1e4,
            2.66 * 1e4 * 200 / (25 * 50**1.5) / 1000**0.5,
            2e-3,
        ),
        ("penny", {}, 4, 100, 200 * (0.004 / np.pi) ** 0.5, 1e-12),  # Sneddon
    ],
)
def test_closed_forms_give_handbook_values(name, dimensions, size, load, K, accuracy):
    assert from_name(name, dimensions).K(size, load) == pytest.approx(K, rel=accuracy)


def test_an_ellipse_turned_over_swaps_its_K():
    K = from_name("ellipse", {"aspect": 1}).unit_K
    assert K(np.array([1.0, 3.0])) == pytest.approx(K(np.array([3.0, 1.0]))[::-1])


def test_torsion_bar_has_kassir_and_sihs_K_on_both_sides_of_the_circle():
    K, nu = from_name("torsion-bar", {"D": 100, "aspect": 1}).unit_K, 0.3
    for a, b in ((3.0, 1.0), (1.0, 3.0)):
        m = 1 - (b / a) ** 2
        Q = (m - nu) * ellipe(m) + nu * (1 - m) * ellipk(m)
        printed = m / Q * np.sqrt(np.pi * np.array([a, b]) / 1e3) * [b / a, 1 - nu]
        assert K(np.array([a, b])) == pytest.approx(printed)
    penny = 4 / (2 - nu) * np.sqrt(0.002 / np.pi) * np.array([1, 1 - nu])  # Segedin
    assert K(np.array([2.0, 2.0])) == pytest.approx(penny)


def test_an_offset_core_agrees_with_a_count_of_pixels():
    x, y = np.meshgrid(*[(np.arange(700) + 0.5) / 350 - 1] * 2)
    worst = 0.0
    for angle in np.radians(np.arange(0, 181, 15)):
        u, v = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
        core = (u / 0.68) ** 2 + ((v + 0.14) / 0.74) ** 2 < 1
        section = y[(x**2 + y**2 < 1) & (core | (y < 0))]
        worst = max(
            worst,
            np.pi / 4 * (section.max() + 1 / 700 - section.mean()) / (section.var() * section.size / 350**2),
        )
    assert bars.offset(0.4, 0.3, 0.8).ratio == pytest.approx(
        worst, rel=0.005
    )  # a pixel is 0.3 % of the radius
    assert bars.offset(0.4, 1, 1) == pytest.approx(bars.concentric(0.4), rel=1e-4)


def test_a_law_is_recovered_from_its_own_rates():
    tips, true = TipCycle(np.geomspace(5, 55, 30), 0.1), SAMPLES["yarema"]
    rates = rate("yarema", true, tips.K_max, 0.1)
    fit = fit_law(LAWS["yarema"], tips, rates, {"V0": 1e-7, "n": 3, "K_th": 0, "K_fc": 90}, list(true))
    assert {name: fit.constants[name] for name in true} == pytest.approx(true, rel=1e-6)


def test_constants_that_the_data_cannot_tell_apart_are_refused():
    tips = TipCycle(np.geomspace(5, 55, 30), 0.1)
    with pytest.raises(kcal.InputError, match="do not fix C and gamma"):
        fit_law(LAWS["walker"], tips, 1e-11 * tips.K_max**3, SAMPLES["walker"], ["C", "gamma"])


@pytest.mark.parametrize(
    ("name", "constants", "words"),
    [
        ("nasgro", NASGRO | {"alpha": 0.5}, "plane stress"),
        ("ctod", CTOD | {"nu": 0.5}, "not below 0.5"),
        ("table", TABLE | {"delta_K": (2, 1.5, 8, 6, 7, 10, 50, 25)}, "does not rise"),
        ("thermal", {**MATERIALS["25Kh1M1F"].constants, "T": (20, 600, 375)}, "do not rise"),
    ],
)
def test_impossible_constants_are_refused(name, constants, words):
    with pytest.raises(kcal.InputError, match=words):
        LAWS[name].read(constants)


def test_a_fits_errors_are_those_of_a_linear_regression():
    K = np.geomspace(5, 55, 30)
    rates = 1e-11 * K**3 * np.random.default_rng(0).lognormal(0, 0.2, 30)
    fit = fit_law(LAWS["paris"], TipCycle(K, 0.0), rates, {"C": 1e-11, "n": 3}, ["C", "n"])
    line = linregress(np.log(K), np.log(rates))
    assert fit.errors == pytest.approx({"C": line.intercept_stderr, "n": line.stderr / line.slope}, rel=1e-4)
    assert fit.rms == pytest.approx(np.std(np.log10(rates / K**line.slope)), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "K_max"),
    [("paris", 8), ("forman", 8), ("walker", 4 / 0.5**0.6), ("paris-kmax", 4)],
)
def test_the_threshold_is_of_each_laws_own_measure(name, K_max):
    """At R = 0.5 the measure is 4 MPa√m at this K_max."""
    below, above = rate(name, SAMPLES[name] | {"K_th": 4}, K_max * np.array([0.99, 1.01]), 0.5)
    assert below == 0 < above


def test_the_thermal_threshold_is_of_the_range():
    constants = dict(MATERIALS["25Kh1M1F"].constants) | {"K_th": 4}
    heat = ThermalCycle((0.0, 1.0), (0.5, 1.0), (375.0, 375.0))
    below, above = rate("thermal", constants, np.array([7.9, 8.1]), 0.5, heat=heat)
    assert below == 0 < above


def test_nasgro_counts_no_compression_beyond_R_of_minus_two():
    """Newman's g is then A0 − 2 A1, and with p = q = 0 the rate is C [(1 − g) K_max]^n."""
    g = 0.325656 - 2 * (0.415 - 0.071 * 2) * 0.3
    found = rate("nasgro", NASGRO | {"p": 0, "q": 0, "C_th": 0}, 20.0, np.array([-2.0, -5.0]))
    assert found == pytest.approx([1e-10 * ((1 - g) * 20) ** 3] * 2, rel=1e-5)


@pytest.mark.parametrize(("K_th", "lowered"), [(0, 5.0), (4, 7.0), (9, 9.5)])
def test_willenborgs_threshold_weakens_the_retardation(K_th, lowered):
    """Right after an overload to 20, K_max = 10 falls by (1 − K_th/10)(20 − 10)/(R_so − 1), with ΔK kept."""
    law, zone = LAWS["walker"], np.array([1.0])
    constants = law.read(SAMPLES["walker"]) | {"R_so": 3, "K_th": K_th}
    seen = replace(law, formula=lambda tip, c: np.stack([tip.K_max, tip.delta_K]))
    found = RETARDATIONS["willenborg"].rate(seen, TipCycle(10.0, 0.6), constants, zone, 4 * zone)
    assert found.ravel() == pytest.approx([lowered, 4])


@pytest.mark.parametrize(("beta", "mm"), [(2, 1.591549), (6, 0.530516)])
def test_the_plastic_zone_is_irwins_in_plane_stress_and_strain(beta, mm):
    assert plastic_zone(50.0, {"beta": beta, "yield_stress": 500}) == pytest.approx(mm, rel=1e-6)
