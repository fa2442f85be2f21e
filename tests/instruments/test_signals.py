"""Signals in a calibration, and records of them reduced back to the law that made them."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval
from pytest import approx
from scipy.integrate import cumulative_simpson

import kcal

pytestmark = pytest.mark.filterwarnings("ignore::kcal.KcalWarning")
INSTRUMENTS = """[potential]
leads = ["top"]
probes = [[0, 5], [0, -5]]
[gauges]
mouth = { kind = "opening", at = [0, 0] }
turning = { kind = "strain", at = [18, 9], to = [18, 11] }
"""
TEST = {"load": 6000, "ratio": 0.1}


def johnson(a):
    """V B/(ρ I) of the user's plate, which is half of Johnson's strip."""
    return 4 / np.pi * np.arccosh(np.cosh(np.pi * 5 / 80) / np.cos(np.pi * a / 80))


def K_edge(a):
    """The handbook's table for an edge crack, at 6 kN."""
    Y = np.polyfit(np.arange(1, 7) / 10, np.log([1.1892, 1.3673, 1.6599, 2.1114, 2.8246, 4.0331]), 4)
    return np.exp(np.polyval(Y, a / 40)) * 6000 / 160 * np.sqrt(np.pi * a / 1e3)


def grown(K, first, last):
    """Sizes and their cycles under V = 1e-11 ΔK³ at R = 0.1, by Simpson's rule."""
    a = np.linspace(first, last, 61)
    return a, cumulative_simpson(1e-3 / (1e-11 * (0.9 * K(a)) ** 3), x=a, initial=0)


SIZES, CYCLES = grown(K_edge, 9, 23)
RECORD = {"N": CYCLES, "voltage [µV]": 317 * johnson(SIZES)}


def assert_is_the_law(found, rel=0.01):
    assert found.paris.n == approx(3, abs=0.015)
    assert found.points.rate == approx(1e-11 * found.points.delta_K**3, rel=rel)


@pytest.fixture(scope="module")
def plate(own_plate):
    return kcal.calibrate(own_plate(INSTRUMENTS, mirror=True), jobs=1)


@pytest.fixture(scope="module")
def compact():
    return kcal.calibrate("ct", lam="0.3:0.7:0.1", model="plane-stress", density=0.75, jobs=1)


@pytest.mark.slow
def test_a_voltage_record_of_an_own_design_reduces_back_to_its_law(cli, own_plate):
    """Neither the voltage nor the K that made the record comes from kcal."""
    np.savetxt("test.csv", np.transpose([*RECORD.values()]), delimiter=",", header="N,PD [uV]", comments="")
    design = own_plate(INSTRUMENTS, mirror=True)
    test = ("test.csv", "--specimen", design, "--load", "6kN", "--ratio", 0.1)
    cli("reduce", *test).refused("voltage", "--reference")
    found = cli("reduce", *test, "--reference", 9, "--final-size", 23, "--json").json
    assert (found["paris"]["C"], found["paris"]["n"]) == (approx(1e-11, rel=0.02), approx(3, abs=0.01))
    assert found["sizing"][0]["gain"] == approx(317e-6, rel=1e-3)
    assert found["sizing"][0]["correction"] == approx(0, abs=0.01)


def test_the_fit_its_slope_and_its_inverse_are_johnsons_between_the_points(plate):
    a = np.linspace(8.3, 23.7, 9)
    assert plate.signal("potential", a / 40) == approx(johnson(a), rel=5e-4)
    slope = (johnson(a + 1e-4) - johnson(a - 1e-4)) / 2e-4
    assert plate.sensitivity("potential", a / 40) == approx(slope, rel=5e-3)
    assert 40 * plate.lam_from_signal("potential", johnson(a)) == approx(a, abs=0.01)
    (inverse,) = plate.signals["potential"].inverses
    x = eval(inverse.variable, {"log": np.log, "s": johnson(a)})
    assert 40 * eval(inverse.formula, {"x": x}) == approx(a, abs=0.015)


def test_a_signal_that_turns_gives_no_length(plate):
    """A gauge beside the crack's path is strained more as the tip nears, and unloaded once it has passed."""
    assert not plate.signals["turning"].inverses
    assert sum("'turning' is not monotonic" in warning for warning in plate.warnings) == 1
    with pytest.raises(kcal.InputError, match="not monotonic"):
        kcal.reduce({"N": CYCLES, "strain": SIZES}, calibration=plate, reference=9, **TEST)


def test_the_final_size_stretches_the_growth(plate):
    found = kcal.reduce(RECORD, calibration=plate, reference=9, final_size=23.7, **TEST)
    middles = (SIZES[1:] + SIZES[:-1]) / 2
    assert found.points.size == approx(9 + 1.05 * (middles - 9), abs=0.01)
    far = kcal.reduce(RECORD, calibration=plate, reference=9, final_size=20, **TEST)
    assert any("changes the growth" in warning for warning in far.warnings)


def test_the_reference_may_be_before_the_record_and_each_specimen_has_its_gain(plate):
    later = {"N": CYCLES[10:], "V/V0": johnson(SIZES[10:]) / johnson(9)}
    assert_is_the_law(kcal.reduce(later, calibration=plate, reference=9, reference_reading=1, **TEST))
    both = kcal.reduce([RECORD, later], calibration=plate, reference=[9, SIZES[10]], **TEST)
    assert [s.gain for s in both.sizing] == approx([317e-6, 1 / johnson(9)], rel=1e-3)


DRIFT = np.linspace(1, 1.05, len(SIZES))


@pytest.mark.parametrize(
    "columns",
    [
        {"Voltage (uV)": DRIFT, "Current (A)": 10 * DRIFT},
        {"U [mV]": DRIFT, "I [mA]": 900 * DRIFT},
        {"Spannung [µV]": DRIFT, "Strom [A]": 10 * DRIFT},
        {"PD (uV)": DRIFT, "PD ref (uV)": 250 * DRIFT, "T [°C]": 400 * DRIFT},
        {"V [mV]": DRIFT**2, "Vref": DRIFT**2, "I": 10 * DRIFT},
        {"V [mV]": 1, "I [A]": np.full(len(SIZES), np.nan)},
        {"V/Vref": 1, "Vref [mV]": DRIFT, "I [A]": DRIFT},
        {"V/I [µΩ]": 1, "I [A]": DRIFT},
        {"V [V]": 1, "V0 [V]": johnson(9) + 0 * DRIFT},
    ],
)
def test_a_voltage_is_divided_by_its_current_or_its_reference(plate, columns):
    voltage = next(iter(columns))
    record = {"N": CYCLES, **columns, voltage: columns[voltage] * johnson(SIZES)}
    found = kcal.reduce(record, calibration=plate, reference=9, **TEST)
    assert_is_the_law(found)
    assert " states " not in "".join(found.warnings)


def test_a_temperature_that_moves_is_warned_of(plate):
    for change, warns in ((25, True), (0.5, False)):
        record = RECORD | {"T [°C]": 20 + np.linspace(0, change, len(SIZES))}
        found = kcal.reduce(record, calibration=plate, reference=9, **TEST)
        assert ("change of temperature" in "".join(found.warnings)) == warns


def test_a_noted_first_voltage_is_the_reference(plate, tmp_path):
    rows = "\n".join(map("{},{}".format, CYCLES[10:], 317 * johnson(SIZES[10:])))
    file, V0 = tmp_path / "a.csv", f"V0 = {317 * johnson(9):.3f} uV"
    file.write_text(f"{V0} at a0 = 9 mm\nN,V [uV]\n{rows}")
    assert_is_the_law(kcal.reduce(file, calibration=plate, **TEST))
    file.write_text(f"{V0}\nN,V [uV]\n{rows}")
    assert "--reference-reading" in "".join(
        kcal.reduce(file, calibration=plate, reference=9, **TEST).warnings
    )


def test_an_opening_under_a_falling_load(plate):
    """Tada's mouth opening, itself good to 1 %."""
    load, lam = np.linspace(6000, 5000, 61), SIZES / 40
    shape = (1.46 + 3.42 * (1 - np.cos(np.pi * lam / 2))) / np.cos(np.pi * lam / 2) ** 2
    record = {"N": CYCLES, "Pmax [N]": load, "CMOD [mm]": 4 * load / 160 * SIZES / 210e3 * shape}
    found = kcal.reduce(record, calibration=plate, signal="mouth", ratio=0.1)
    assert found.points.size == approx((SIZES[1:] + SIZES[:-1]) / 2, abs=0.15)


def test_back_face_strain_in_microstrain_of_either_sign(compact):
    """Newman, Yamada and James's strain, and the standard's K."""

    def K(a):
        series = polyval(a / 50, (0.886, 4.64, -13.32, 14.72, -5.6))
        return 6000e-6 / (0.0125 * 0.05**0.5) * (2 + a / 50) * series / (1 - a / 50) ** 1.5

    a, N = grown(K, 17, 33)
    strain = polyval(a / 50, (1.41, -1.462, 20.45, -26.83, 11.45)) / (1 - a / 50) ** 2 * 6000 / (70e3 * 625)
    for sign in (1, -1):
        record = {"cycles": N, "back-face strain [µε]": sign * 1e6 * strain}
        found = kcal.reduce(record, calibration=compact, reference=17, **TEST)
        assert found.sizing[0].last == approx(33, abs=0.05) and found.paris.n == approx(3, abs=0.03)
        assert found.sizing[0].gain == approx(-3 * sign, rel=1e-2)  # aluminium, on a calibration in steel


@pytest.mark.parametrize(
    ("record", "given", "words"),
    [
        (RECORD, {"reference": 5}, "the reference 5 mm is outside"),
        (RECORD, {"reference": [9, 10]}, "2 sizes"),
        (RECORD, {"reference": 9, "signal": "potentail"}, "did you mean 'potential'"),
        (RECORD, {"reference": 9, "signal": "mouth"}, "no column known to be the opening"),
        (RECORD, {"reference": 9, "final_size": 8}, "not above the first"),
        (RECORD, {"reference": 12, "final_size": 30}, "nothing to correct"),
        (RECORD, {"reference_reading": 1}, "give the size"),
        (RECORD | {"strain": SIZES}, {"reference": 9}, "voltage and strain"),
        ({"N": CYCLES, "a": SIZES}, {"reference": 9}, "for sizes drop"),
        ({"N": CYCLES, "U [mV]": johnson(SIZES) - johnson(9)}, {"reference": 9}, "not its change"),
        ({"N": CYCLES, "U [mV]": johnson(SIZES[::-1])}, {"reference": 23}, "shrinks"),
    ],
)
def test_a_record_that_gives_no_sizes_is_refused(plate, record, given, words):
    with pytest.raises(kcal.InputError, match=words):
        kcal.reduce(record, calibration=plate, **given, **TEST)


def test_a_specimen_without_probes_takes_no_voltage():
    with pytest.raises(kcal.InputError, match=r"add \[potential\]"):
        kcal.reduce(RECORD, specimen="sent", reference=9, **TEST)


def test_the_file_keeps_the_signals_and_notices_an_edit(plate, tmp_path):
    path, tables = tmp_path / "calibration.json", plate.to_dict()
    path.write_text(json.dumps(tables))
    assert kcal.load_calibration(path).signals == plate.signals
    tables["signals"]["mouth"]["fit"]["formula"] += " + 1e-6"
    path.write_text(json.dumps(tables))
    with pytest.raises(kcal.InputError, match="'mouth' does not pass"):
        kcal.load_calibration(path)


def test_the_exports_and_the_report_carry_the_signals(plate, tmp_path):
    module = runpy.run_path(kcal.export(plate, out=tmp_path / "k.py").file)
    assert module["signal"]("potential", 0.45) == approx(johnson(18), rel=5e-4)
    assert module["sensitivity"]("mouth", 0.45) == approx(plate.sensitivity("mouth", 0.45), rel=1e-6)
    assert module["lam_from_signal"]("potential", johnson(18)) == approx(0.45, abs=2e-4)
    for name, reading in (("turning", 0.0), ("potential", 9.0)):
        with pytest.raises(ValueError, match=r"monotonic|outside"):
            module["lam_from_signal"](name, reading)
    assert r"s_\text{potential}" in kcal.export(plate, format="latex").text
    page = Path(kcal.export(plate, out=tmp_path / "r.html").file).read_text("utf-8")
    assert f"{plate.sensitivity('potential', 0.4):.4g}" in page and "not monotonic" in page


def test_the_spreadsheets_cells_give_the_signal_and_the_size(plate):
    headings, cells = (
        line.split("\t") for line in kcal.export(plate, format="spreadsheet").text.splitlines()
    )
    names = {"IF": lambda ok, yes, no: yes if ok else no, "AND": lambda *all_of: all(all_of), "LN": np.log}
    names |= {"ISNUMBER": np.isfinite, "NA": lambda: np.nan, "COUNT": lambda x: 1, "SQRT": np.sqrt}
    names |= {"C2": 0.0, "D2": 0.45, "E2": 1.0, "I2": johnson(18)}

    def value(heading):
        formula = cells[headings.index(heading)][1:].replace("^", "**")
        return eval(formula.replace("C2=", "C2==").replace(")=1", ")==1"), names)

    assert value("potential, V B/(ρ I)") == approx(johnson(18), rel=5e-4)
    assert value("potential per mm") == approx(plate.sensitivity("potential", 0.45), rel=1e-6)
    assert value("a from potential, mm") == approx(18, abs=0.015)
