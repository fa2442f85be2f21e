"""What the tables of a life state beside their numbers. Paris's life goes with the inverse cube of ΔS."""

import pytest
from pytest import approx

import kcal

pytestmark = pytest.mark.filterwarnings("ignore::kcal.KcalWarning")
SIZES = {"from_size": 2, "to_size": 10}
PARIS = {"law": "paris", "constants": {"C": 1e-11, "n": 3}, **SIZES}
PLATE = {"geometry": "infinite-plate", **PARIS}


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "table.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return tmp_path / "table.csv"

    return write


def doubts(found):
    return "".join(warning for warning in found.warnings if " states " in warning)


@pytest.mark.parametrize(
    ("text", "load"),
    [
        ("Scale factor: 2.5 / Stress [MPa] / 0 / 40", 2.5),
        ("Max stress: 100 MPa / level / 0 / 0.5", None),
        ("Max stress: 100 MPa / 0 / 0.5", None),
        ("Reference stress = 200 MPa / level / 0 / 0.5", None),
        ("R = 0.5 / Smax [MPa],count / 200,10", None),
        ("Mean stress: 0.1 GPa / Sa [MPa],count / 50,10", None),
        ("Stress range: 100 MPa, R = 0 / level / 0 / 1", 100),
    ],
)
def test_a_spectrum_with_its_notes_is_a_range_of_100_MPa(table, text, load):
    found = kcal.life(spectrum=table(text), load=load, **PLATE)
    assert found.cycles == approx(kcal.life(load=100, ratio=0, **PLATE).cycles, rel=1e-4)
    assert not doubts(found)


@pytest.mark.parametrize(
    ("text", "load"),
    [
        ("Scale factor: 2.5 / Stress [MPa] / 0 / 100", None),
        ("Stress [MPa] / 0 / 100 / Multiplier: 2.5", 2),
        ("Max stress: 200 MPa / level / 0 / 1 / 0 / 0.5", 400),
        ("R = 0.5 / max,min,count / 1,0,5", 100),
    ],
)
def test_a_note_that_the_spectrum_does_not_bear_out_is_warned_of(table, text, load):
    assert doubts(kcal.life(spectrum=table(text), load=load, **PLATE))


def test_count_warns_of_a_factor(table):
    assert "Skalierungsfaktor" in doubts(kcal.count(table("Skalierungsfaktor: 2.5 / F / 0 / 100 / 20")))


def test_a_table_of_rates_takes_its_noted_R(table):
    rates = table("Stress ratio: 0.5 / ΔK,da/dN [m/cycle] / 1,1e-11 / 100,1e-5")
    assert kcal.life(geometry="infinite-plate", rates=rates, load=200, ratio=0.5, **SIZES).constants["R"] == (
        0.5,
    )


def test_the_width_of_a_table_of_Y_is_checked(table):
    case = {"y_table": table("Width: 50 mm / a/W,Y / 0,1.12 / 0.5,2.8"), "load": 100, "ratio": 0, **PARIS}
    assert not doubts(kcal.life(dimensions={"length": 50}, **case))
    assert doubts(kcal.life(dimensions={"length": 25}, **case))


def test_a_measured_record_is_checked_against_the_case(table):
    measured = table("Thickness: 10 mm / Pmax = 9 kN / N,a / 0,15 / 30000,16 / 56000,17")
    case = {
        "geometry": "ct",
        "measured": measured,
        "fit": "C",
        "law": "paris",
        "constants": PARIS["constants"],
    }
    said = doubts(kcal.life(load=8000, ratio=0.1, **case))
    assert "B = 12.5 mm" in said
    assert "8000 N" in said
    assert not doubts(kcal.life(load=9000, ratio=0.1, dimensions={"B": 10}, **case))


def test_pascals_with_no_unit_are_asked_about(table):
    signal = table("stress / 0 / 1e8")
    with pytest.raises(kcal.InputError, match="--unit load=UNIT"):
        kcal.life(spectrum=signal, **PLATE)
    in_pascals = kcal.life(spectrum=signal, table=kcal.TableOptions(units={"load": "Pa"}), **PLATE)
    assert in_pascals.cycles == approx(kcal.life(spectrum=signal, load=1e-6, **PLATE).cycles)
    with pytest.raises(kcal.InputError, match="--unit stress=UNIT"):
        kcal.solve("mt", lam=0.3, residual=table("X  S:S22 / 0  1.2e8 / 30  -2e7"))
