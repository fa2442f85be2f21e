"""No command loses a file of the user's, and a folder of results changes as a whole."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kcal
from kcal.common.outputs import output_file, output_folder
from kcal.common.results import Result

ROOT = Path(__file__).parents[2]
STORED, RECORDS = ROOT / "tests/released/files", ROOT / "examples/records"
LIFE = (
    "life --geometry infinite-plate --law paris --constant C=1e-11 --constant n=3 --ratio 0 --from 1 --to 5"
)
BEAM = "--friction 0.5 --material 65G-600 --load 2kN --ratio -1 --from 37 --to 45"
FRACTURES = "experiment fractures.csv --specimen ibeam --using formula --friction 0.72"


@pytest.fixture
def run(cli):
    """A command line, in a folder that holds some inputs."""
    for path in (STORED / "calibration.json", RECORDS / "compact.csv", RECORDS / "fractures.csv"):
        shutil.copy(path, ".")
    Path("signal.csv").write_text("load\n0\n3\n1\n4\n-1\n")
    return lambda line: cli(*line.split())


def contents(folder="."):
    """Every file but the kept points, by its path."""
    paths = (path for path in Path(folder).rglob("*") if path.is_file() and ".points" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.mark.parametrize(
    "line",
    [
        f"life --calibration . {BEAM} --out calibration.json",
        f"life --calibration calibration.json {BEAM} --out sub/../calibration.json",
        "count signal.csv --out signal.csv",
        "materials material.toml --out material.toml",
        "reduce compact.csv --specimen ct --ratio 0.1 --material material.toml --out .",
        "mesh strip.toml --lam 0.3 --out strip.msh",
    ],
)
def test_a_command_refuses_to_write_over_its_own_input(run, line):
    for path in (STORED / "material.toml", *ROOT.glob("examples/designs/strip.*")):
        shutil.copy(path, ".")
    Path("sub").mkdir()
    before = contents()
    run(line).refused("is an input")
    assert contents() == before


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("materials 65G-500", "design.toml"),
        ("count signal.csv", "compact.csv"),
        (f"{LIFE} --load 100", "calibration.json"),
        (f"{LIFE} --load 100", "compact.csv"),
        ("export calibration.json", "script.py"),
        ("export calibration.json", "paper.tex"),
        ("export calibration.json --format easigrow --friction 0", "notes.txt"),
        ("mesh mt --lam 0.5", "own.msh"),
        ("view mt --lam 0.5", "index.html"),
        ("verify compact", "README.md"),
    ],
)
def test_a_file_of_another_kind_is_refused(run, line, name):
    if not Path(name).exists():
        shutil.copy(STORED / "ct.toml", name)
    before = contents()
    run(f"{line} --out {name}").refused(name, "holds something else")
    assert contents() == before


@pytest.mark.parametrize("line", ["materials 65G-500 --out m.png", "verify compact --out page.json"])
def test_a_name_that_promises_another_format_is_refused(run, line):
    run(line).refused("another kind of file")


@pytest.mark.parametrize(
    ("line", "first", "second"),
    [
        ("calibrate ct --lam 0.5 --density 0.75 --jobs 1 --out out", "", "--set W=60"),
        ("study mt --tolerance a=0.1 --density 0.75 --jobs 1 --out out", "--vary L=180", "--set B=2"),
        ("reduce compact.csv --specimen ct --out out", "--ratio 0.1", "--ratio 0.2"),
        (f"{LIFE} --out out", "--load 100", "--load 120"),
        (f"{LIFE} --out out/a.csv", "--load 100", "--load 120"),
        (f"{LIFE} --out out/a.json", "--load 100", "--load 120"),
        ("count signal.csv --out out/a.csv", "", "--repeat"),
        ("materials --out out/a.toml", "65G-500", "65G-600"),
        *(
            (f"export calibration.json --out out/a{suffix}", "--friction 0", "--friction 0.5")
            for suffix in (".py", ".tex", ".tsv", ".xlsx", ".beta")
        ),
        *((f"mesh mt --density 0.5 --out out/a{end}", "--lam 0.4", "--lam 0.5") for end in (".msh", ".inp")),
        ("view mt --density 0.5 --out out/a.html", "--lam 0.4", "--lam 0.5"),
        ("solve mt --ratio 0 --density 0.75 --plot out/a.svg", "--lam 0.4", "--lam 0.5"),
        (f"{FRACTURES} --out out/a.pdf", "--toughness 58", "--toughness 60"),
    ],
)
def test_a_rerun_replaces_its_results_and_another_case_moves_them_aside(run, line, first, second):
    assert run(f"{line} {first}").code == 0
    names = contents("out").keys()
    again = run(f"{line} {first}")
    earlier = contents("out")
    assert (again.code, earlier.keys()) == (0, names), again.err

    other = run(f"{line} {second}")
    assert other.code == 0
    assert f"went to '{Path('out/kcal-earlier/1')}'" in other.err
    assert contents("out/kcal-earlier/1") == earlier
    now = {name: content for name, content in contents("out").items() if "/" not in name}
    assert now and now != earlier
    assert "designs.png" not in now  # the second study varies nothing, so that plot would be stale


def test_a_shared_folder_keeps_the_users_files_and_those_of_other_commands(run):
    mine = {"notes.txt": b"mine", "report.html": b"my own report"}
    for name, content in mine.items():
        Path(name).write_bytes(content)
    before = contents()
    assert run(f"life --calibration . {BEAM} --out .").code == 0
    assert contents().items() > before.items()
    assert run("calibrate mt --lam 0.5 --no-report --jobs 1 --out .").code == 0
    assert contents("kcal-earlier/1") == {name: before[name] for name in ("calibration.json", "report.html")}
    assert {"notes.txt", "life.json", "points.csv"} <= contents().keys()


def test_a_calibrations_report_leaves_with_it_whichever_command_replaces_it(run):
    for name in ("points.csv", "calibration.svg", "report.html"):
        Path(name).write_text("of the stored calibration")
    assert run("grow sent --from 8 --to 8.2 --step 1 --density 0.75 --jobs 1 --out .").code == 0
    moved = {"calibration.json", "points.csv", "calibration.svg", "report.html"}
    assert contents("kcal-earlier/1").keys() == moved
    assert contents().keys() & moved == {"calibration.json", "points.csv"}


def test_companions_of_companions_leave_too_but_a_single_file_takes_none_along(tmp_path):
    for name in ("calibration.json", "report.html", "life.json", "refit.toml"):
        (tmp_path / name).write_text("old")
    output_file(tmp_path / "life.json", [".json"]).write_file(Result(), lambda path: path.write_text("new"))
    output_folder(tmp_path, ["path.csv"], []).write(Result(), lambda folder: (folder / "path.csv").touch())
    assert {path.name for path in tmp_path.glob("*.*")} == {"life.json", "refit.toml", "path.csv"}


def test_an_earlier_result_that_is_now_an_input_stays(run):
    shutil.copy(STORED / "material.toml", "refit.toml")
    for _ in range(2):
        assert (
            run("life --calibration . --material refit.toml --load 2kN --ratio -1 --from 37 --out .").code
            == 0
        )
    assert not Path("kcal-earlier").exists()


def test_an_empty_file_is_simply_filled(tmp_path):
    (tmp_path / "a.toml").touch()
    assert kcal.materials("20L", out=tmp_path / "a.toml").warnings == ()
    assert list(contents(tmp_path)) == ["a.toml"]


def test_ctrl_c_while_the_report_is_drawn_leaves_the_earlier_set_and_the_points(run, monkeypatch):
    line = "calibrate mt --lam 0.5 --density 0.75 --jobs 1 --out out --set"
    run(f"{line} W=60")
    before = contents("out")

    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("kcal.display.report.report_html", interrupt)
        assert run(f"{line} W=70").code == 130
    assert contents("out") == before
    monkeypatch.setattr("kcal.calibration.cases.compute_loadings", None)
    assert run(f"{line} W=70").code == 0


@pytest.mark.parametrize("failure", [KeyboardInterrupt, PermissionError])
@pytest.mark.parametrize("step", range(4))
def test_a_failure_after_any_move_puts_everything_back(tmp_path, monkeypatch, failure, step):
    for name in "ab":
        (tmp_path / name).write_text(f"old {name}")
    before, moves, move = contents(tmp_path), [], Path.replace

    def failing(source, target):
        moves.append(move(source, target))
        if len(moves) == step + 1:
            raise failure

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises((KeyboardInterrupt, kcal.InputError)):
        output = output_folder(tmp_path, ["a", "b", "c"], [])
        output.write(Result(), lambda folder: [(folder / name).write_text("new") for name in "ac"])
    assert contents(tmp_path) == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]


def test_the_scratch_folder_of_a_killed_run_is_cleared_by_the_next(tmp_path):
    script = "import os, sys; from kcal.common.outputs import output_folder as o; "
    script += "o(sys.argv[1], ['a'], []).write(None, lambda folder: ((folder / 'a').touch(), os._exit(9)))"
    subprocess.run([sys.executable, "-c", script, tmp_path])
    assert len(contents(tmp_path)) == 1
    output_folder(tmp_path, ["a"], [])
    assert not list(tmp_path.iterdir())
