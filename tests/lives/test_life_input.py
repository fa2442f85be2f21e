"""What a user meets: the stops, the warnings, the refusals, and the files read and written."""

import csv
import dataclasses
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import kcal
from kcal.material.file import read_material, write_material
from kcal.material.steels import MATERIALS

LAW = "--law paris --constant C=1e-11 --constant n=3"
PARIS = f"--geometry infinite-plate {LAW}"
LIMITED = f"{PARIS} --constant K_th=5 --constant K_fc=60"
STEEL = "--geometry ibeam-published --material 65G-600 --ratio -1"
CTOD = "--geometry infinite-plate --material 65G-ctod --ratio -1"
HOT = "--geometry infinite-plate --material 25Kh1M1F --load 100 --from 1 --to 2"
OVERLOADS = "--retardation willenborg --constant yield_stress=500"
RUN = "--load 100 --from 1 --to 2"
EXACT = 2 * (1e-3**-0.5 - 2e-3**-0.5) / (1e-11 * (100 * np.pi**0.5) ** 3)  # the Paris life of RUN at R = 0

FILES = {
    "flat.txt": "1\n1\n1\n",
    "ramp.txt": "0\n0.5\n1\n",
    "pressed.txt": "-1\n-0.1\n-2\n",
    "upside.csv": "max,min,count\n1,0,5\n0.2,0.8,5\n",
    "kilonewtons.csv": "load [kN]\n0\n1\n",
    "y.csv": "a [in],Y\n0,2\n0.05,2\n0.1,2\n",
    "lam.csv": "a/W,Y\n0,2\n0.5,2\n",
    "unsorted.csv": "a,Y\n1,1.1\n3,1.2\n2,1.3\n",
    "points.csv": "lam,friction,Y\n0.4,0,2.7\n0.5,0,3.3\n",
    "rates.txt": "# ΔK under each R\n\t0.5\t0.0\n1e-11\t0.5\t1\n1e-8\t5\t10\n",
    "curve.csv": "ΔK [MPa√m],da/dN [mm/cycle]\n1,1e-8\n10,1e-5\n",
    "scale.csv": "a,factor\n0,0.5\n5,0.5\n",
    "ranges-mixed.csv": "max,min,count\n1,0,10\n0.5,0,10\n",
    "ranges.csv": "amplitude [MPa],R,cycles\n50,0,10\n",
}


@pytest.fixture
def life(cli, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return lambda flags: cli("life", *flags.split(), "--json")


@pytest.mark.parametrize(
    ("flags", "stop", "cycles", "size"),
    [
        (f"{LIMITED} --load 50 --from 1", "arrest", None, 1),
        (f"{LIMITED} --load 50 --from 1 --cycles 1e6 --every-cycle", "arrest", None, 1),
        (f"{LIMITED} --load 100 --spectrum pressed.txt --from 1", "arrest", None, 1),
        (f"{LIMITED} --load 2000 --from 1", "fracture", 0, 1),
        (f"{LIMITED} --load 2000 --from 1 --spectrum ramp.txt --every-cycle", "fracture", 0, 1),
        (f"{STEEL} --load 20kN --from 30", "fracture", 0, 30),
        (f"{PARIS} {RUN} --ratio -1", "size", EXACT, 2),
        (f"{PARIS} {RUN} --ratio -1 --mode III", "size", EXACT / 8, 2),
        (f"{PARIS} {RUN} --ratio -3 --mode II", "size", EXACT / 64, 2),
        (f"{PARIS} {RUN} --spectrum pressed.txt --mode II", "size", EXACT / 1.9**3, 2),
        (f"{PARIS} {RUN} --spectrum ramp.txt", "size", EXACT, 2),
        (f"{PARIS} --from 1 --to 2 --spectrum ranges.csv", "size", EXACT, 2),
        (f"{PARIS} {RUN} --scale scale.csv", "size", 8 * EXACT, 2),
        (f"{PARIS} {RUN} --scale 0.5,0", "size", 8 * EXACT, 2),
        (f"{PARIS} --load 0.1GPa --from 0.1cm --to 2000µm", "size", EXACT, 2),
        (f"--y-table y.csv {LAW} {RUN}", "size", EXACT / 8, 2),
        (f"--y-table lam.csv --set length=4 {LAW} --load 100 --from 1 --to 3", "range", EXACT / 8, 2),
        (f"--geometry infinite-plate --rates rates.txt {RUN} --ratio 0", "size", EXACT, 2),
        (f"--geometry infinite-plate --rates rates.txt {RUN} --ratio 0.5", "size", EXACT, 2),
        (f"--geometry infinite-plate --rates curve.csv {RUN} --ratio 0.5", "size", 8 * EXACT, 2),
    ],
)
def test_stops_and_lives_against_the_closed_form(life, flags, stop, cycles, size):
    result = life(flags).json
    assert (result["stop"], result["final_size"]) == (stop, size)
    assert result["cycles"] == (None if cycles is None else pytest.approx(cycles, rel=1e-6))


def test_the_ends_of_the_calibration_and_of_the_rate_table_end_the_life(life):
    result = life(f"{STEEL} --load 1.5kN --from 30 --to 70").json
    assert (result["stop"], result["final_size"]) == ("range", pytest.approx(0.9 * 72))
    result = life("--geometry infinite-plate --rates rates.txt --load 100 --from 1").json
    assert (result["stop"], result["final_size"]) == ("range", pytest.approx(10 / np.pi))


def test_a_start_on_the_threshold(life):
    """Paris's rate jumps at the threshold, so the crack grows; that of the ctod law is zero there."""
    result = life(f"{LIMITED} --load 100 --from {1e3 * 0.05**2 / np.pi!r}").json
    assert result["stop"] == "fracture" and any("threshold" in warning for warning in result["warnings"])
    size = 1.29e-3 * 8 * 81e3 * 0.7 * 490 * 0.75**0.5 / (1.8 * np.pi * 245**2)
    assert life(f"{CTOD} --load 245 --from {size!r}").json["stop"] == "arrest"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (f"{PARIS} {RUN} --ratio 0.5", "ignores R"),
        (f"{PARIS} {RUN} --ratio -1", "only the tensile part"),
        (f"{PARIS} {RUN}", "no ratio was given"),
        (f"{PARIS} {RUN}", "fracture is not checked"),
        (f"{PARIS} {RUN} --spectrum ramp.txt", "only rises"),
        (f"{PARIS} --load 3000 --from 1 --to 2 --spectrum ranges-mixed.csv", "under ten blocks"),
        (
            "--geometry infinite-plate --rates rates.txt --load 1 --from 1 --spectrum ranges-mixed.csv",
            "100.0% of the cycles lie below",
        ),
        (f"{PARIS} {RUN} --scale 1,0.1", "scale polynomial"),
        (f"--geometry infinite-plate --rates rates.txt {RUN} --ratio 0.7", "outside R"),
        (f"--geometry infinite-plate --material 20L {RUN} --ratio 0.9", "measured at R = 0 to 0.8"),
        (f"--geometry infinite-plate --material 20L {RUN}", "mm/cycle"),
        (f"--geometry infinite-plate --material 65G-600 {RUN}", "reduced with the published fit"),
        (f"{STEEL} --load 2kN --from 30 --ratio 0", "friction has memory"),
        (f"{STEEL} --load 2kN --from 30 --friction 0", "friction of 0.48"),
        (f"{STEEL} --load 4kN --from 30", "growth may be faster"),
        (f"{STEEL} --load 4kN --from 30", "small-scale yielding"),
    ],
)
def test_stretched_assumptions_are_said(life, flags, words):
    assert any(words in warning for warning in life(flags).json["warnings"])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (f"{LAW} {RUN}", "--geometry"),
        (f"--geometry infinite-plate {RUN}", "--material"),
        (f"--geometry peny {LAW} {RUN}", "'penny'"),
        (f"--geometry penny --mode II {LAW} {RUN}", "no mode II"),
        (f"--geometry penny --material 65G-60 {RUN}", "'65G-600'"),
        (f"--geometry penny --material 65G-400 {RUN}", "measured in mode II"),
        (f"--geometry penny --material 65G-600 --law walker {RUN}", "not both"),
        (f"--geometry penny --law pariss {RUN}", "'paris'"),
        (f"--geometry penny --law forman --constant n=3 {RUN}", "needs C"),
        (f"--geometry edge-crack {LAW} {RUN}", "needs W"),
        (f"--geometry ct --set Ww=3 {LAW} {RUN}", "'W'"),
        (f"{PARIS} {RUN} --constant Kth=3", "'K_th'"),
        (f"{PARIS} {RUN} --constant K_th=70 --constant K_fc=60", "not below"),
        (f"{PARIS} {RUN} --ratio 1", "below 1"),
        (f"{LIMITED} {RUN} --constant K_c=50", "same toughness"),
        (f"{PARIS} {RUN} {OVERLOADS} --constant R_so=1", "not above 1"),
        (f"{PARIS} {RUN} {OVERLOADS} --constant R_so=2 --mode II", "for mode I"),
        (f"{STEEL} --load 2kN --from 30 --scatter from=uniform:20:30", "outside the range"),
        (f"{PARIS} {RUN} --friction 0.5", "no friction"),
        (f"{PARIS} --load 100 --from 1", "nothing ends this life"),
        (f"{PARIS} --load 2kN --from 1 --to 2", "unit of force"),
        (f"{PARIS} --load nan --from 1 --to 2", "not a finite number"),
        (f"{PARIS} --load -100 --from 1 --to 2", "more than zero"),
        (f"{PARIS} --load 100 --from -1 --to 2", "more than zero"),
        (f"{PARIS} --load 100 --from 2 --to 2", "not above the first"),
        (f"{PARIS} --load 100 --to 2", "--from"),
        (f"{PARIS} --load 0.1 --from 1 --to 2 --every-cycle", "too many"),
        (f"{PARIS} {RUN} --spectrum flat.txt", "no cycle"),
        (f"{PARIS} {RUN} --spectrum upside.csv", "line 3"),
        (f"{PARIS} {RUN} --spectrum kilonewtons.csv", "unit of force"),
        (f"{PARIS} {RUN} --spectrum ramp.txt --ratio 0", "only one"),
        (f"{PARIS} {RUN} --scale compliance", "no compliance"),
        (f"{PARIS} {RUN} --temperature 400", "takes no temperature"),
        (f"{PARIS} {RUN} --mode II+III --load-iii 50", "ctod"),
        (f"{PARIS} {RUN} --retardation wheeler", "yield_stress"),
        (f"{PARIS} {RUN} --scatter C=normal:1e-11", "in sample"),
        (f"{PARIS} {RUN} --scatter C=gauss:1", "lognormal:SIGMA"),
        (f"{PARIS} {RUN} --samples 10", "--scatter"),
        (f"{PARIS} {RUN} --fit C", "--measured"),
        (f"{PARIS} {RUN} --out flat.txt/results", "cannot write"),
        (f"--y-table y.csv {LAW} {RUN} --out y.csv", "is an input"),
        (f"--y-table unsorted.csv {LAW} {RUN}", "line 4"),
        (f"--y-table lam.csv {LAW} {RUN}", "length"),
        (f"--y-table points.csv {LAW} {RUN}", "calibration file"),
        (f"{STEEL} --load 2kN --from 0.41", "l = 28.8 to 64.8"),
        (f"{STEEL} --load 2kN --required-life 1e9", "no crack lasts"),
        (f"{CTOD} --load 490 --from 1", "flow stress"),
        ("--geometry ct --material 65G-ctod-I --load 5kN --from 20", "nominal stress"),
        (f"{HOT} --temperature 375,700 --phase in", "20 to 600"),
        (f"{HOT} --temperature 375,600", "--phase"),
        (HOT, "needs a temperature"),
    ],
)
def test_impossible_input_gets_one_line(life, flags, words):
    life(flags).refused(words)


CASE = 'geometry = "infinite-plate"\nlaw = "paris"\nload = 100\nfrom = 1\nto = 2\n'
CONSTANTS = "[constants]\nC = 1e-11\nn = 3\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"ration = 0\n{CASE}{CONSTANTS}", "did you mean 'ratio'"),
        (f"{CASE}[constant]\nn = 3", "did you mean 'constants'"),
        (f"{CASE}{CONSTANTS}ratio = 0.5", "move it above"),
        (f"{CASE}{CONSTANTS}K_fcc = 50", "did you mean 'K_fc'"),
        (f"format = 2\n{CASE}{CONSTANTS}", "upgrade kcal"),
        (f"constants = 3\n{CASE}", "must be a table"),
        (f"material = 20\n{CASE}", "in quotes"),
        (f"ratio = [0, 1]\n{CASE}{CONSTANTS}", "not a finite number"),
        (f"spectrum = 'missing.csv'\n{CASE}{CONSTANTS}", "missing.csv"),
    ],
)
def test_a_faulty_case_file_is_named_with_its_remedy(cli, tmp_path, text, words):
    (tmp_path / "case.toml").write_text(text)
    cli("life", "case.toml").refused(words)


def test_a_case_finds_its_files_beside_it_and_yields_to_options(cli, tmp_path):
    (tmp_path / "job").mkdir()
    (tmp_path / "job/signal.txt").write_text("0\n0.5\n")
    (tmp_path / "job/case.toml").write_text(f"spectrum = 'signal.txt'\n{CASE}{CONSTANTS}")
    assert cli("life", "job/case.toml", "--json").json["cycles"] == pytest.approx(8 * EXACT)
    overridden = cli("life", "job/case.toml", "--ratio", 0, "--constant", "C=2e-11", "--json")
    assert overridden.json["cycles"] == pytest.approx(EXACT / 2)


def test_out_writes_the_same_life_as_json_csv_and_plot(life, tmp_path):
    result = life(f"{LIMITED} {RUN} --k-error 0.01 --scatter C=lognormal:0.1 --samples 5 --out results").json
    assert json.loads((tmp_path / "results/life.json").read_text(encoding="utf-8")) == result
    header, *rows = csv.reader((tmp_path / "results/life.csv").read_text(encoding="utf-8").splitlines())
    assert (header[:2], float(rows[-1][0]), float(rows[-1][1])) == (["cycles", "a [mm]"], result["cycles"], 2)
    assert (tmp_path / "results/life.png").read_bytes().startswith(b"\x89PNG")


def test_a_title_stays_text_and_a_result_cannot_change(tmp_path):
    (tmp_path / "case.toml").write_text(f"title = '<b>$x_$'\n{CASE}{CONSTANTS}")
    result = kcal.life(tmp_path / "case.toml", out=tmp_path / "a.svg")
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in (tmp_path / "a.svg").read_text(
        encoding="utf-8"
    )
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.cycles = 1
    with pytest.raises(TypeError):
        result.constants["C"] = 1


@pytest.mark.parametrize("name", MATERIALS)
def test_every_material_survives_its_file(tmp_path, name):
    material = dataclasses.replace(MATERIALS[name], source='a "quoted"\nline \\ of ґ')
    write_material(tmp_path / "m.toml", material)
    assert read_material(tmp_path / "m.toml") == material == pickle.loads(pickle.dumps(material))


def test_materials_are_listed_with_source_and_range_and_serve_as_files(cli, life):
    listed = {material["name"]: material for material in cli("materials", "--json").json["materials"]}
    assert listed["65G-500"]["constants"] == {
        "C": 9.764e-15,
        "n": 4.691,
        "K_th": 14.8,
        "K_fc": 58,
    }  # table 4.4
    assert listed["65G-500-f0"]["constants"]["K_fc"] == 88  # the same table, without friction
    assert all(material["source"] and material["ratio"] for material in listed.values())
    assert "18 to 43 MPa√m" in cli("materials").out
    assert "0.48" in cli("materials", "65G-600", "--out", "mine.toml").out
    flags = f"{STEEL} --load 2kN --from 30 --to 40"
    assert life(f"{flags} --material mine.toml").json["cycles"] == life(flags).json["cycles"]


def test_a_shear_steel_on_an_opening_crack_takes_its_mode_i_constants(life):
    result = life("--geometry ct --material 65G-600 --load 10kN --from 20").json
    assert (result["constants"]["n"], result["history"][-1]["K_max"]) == (2.503, pytest.approx(109 / 0.9))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f'format = 2\nlaw = "paris"\n{CONSTANTS}', "upgrade kcal"),
        (f'law = "paris"\nyeild_stress = 900\n{CONSTANTS}', "'yield_stress'"),
        (f'law = "paris"\nratio = [0.5, 0.1]\n{CONSTANTS}', "[lowest, highest]"),
        (CONSTANTS, "law is missing"),
        ('law = "paris"\n[constants]\nC = -1', "more than zero"),
    ],
)
def test_a_faulty_material_file_is_refused(cli, tmp_path, text, words):
    (tmp_path / "m.toml").write_text(text)
    cli("materials", "m.toml").refused("m.toml", words)


def test_a_life_loads_no_heavy_library():
    script = (
        "import sys; from kcal.cli.main import main;"
        f"main('life {STEEL} --load 2kN --from 30 --json'.split());"
        "print({'gmsh', 'vtk', 'vtkmodules', 'pyvista', 'matplotlib', 'scipy'} & set(sys.modules))"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, check=True, encoding="utf-8", errors="replace"
    )
    assert run.stdout.splitlines()[-1] == "set()"


@pytest.mark.parametrize(
    ("flags", "text", "cycles", "words"),
    [
        (f"{PARIS} --spectrum t.csv", "load (%)\n0\n100\n", EXACT, ""),
        (f"{PARIS} --spectrum t.csv", "max %,min %,count\n100,0,7\n", EXACT, ""),
        (f"{PARIS} --scale t.csv", "a,scale [%]\n0,50\n5,50\n", 8 * EXACT, ""),
        (f"{PARIS} --scale t.csv", "2a,scale\n1,1\n5,1\n", EXACT, "halved"),
        (f"{LAW} --y-table t.csv", "2a [mm],Y\n2,2\n4,2\n", EXACT / 8, "halved"),
        (f"{LAW} --y-table t.csv --set length=4", "2a/W,Y\n0.25,2\n0.5,2\n", EXACT / 8, "half the width"),
    ],
)
def test_per_cents_and_whole_cracks_are_read_as_headed(life, tmp_path, flags, text, cycles, words):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    result = life(f"{flags} {RUN}").json
    assert (result["stop"], result["cycles"]) == ("size", pytest.approx(cycles, rel=1e-5))
    assert words in " ".join(result["warnings"])
