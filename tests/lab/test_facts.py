"""What a file states beside its readings is used or checked.

The record follows V = 1e-11 ΔK³ on the default C(T) at 8 kN and R = 0.1. K goes with ΔP/√(B B_N W), so the
same readings on another specimen or under another load give C times the cube of the inverse of that.
"""

import numpy as np
import openpyxl
import pytest
from pytest import approx

import kcal

pytestmark = pytest.mark.filterwarnings("ignore::kcal.KcalWarning")
TEST = {"specimen": "ct", "load": 8000, "ratio": 0.1}
THIN, GROOVED, RANGE = 0.8**3, 0.8**1.5, 0.9**3


@pytest.fixture
def noted(compact, tmp_path):
    """The record as a file, with text above and below it, and with columns that do not change."""

    def write(above="", below="", header="N,a", more="", name="record.csv"):
        separator = ";" if ";" in header else ","
        rows = [f"{N:.0f}{separator}{a}{more}" for N, a in zip(*(c[::4] for c in compact), strict=True)]
        (tmp_path / name).write_text("\n".join([above, header, *rows, below]), encoding="utf-8")
        return tmp_path / name

    return write


def factor(found):
    """C over 1e-11, in the middle of the points."""
    return np.median(found.points.rate / found.points.delta_K**3) / 1e-11


def doubts(found):
    return [warning for warning in found.warnings if " states " in warning]


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("B = 12.5 mm\nBn = 10 mm\nW = 50 mm", GROOVED),
        ("B_N = 1 cm", GROOVED),
        ("Net thickness,10,mm", GROOVED),
        ("Nettodicke [mm];10", GROOVED),
        ("Thickness: 10 mm", THIN),
        ("# a C(T) with W = 50 and B = 0.01 m", THIN),
        ("Specimen A, B = 10 mm", THIN),
        ("Товщина зразка, мм;10", THIN),
        ("Épaisseur : 10,0 mm", THIN),
        ("Толщина образца t = 10 мм", THIN),
        ("Notched specimen (B = 10 mm)", THIN),
        ("Notes\nThickness is 10 mm\nOperator: 7", THIN),
        ("Total width: 62.5 mm\nHeight: 60 mm", 1),
        ("10,Thickness [mm]", THIN),
        ("Plate thickness = 10 ± 0.05 mm", THIN),
        ("B x W = 10 x 50 mm", THIN),
        ("W,B\nmm,mm\n50,10\n", THIN),
        ("Thickness 1: 9.95 mm\nThickness 2: 10.05 mm", THIN),
        ("Notch width: 3 mm\nPrecrack: Pmax = 10 kN, R = 0.3\nLoad cell range: 100 kN\nf = 10 Hz", 1),
        ("Gauge length: 12 mm\nYield stress: 350 MPa\nBatch B 12\nE = 70", 1),
    ],
)
@pytest.mark.parametrize("place", ["above", "below"])
def test_a_noted_dimension_is_taken(noted, note, expected, place):
    if place == "below" and (
        expected == 1 or "\n50" in note or note[0] == "1"
    ):  # these would pass for damaged rows
        note = "# " + note.replace("mm,mm\n", "").replace("\n", "\n# ")
    found = kcal.reduce(noted(**{place: note}), **TEST)
    assert factor(found) == approx(expected, rel=0.005)
    assert not doubts(found)


@pytest.mark.parametrize(
    ("header", "more"),
    [("N,a,B (mm),W (mm)", ",10,50"), ("N;a;Dicke [cm]", ";1"), ("N,a [mm] (B = 10 mm)", "")],
)
def test_a_dimension_in_a_column_or_a_heading_is_taken_and_reported(noted, header, more):
    found = kcal.reduce(noted(header=header, more=more), **TEST)
    assert factor(found) == approx(THIN, rel=0.005)
    assert found.dimensions["B"] == approx(10)
    assert "it also gave" in str(found.sources[0])


def test_notes_beside_a_sheets_table_are_taken(compact, tmp_path):
    book = openpyxl.Workbook()
    for row in [("N", "a"), *zip(*compact, strict=True)]:
        book.active.append(row)
    book.active["D3"], book.active["E3"], book.active["F3"] = "Thickness", 10, "mm"
    book.save(tmp_path / "a.xlsx")
    assert factor(kcal.reduce(tmp_path / "a.xlsx", **TEST)) == approx(THIN, rel=0.005)


def test_each_specimen_has_its_own_dimensions(compact, noted, save):
    """The second is 0.8 times as large in its plane, and half as thick: it has the same K at 0.5 √0.8 P."""
    N, a = compact
    small = {"N": 0.8 * N, "a": 0.8 * a, "P": 4000 * 0.8**0.5, "W": 40, "Thickness": 6.25}
    large = {"N": N, "a": a, "P": 8000, "W": 50, "Thickness": 12.5}
    both = {key: np.r_[large[key] + 0 * N, small[key] + 0 * N] for key in large}
    one_file = save({"specimen": np.repeat(["A", "B"], len(N)), **both}, "both.csv")
    for files in ([save(large, "1.csv"), save(small, "2.csv")], one_file):
        found = kcal.reduce(files, specimen="ct", ratio=0.1, strength=900)
        assert found.points.rate == approx(1e-11 * found.points.delta_K**3, rel=0.002)
        assert [life.predicted / life.measured for life in found.closing.specimens] == approx(
            [1, 1], abs=0.005
        )
        assert "W" not in found.dimensions
    side_by_side = save({"a": a, "N1": N, "N2": 0.8**3 * N})
    side_by_side.write_text(f"Thickness [mm];12.5;10\n\n{side_by_side.read_text()}")
    found = kcal.reduce(side_by_side, **TEST)
    assert found.points.rate == approx(1e-11 * found.points.delta_K**3, rel=0.002)


@pytest.mark.parametrize(
    ("note", "given"),
    [
        ("Load range: 8 kN\nR = 0.1", {}),
        ("ΔP = 8 kN", {"ratio": 0.1}),
        ("Load amplitude: 4 kN, stress ratio: 0.5", {}),
        ("Pmax = 9 kN, Pmin = 1000 N", {}),
        ("Mittellast;5;kN\nLastamplitude;4;kN", {}),
        ("Load: 1 to 9 kN", {}),
        ("Размах нагрузки: 8 кН", {"load": 9000}),
        ("R = 0.2", {"load": 10000}),
    ],
)
def test_a_noted_cycle_serves_where_the_options_give_none(noted, note, given):
    found = kcal.reduce(noted(note), specimen="ct", **given)
    assert factor(found) == approx(RANGE, rel=0.005)
    assert not doubts(found)


@pytest.mark.parametrize(
    ("note", "given", "words"),
    [
        ("Load range: 8 kN\nR = 0.1", {}, "range of 7200 N was taken"),
        ("Pmax = 10 kN, R = 0.1", {}, "8000 N was taken"),
        ("Load: 9 kN", {}, "8000 N was taken"),
        ("Lastverhältnis;0,5", {}, "R = 0.1 was taken"),
        ("# tested at R = -1", {}, "R = 0.1 was taken"),
        ("Multiplier: 2", {}, "factor of 1 was taken"),
        ("B = 10 mm", {"dimensions": {"B": 12.5}}, "B = 12.5 mm was taken"),
        ("Core thickness: 10 mm", {}, "--set B="),
        ("Thickness: 10 furlongs", {}, "--set B="),
        ("Side grooves: 20 %", {}, "--set NAME="),
    ],
)
def test_what_contradicts_the_options_or_is_not_clear_is_warned_of(noted, note, given, words):
    found = kcal.reduce(noted(note), **TEST, **given)
    assert factor(found) == approx(1, rel=0.005)
    assert words in "".join(doubts(found))
    assert words in "".join(found.material.notes)


@pytest.mark.parametrize(
    ("note", "words"), [("B = 10 mm\nB = 12 mm", "differ"), ("W = 2", "unit"), ("Bn = 20 mm", "exceeds")]
)
def test_a_dimension_in_doubt_is_asked_for(noted, note, words):
    with pytest.raises(kcal.InputError, match=words):
        kcal.reduce(noted(note), **TEST)
    kcal.reduce(noted(note), **TEST, dimensions={"W": 50, "B": 12.5, "Bn": 12.5})


def test_a_dimension_that_only_some_files_state_is_warned_of(noted):
    found = kcal.reduce([noted("B = 10 mm"), noted(name="other.csv")], **TEST)
    assert "only some of the tests state B" in "".join(found.warnings)


def test_a_third_measure_of_the_load_is_checked(noted):
    header = "N,a,Pmax [kN],Pmin [kN],ΔP [kN]"
    assert not doubts(kcal.reduce(noted(header=header, more=",8,0.8,7.2"), specimen="ct"))
    assert doubts(kcal.reduce(noted(header=header, more=",8,0.8,8"), specimen="ct"))


def test_a_note_among_the_rows_is_only_checked(noted):
    file = noted()
    lines = file.read_text().split("\n")
    file.write_text("\n".join([*lines[:9], "# from here Pmax = 9 kN", *lines[9:]]))
    assert "Pmax = 9 kN" in "".join(doubts(kcal.reduce(file, **TEST)))
    with pytest.raises(kcal.InputError, match="--load"):
        kcal.reduce(file, specimen="ct", ratio=0.1)


def test_a_stress_is_checked_where_the_specimen_has_a_nominal_one(noted):
    test = {"specimen": "mt", "dimensions": {"W": 100, "B": 2}, "ratio": 0}
    assert not doubts(kcal.reduce(noted("Stress range: 40 MPa"), load=8000, **test))
    assert doubts(kcal.reduce(noted("Stress range: 40 MPa"), load=9000, **test))


def test_relative_lengths_and_french(compact):
    N, a = compact
    for record in ({"N": N, "a/W": a / 50}, {"Nombre de cycles": N, "Longueur de fissure (mm)": a}):
        assert factor(kcal.reduce(record, **TEST)) == approx(1, rel=0.005)
    for heading, length in (("2a/W", 40), ("λ", 40), ("a/W", 80)):
        found = kcal.reduce({"N": N, heading: a / length}, **TEST | {"specimen": "mt"}, dimensions={"W": 80})
        assert found.points.size == approx((a[1:] + a[:-1]) / 2)


@pytest.fixture
def points(tmp_path):
    def write(note, heading="ΔK"):
        rows = "".join(f"\n{K},{1e-11 * K**3}" for K in (10, 15, 20, 30, 40))
        (tmp_path / "points.csv").write_text(f"{note}\n{heading},da/dN [m/cycle]{rows}", encoding="utf-8")
        return tmp_path / "points.csv"

    return write


def test_tabulated_rates_take_their_R_temperature_and_friction(points):
    for note in ("Material: 2024-T3\nR = 0.5", "Pmax = 8 kN\nPmin = 4 kN"):
        assert kcal.reduce(points(note)).points.ratio == approx(0.5)
        assert "R = 0.1 was taken" in "".join(doubts(kcal.reduce(points(note), ratio=0.1)))
    hot = {"ratio": 0.1, "law": "thermal", "strength": 500}
    assert kcal.reduce(points("Temperature: 873.15 K"), **hot).law.constants["T"] == approx((600,))
    assert doubts(kcal.reduce(points("T = 600 °C"), constants={"T": 500}, **hot))
    assert kcal.reduce(points("μ = 0.7"), ratio=-1, mode="II").friction == 0.7


@pytest.mark.parametrize(("heading", "C"), [("ΔK/2", 1e-11 / 8), ("ΔK [MPa(m)^0.5]", 1e-11)])
def test_other_ways_to_head_the_range(points, heading, C):
    assert kcal.reduce(points("", heading), ratio=0.1).paris.C / C == approx(1)


def test_a_noted_friction_goes_before_the_materials(noted, compact):
    N, a = compact
    file, test = noted(), {"specimen": "ibeam", "using": "formula", "ratio": -1}
    file.write_text("Friction coefficient: 0.5\nN,l\n" + "\n".join(map("{},{}".format, N, a + 20)))
    assert kcal.reduce(file, load=1000, material="65G-500", **test).friction == 0.5
    assert doubts(kcal.reduce(file, load=1000, friction=0.7, **test))


def test_fracture_tests_have_each_their_thickness(K):
    tests = {"a": [25, 25, 20], "Pc [kN]": [20, 16, 20], "B": [12.5, 10, 10]}
    found = kcal.experiment(tests, specimen="ct", toughness=K["ct"](25, 20000))
    expected = [0, 0, 0.8 * K["ct"](25, 1) / K["ct"](20, 1) - 1]
    assert [point.deviation for point in found.points] == approx(expected, abs=1e-6)


def test_a_factor_on_sliding_forces_is_warned_of(tmp_path):
    (tmp_path / "f.csv").write_text("Scale factor: 2\npressing,sliding\n200,140\n600,430")
    assert doubts(kcal.friction(tmp_path / "f.csv"))
