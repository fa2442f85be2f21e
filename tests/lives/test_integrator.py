"""The integrator against closed forms, and against a plain loop over the cycles."""

import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import kcal
from kcal.calibration.sources.published import from_name
from kcal.lives.case.body import load_on

PLATE = {"geometry": "infinite-plate", "from_size": 1}
PARIS = PLATE | {"law": "paris", "constants": {"C": 1e-11, "n": 3}, "to_size": 20}
WALKER = {"C": 1e-10, "n": 3, "gamma": 0.5, "K_fc": 60}


def paris_life(stress, first=1.0, last=20.0, C=1e-11, n=3.0):
    power = 1 - n / 2
    return ((last / 1e3) ** power - (first / 1e3) ** power) / (power * C * (stress * np.pi**0.5) ** n)


def block_file(folder, rows):
    (folder / "block.csv").write_text("max,min,count\n" + "\n".join("{},{},{}".format(*row) for row in rows))
    return folder / "block.csv"


def test_random_paris_lives_meet_the_closed_form():
    random = np.random.default_rng(0)
    for _ in range(40):
        n, stress, R, first, K_fc = random.uniform((1, 50, 0, -3, 40), (25, 300, 0.9, 0, 150))
        first, C, critical = 10**first, 1e-7 / 20**n, 1e3 * (K_fc / stress) ** 2 / np.pi
        constants = {"C": C, "n": n, "K_fc": K_fc}
        life = kcal.life(
            **PLATE | {"from_size": first}, law="paris", constants=constants, load=stress, ratio=R
        )
        assert life.cycles == pytest.approx(paris_life(stress * (1 - R), first, critical, C, n), rel=1e-8)
        assert (life.final_size, life.stop) == (pytest.approx(critical, rel=1e-9), "fracture")


def test_forman_life_meets_its_closed_form():
    life = kcal.life(**PLATE, law="forman", constants={"C": 1e-9, "n": 3, "K_c": 60}, load=100, ratio=0.2)
    critical = 1e3 * 0.6**2 / np.pi
    exact = 0.8 * 60 * paris_life(80, last=critical, C=1e-9) - np.log(critical) / (1e-9 * np.pi * 80**2)
    assert life.cycles == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("above", [1.0, 1e-3, 1e-7])
def test_ctod_life_meets_its_closed_form_even_next_to_the_threshold(above):
    slope, th, fc = np.pi * 300**2 / (2e5 * 600 * 0.75), 1e-3, 0.08
    first = th * (1 + above) / slope
    constants = {"alpha": 0.1, "flow_stress": 600, "delta_th": th, "delta_fc": fc, "E": 2e5}
    life = kcal.life(
        geometry="infinite-plate", law="ctod", constants=constants, load=300, ratio=0, from_size=first
    )

    def primitive(delta):
        return (fc / (2 * th) * np.log((delta - th) / (delta + th)) - np.log(delta**2 - th**2) / 2) / (
            0.1 * slope
        )

    assert life.cycles == pytest.approx(primitive(fc) - primitive(slope * first), rel=1e-7)
    assert any("within 1 % of the threshold" in warning for warning in life.warnings) == (above < 0.01)


def test_the_three_questions_are_inverses_of_the_closed_form():
    N = paris_life(100, 2, 7)
    after = kcal.life(**PARIS | {"from_size": 2}, load=100, cycles=N)
    assert (after.final_size, after.stop, after.cycles) == (pytest.approx(7, rel=1e-8), "cycles", N)
    safe = kcal.life(**PARIS | {"from_size": None, "to_size": 7}, load=100, required_life=N, k_error=0.1)
    assert safe.first_size == pytest.approx(2, rel=1e-7) and safe.cycles >= N * (1 - 1e-9)
    assert paris_life(110, safe.band.high_K.first_size, 7) == pytest.approx(N)


def test_an_endless_required_life_gives_the_threshold_size():
    constants = {"C": 1e-11, "n": 3, "K_th": 5, "K_fc": 60}
    safe = kcal.life(
        geometry="infinite-plate", law="paris", constants=constants, load=100, required_life=1e15
    )
    assert (safe.first_size, safe.stop) == (pytest.approx(1e3 * 0.05**2 / np.pi), "arrest")


def test_the_safe_size_lies_below_a_zone_that_breaks_even_if_K_falls_again():
    def K(a, load):
        return load * a * np.exp(-a / 2)

    constants = {"C": 1e-11, "n": 3, "K_fc": 60}
    safe = kcal.life(geometry=K, law="paris", constants=constants, load=100, to_size=50, required_life=1)
    assert (
        K(safe.first_size, 100) == pytest.approx(60, rel=0.002) and safe.first_size < 2
    )  # one cycle is 2 µm


def test_the_band_is_the_life_at_both_ends_of_the_error_of_K():
    band = kcal.life(**PARIS, load=100, k_error=0.02).band
    assert (band.high_K.cycles, band.low_K.cycles) == pytest.approx((paris_life(102), paris_life(98)))


def test_monte_carlo_meets_the_lognormal_percentiles_and_repeats_from_its_seed():
    def run(samples, seed):
        given = PARIS | {"to_size": 1.1, "scatter": {"C": "lognormal:0.3"}}
        return kcal.life(**given, load=100, samples=samples, seed=seed).monte_carlo

    rows = run(2000, 1).percentiles
    for row in rows:
        p = row.percent / 100
        standard_error = np.sqrt(p * (1 - p) / 2000) / norm.pdf(norm.ppf(p))
        assert np.log(row.cycles / paris_life(100, last=1.1)) / 0.3 == pytest.approx(
            norm.ppf(p), abs=4 * standard_error
        )
    assert len(rows) == 9
    assert run(20, 5) == run(20, 5) != run(20, 6)


def test_arrested_samples_stay_in_the_percentiles():
    constants = {
        "C": 1e-11,
        "n": 3,
        "K_th": 100 * (np.pi * 1e-3) ** 0.5,
    }  # half of the first sizes are below it
    given = PARIS | {"constants": constants, "scatter": {"from": "uniform:0.5:1.5mm"}}
    scatter = kcal.life(**given, load=100, samples=100).monte_carlo
    lives = {row.percent: row.cycles for row in scatter.percentiles}
    assert 30 < scatter.stops["arrest"] < 70 and lives[90] is None
    assert paris_life(100, 1.5) < lives[10] < paris_life(100, 1)


def plain_loop(rows, retardation, *, first=1.0):
    """Walker's law and the retardation models as their papers give them, one cycle at a time."""
    a, N, a_OL, r_OL, K_OL = first, 0, first, 0.0, 0.0
    while True:
        for high, low, count in rows:
            for _ in range(count):
                K_max, K_min = (stress * math.sqrt(math.pi * a / 1e3) for stress in (high, low))
                if K_max >= 60:
                    return N
                r, factor = 1e3 * (K_max / 450) ** 2 / (2 * math.pi), 1.0
                if a + r >= a_OL + r_OL:
                    a_OL, r_OL, K_OL = a, r, K_max
                elif retardation == "wheeler":
                    factor = (r / (a_OL + r_OL - a)) ** 1.4
                elif retardation == "willenborg":
                    drop = (K_OL * math.sqrt(1 - (a - a_OL) / r_OL) - K_max) / (2.5 - 1)
                    K_max, K_min = K_max - drop, K_min - drop
                if K_max > 0:
                    a += factor * 1e3 * 1e-10 * ((K_max - K_min) / (1 - K_min / K_max) ** 0.5) ** 3
                N += 1


MODELS = {
    None: {},
    "wheeler": {"m": 1.4, "yield_stress": 450},
    "willenborg": {"R_so": 2.5, "yield_stress": 450},
}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "rows",
    [
        [(100, 10, 700), (170, -20, 1), (80, 40, 300)],
        [(90, 0, 9), (130, 0, 1)],
        [(200, 0, 1), (100, 0, 90_000)],
    ],
)
def test_blocks_agree_with_a_plain_loop(tmp_path, rows, model):
    given = PLATE | {"law": "walker", "constants": WALKER | MODELS[model], "retardation": model}
    expected, block = plain_loop(rows, model), block_file(tmp_path, rows)
    assert kcal.life(**given, spectrum=block, every_cycle=True).cycles == pytest.approx(expected, abs=1)
    # Passing over blocks may move the breaking peak by one block, but no more.
    length = sum(count for *_, count in rows)
    assert kcal.life(**given, spectrum=block).cycles == pytest.approx(expected, abs=length)


def test_a_signal_grows_as_the_root_mean_cube_of_its_counted_ranges(tmp_path):
    signal = np.random.default_rng(2).random(3000)
    cycles = kcal.count(signal, repeat=True, out=tmp_path / "cycles.csv").cycles
    expected = paris_life(50 * np.mean(cycles["range"] ** 3) ** (1 / 3))
    for spectrum in (signal, tmp_path / "cycles.csv"):
        assert kcal.life(**PARIS, spectrum=spectrum, load=50).cycles == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("rows", [[(1, 0, 3), (2, 0, 0.5)], [(3, 0, 2e9), (1, 0, 5e10)]])
def test_lives_of_1e12_cycles_meet_the_closed_form(tmp_path, rows):
    high, _, count = np.transpose(rows)
    life = kcal.life(**PARIS, spectrum=block_file(tmp_path, rows))
    whole, rest = divmod(paris_life(1), high**3 @ count)  # the damage that the last block has to do
    last = np.interp(rest, np.cumsum([0, *(high**3 * count)]), np.cumsum([0, *count]))
    assert life.cycles == pytest.approx(whole * count.sum() + last, rel=1e-5)


def test_an_ellipse_under_a_block_of_like_cycles_is_the_same_as_at_constant_amplitude():
    given = PARIS | {"geometry": "ellipse", "dimensions": {"aspect": 0.3}, "to_size": 3, "load": 300}
    constant, summed = kcal.life(**given), kcal.life(**given, spectrum=[0, 1, 0, 1], every_cycle=True)
    assert (summed.cycles, summed.final_b) == pytest.approx((constant.cycles, constant.final_b), rel=1e-4)


def test_memory_does_not_grow_with_the_life():
    def peak(stress):
        tracemalloc.start()
        assert kcal.life(**PARIS, load=stress, every_cycle=True).cycles == pytest.approx(
            paris_life(stress), abs=4
        )
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(60) < 1.2 * peak(200)  # 4e6 cycles against 1e5


def test_displacement_control_follows_the_compliance_of_saxena_and_hudak():
    """Their separate, inverse fit gives a/W from the load-line compliance."""
    u = 1 / (np.sqrt([30.0, 80.0]) + 1)
    first, last = 50 * np.polyval([-650.677, 464.335, -106.043, 11.242, -4.06319, 1.000196], u)
    given = PARIS | {"geometry": "ct", "from_size": first, "to_size": last, "load": 1e4}
    falling, constant = kcal.life(**given, scale="compliance").history, kcal.life(**given).history
    assert falling[0].K_max == pytest.approx(constant[0].K_max)
    assert falling[-1].K_max / constant[-1].K_max == pytest.approx(30 / 80, rel=0.01)


def test_a_falling_load_arrests_the_crack_where_K_meets_the_threshold():
    constants = {"V0": 1e-6, "n": 2, "K_th": 4, "K_fc": 60}
    for loading in ({"ratio": 0}, {"spectrum": [0, 1, 0, 0.5]}):
        life = kcal.life(
            **PLATE, law="yarema", constants=constants, load=100, scale=lambda a: 1 / a, **loading
        )
        assert (life.stop, life.cycles) == ("arrest", None)
        assert life.final_size == pytest.approx(100**2 * np.pi / 1e3 / 4**2, rel=1e-6)


def test_own_functions_written_for_single_numbers_serve_for_K_law_and_load():
    def K(a, stress):
        return stress * math.sqrt(math.pi * a / 1e3 / math.cos(math.pi * a / 40))

    def law(delta_K, R):
        return math.inf if delta_K > 200 else 1e-11 * delta_K**3 / (1 - R)

    life = kcal.life(geometry=K, law=law, scale=lambda a: math.exp(a / 50), load=100, ratio=0.5, from_size=1)
    assert life.stop == "fracture"
    assert K(life.final_size, 50 * math.exp(life.final_size / 50)) == pytest.approx(200)
    exact = quad(lambda a: 1e-3 / law(K(a, 50 * math.exp(a / 50)), 0.5), 1, life.final_size)[0]
    assert life.cycles == pytest.approx(exact)


def test_a_refit_recovers_the_constants_behind_a_closed_form_record(tmp_path):
    sizes = np.linspace(1, 15, 12)
    blocks = paris_life(100 * 0.5625 ** (1 / 3), last=sizes) / 2
    (tmp_path / "test.csv").write_text(
        "blocks,a [mm]\n" + "\n".join(map("{:.4f},{:.8f}".format, blocks, sizes))
    )
    life = kcal.life(
        geometry="infinite-plate",
        law="paris",
        constants={"C": 1e-13, "n": 2},
        spectrum=[0, 100, 0, 50],
        measured=tmp_path / "test.csv",
        fit="C,n",
    )
    assert dict(life.refit.constants) == pytest.approx({"C": 1e-11, "n": 3}, rel=1e-5, abs=0)
    assert life.block_count == pytest.approx(blocks[-1], abs=3)


def test_the_history_has_the_rate_of_the_law():
    for point in kcal.life(**PARIS, load=100, ratio=0).history:
        assert point.rate == pytest.approx(1e-11 * (100 * math.sqrt(math.pi * point.size / 1e3)) ** 3)


def test_the_larger_of_two_shear_stresses_yields_the_section():
    given = {"material": "65G-ctod", "load": 100, "load_iii": 400, "ratio": -1, "cycles": 0}
    steel = {"constants": {"delta_fc": 1e9}}  # so tough that it yields first
    assert kcal.life(**PLATE, **given, **steel).residual_strength == pytest.approx(490 / 4)


def test_a_K_that_is_not_in_proportion_holds_only_at_its_load():
    body = replace(from_name("penny", {}), fixed_load=100.0)
    assert load_on(body, "0.1GPa") == 100
    with pytest.raises(kcal.InputError, match="only at a load of 100 MPa"):
        load_on(body, 101)


def test_a_refit_that_breaks_the_measured_crack_is_refused(tmp_path):
    rows = "".join(f"{paris_life(100, last=a):.0f},{a}\n" for a in (1, 2, 4, 8, 16))
    (tmp_path / "a.csv").write_text(f"cycles,a\n{rows}")
    weak = {"constants": {"C": 1e-11, "n": 3, "K_fc": 20}}  # K is 22.4 at 16 mm
    with pytest.raises(kcal.InputError, match="stops or breaks"):
        kcal.life(**PARIS | weak, load=100, ratio=0, measured=tmp_path / "a.csv", fit="C")


def test_a_summed_life_ends_within_its_last_cycle():
    life = kcal.life(**PLATE, law=lambda delta_K, R: 1e-3, load=1, ratio=0, to_size=3.25, every_cycle=True)
    assert life.cycles == pytest.approx(2.25)  # at 1 mm a cycle


def test_a_tabulated_scale_follows_the_size():
    scale = {"a": [0, 20], "scale": [1.2, 0.8]}
    expected = quad(lambda a: 1e8 / ((120 - 2 * a) * np.sqrt(np.pi * a / 1e3)) ** 3, 1, 20)[0]
    assert kcal.life(**PARIS, load=100, ratio=0, scale=scale).cycles == pytest.approx(expected)


def test_shear_drives_a_crack_by_the_whole_range_whichever_way_it_peaks():
    for high, low in ((30, -100), (100, -30), (-20, -150)):
        block = {"max": [high], "min": [low], "count": [1]}
        assert kcal.life(**PARIS, mode="II", load=1, spectrum=block).cycles == pytest.approx(paris_life(130))
