"""Sizes from the compliance of a C(T). The records follow the formulas of ASTM E647 and E1820."""

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval
from pytest import approx
from scipy.optimize import brentq

import kcal

pytestmark = pytest.mark.filterwarnings("ignore::kcal.KcalWarning")
TEST = {"load": 8000, "ratio": 0.1}
LAM = np.linspace(0.3, 0.6, 16)
# a/W in u = 1/(√(E B_e v/P) + 1)
STANDARD = {
    "mouth": [1.0010, -4.6695, 18.460, -236.82, 1214.9, -2143.6],
    "load_line": [1.0002, -4.0632, 11.242, -106.04, 464.33, -650.68],
}


@pytest.fixture
def record(K, cycles_to):
    """Cycles under V = C ΔK³, and the compliance in mm/N at a place. K scales alike at every size."""

    def make(place, heading, E=210e3, B=12.5, Bn=None):
        u = np.array([brentq(lambda u, x=x: polyval(u, STANDARD[place]) - x, 0.02, 0.25) for x in LAM])
        N = cycles_to(50 * LAM, lambda a: 1e-11 * (0.9 * K["ct"](a, 8000)) ** 3)
        return {"N": N, heading: (1 / u - 1) ** 2 / (E * (B - (B - (Bn or B)) ** 2 / B))}

    return make


@pytest.fixture(scope="module")
def stored():
    """In plane strain, which is the default of `ct`."""
    return kcal.calibrate("ct", lam="0.25:0.65:0.1", jobs=1)


def assert_sizes(found, W=50):
    assert found.points.size / W == approx((LAM[1:] + LAM[:-1]) / 2, abs=0.004)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "heading", "other"),
    [
        ("mouth", "CMOD compliance [mm/N]", {}),
        ("mouth", "CMOD compliance [mm/N]", {"E": 70e3, "B": 20, "Bn": 16}),
        ("load_line", "compliance [mm/N]", {"E": 70e3, "B": 20, "Bn": 16}),
    ],
)
def test_the_standards_record_gives_its_sizes_and_exponent(record, place, heading, other):
    W = 40 if other else 50
    found = kcal.reduce(record(place, heading, **other), specimen="ct", dimensions={"W": W, **other}, **TEST)
    assert_sizes(found, W)
    assert found.paris.n == approx(3, abs=0.03)
    assert "ASTM" in found.K_from


@pytest.mark.slow
def test_a_noted_modulus_and_place_are_taken(record, save):
    file = save(record("mouth", "COD compliance", E=70e3))
    file.write_text(f"Young's modulus: 70 GPa\nClip gauge on the front face\n{file.read_text()}")
    assert_sizes(kcal.reduce(file, specimen="ct", **TEST))


@pytest.mark.slow
def test_the_model_can_be_chosen(cli, record, save):
    """Plane strain is 9 % stiffer, and d ln C/dλ is about 4.7, so its cracks are 0.02 W longer."""
    test = (save(record("load_line", "LLD/P")), "--specimen", "ct", "--load", 8000, "--ratio", 0.1)
    found = cli("reduce", *test, "--model", "plane-strain", "--json").json
    assert found["sizing"][0]["first"] / 50 == approx(0.32, abs=0.003)
    cli("reduce", *test, "--model", "3d", "--using", "formula").refused("--model")


@pytest.mark.parametrize(
    ("place", "heading"),
    [
        ("mouth", "CMOD/P [mm/N]"),
        ("mouth", "Front face compliance"),
        ("mouth", "CMOD [mm/N]"),
        ("load_line", "C_LL"),
        ("load_line", "Nachgiebigkeit Lastlinie"),
    ],
)
def test_a_calibration_in_plane_strain_gives_the_real_sizes_and_says_how(record, stored, place, heading):
    found = kcal.reduce(record(place, heading), calibration=stored, **TEST)
    assert_sizes(found)
    assert "divided by 1 − ν²" in " ".join(found.warnings)


@pytest.mark.parametrize("heading", ["COD compliance", "clip gauge compliance", "COD/P"])
def test_a_gauge_of_no_stated_place_is_asked_about(record, stored, heading):
    with pytest.raises(kcal.InputError, match="--signal mouth"):
        kcal.reduce(record("mouth", heading), calibration=stored, **TEST)
    assert_sizes(kcal.reduce(record("mouth", heading), calibration=stored, signal="mouth", **TEST))


def test_a_place_that_is_assumed_or_overruled_is_warned_of(record, stored):
    assumed = kcal.reduce(record("load_line", "compliance"), calibration=stored, **TEST)
    assert "taken on the load line" in " ".join(assumed.warnings)
    overruled = kcal.reduce(record("load_line", "CMOD/P"), calibration=stored, signal="load_line", **TEST)
    assert "read at the mouth" in " ".join(overruled.warnings)
    with pytest.raises(kcal.InputError, match="drop --model"):
        kcal.reduce(record("mouth", "CMOD/P"), calibration=stored, model="3d", **TEST)
