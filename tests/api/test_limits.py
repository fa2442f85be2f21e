"""A job that is too large is refused as a whole, from Python too, and before Gmsh is started."""

import contextvars
import itertools
import json
import shutil
from pathlib import Path

import numpy as np
import psutil
import pytest

import kcal
from kcal.common.process import SIDE_BY_SIDE
from kcal.common.workers import Workers
from kcal.meshing import limits
from kcal.meshing.models import make_model
from kcal.meshing.sweep import mesher
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings

STORED = Path(__file__).parents[1] / "released/files"


@pytest.fixture
def meshed(monkeypatch):
    """The density of each plane mesh that is made."""
    densities, mesh_plane = [], mesher.mesh_plane
    monkeypatch.setattr(
        mesher, "mesh_plane", lambda layout: densities.append(layout.resolution.density) or mesh_plane(layout)
    )
    return densities


@pytest.mark.parametrize("command", [kcal.calibrate, kcal.check])
@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"lam": np.linspace(0.4, 0.9, 100_000)}, "over 10000 values"),
        ({"lam": itertools.repeat(0.5)}, "over 10000 values"),
        ({"lam": "0.4:0.9:0.0001," * 1000 + "0.5"}, "over 10000 values"),
        ({"lam": "0.37:0.97:0.0001", "friction": "0:1:0.0001"}, "6,001 values of λ"),
        ({"lam": 0.5, "friction": "0:1:0.0001"}, "10,001 friction values"),
        ({"lam": "0.4:0.9:0.001", "friction": "0:1:0.01"}, "50,601 points"),
        ({"lam": 0.5, "density": 16}, "the limit is 500,000"),
    ],
    ids=range(7),
)
def test_a_sweep_is_limited_as_a_whole(meshed, command, options, said):
    with pytest.raises(kcal.InputError, match=said):
        command("ibeam", jobs=1, **options)
    assert meshed == []


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("solve ibeam --lam 0.5 --density 16", "the limit is 500,000"),
        ("mesh ibeam --lam 0.5 --density 16 --out a.msh", "the limit is 500,000"),
        ("view ibeam --lam 0.5 --density 16 --out a.vtu", "the limit is 500,000"),
        ("study ibeam --density 16 --vary t0=1:1.2:0.0001", "the limit is 500,000"),
        ("study mt --vary W=50:60:0.01 --lam 0.2:0.8:0.01", "the limit is 20,000"),
        ("calibrate ibeam --lam 0.4:0.8:0.01 --ratio -1:0.9:0.001 --jobs 1", "load ratio"),
        ("study ibeam --lam 0.4:0.9:0.001", "the limit is 20,000"),
    ],
)
def test_the_other_commands_refuse_before_meshing_and_leave_nothing(cli, meshed, tmp_path, line, said):
    cli(*line.split()).refused(said)
    assert (meshed, list(tmp_path.iterdir())) == ([], [])


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"load": "1:9000:1", "from_size": "1:9:0.001"}, "72,009,000 lives"),
        ({"load": itertools.repeat(100)}, "over 1,000 values"),
        ({"load": "100:199:1", "scatter": {"n": "normal:0.1"}, "samples": 20_000}, "2,000,000 samples"),
    ],
)
def test_a_list_of_lives_is_limited_as_a_whole(options, said):
    case = {"geometry": "infinite-plate", "law": "paris", "constants": {"C": 1e-11, "n": 3}, "from_size": 1}
    with pytest.raises(kcal.InputError, match=said):
        kcal.life(**case | options, to_size=10)


def test_a_study_too_fine_is_refused_at_its_first_mesh(cli, meshed):
    cli("study", "ibeam", "--density", 3, "--vary", "t0=1:1.2:0.1", "--jobs", 1).refused(
        "the limit is 500,000"
    )
    assert meshed == [3]


def test_workers_side_by_side_share_the_memory():
    with Workers(2) as workers:
        asked = "__import__('kcal.common.process').common.process.SIDE_BY_SIDE.get()"
        assert [count for _, count in workers.run(eval, [(asked,)] * 3)] == [2, 2, 2]
    limits.require_size(10_000, True)
    crowded = contextvars.copy_context()
    crowded.run(SIDE_BY_SIDE.set, 1 + int(psutil.virtual_memory().total / limits.memory_needed(10_000, True)))
    with pytest.raises(kcal.InputError, match="--jobs"):
        crowded.run(limits.require_size, 10_000, True)


def test_a_plane_model_too_large_is_foreseen_from_coarse_meshes(meshed):
    with pytest.raises(kcal.InputError, match="the limit is 2,000,000"):
        kcal.solve("ct", 0.5, density=16)
    assert max(meshed) == 2


@pytest.mark.parametrize("name", ["ct", "inclined"])
def test_the_foreseen_size_is_a_little_under_the_true_one(monkeypatch, name):
    design, settings = load_design(name), Settings("plane-stress", 1.0, density=4)
    unknowns = make_model(design, 0.4, settings).points.size
    monkeypatch.setitem(limits.MOST_UNKNOWNS, 2, unknowns)
    mesher.foresee_size(design, 0.4, settings)
    monkeypatch.setitem(limits.MOST_UNKNOWNS, 2, int(0.8 * unknowns))
    with pytest.raises(kcal.InputError, match="the limit is"):
        mesher.foresee_size(design, 0.4, settings)


@pytest.mark.parametrize("line", ["solve a.toml --lam 0.5", "life a.toml", "materials a.toml"])
@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a = " + "[" * 1000 + "]" * 1000, "32 deep"),
        ("a = " + "[" * 100 + "]" * 100, "32 deep"),
        ("a = " + "{a = " * 1000 + "1" + "}" * 1000, "32 deep"),
        ("a." * 100_000 + "a = 1", "32 deep"),
        ("[" + "a." * 100_000 + "a]", "32 deep"),
        ("a = " + "9" * 10_000, "not valid TOML"),
        ("a = [" + "1," * 3_000_000 + "]", "5 MB"),
    ],
    ids=range(7),
)
def test_outsize_toml_gets_one_line(cli, line, text, said):
    Path("a.toml").write_text(text)
    cli(*line.split()).refused(said)


def test_nested_json_gets_one_line(cli):
    Path("a.json").write_text('{"points": ' + "[" * 1000 + "]" * 1000 + "}")
    cli("export", "a.json", "--format", "latex").refused("32 deep")


def doubling(folder, count, first):
    """The stored C(T), with its K/Y multiplied by `count` names, each of which uses the one before twice."""
    shutil.copy(STORED / "ct.geo", folder)
    chain = [f'd0 = "{first}"', *(f'd{i + 1} = "(d{i} + d{i})/2"' for i in range(count))]
    text = (STORED / "ct.toml").read_text("utf-8").replace('K = "P/', f'K = "d{count}*P/')
    (folder / "a.toml").write_text("\n".join([text, "[derived]", *chain]), "utf-8")
    return folder / "a.toml"


def test_each_derived_name_is_worked_out_once(tmp_path):
    calibration = kcal.calibrate(doubling(tmp_path, 40, "2*W/W"), lam=0.5, density=0.75, jobs=1)
    assert calibration.Y(0.5) == pytest.approx(9.659 / 2, rel=0.01)  # ASTM E399
    assert "def K" in kcal.export(calibration, format="python").text


def test_a_formula_too_long_to_write_out_is_not_exported(tmp_path):
    calibration = kcal.calibrate(doubling(tmp_path, 40, "a/W"), lam=0.5, density=0.75, jobs=1)
    with pytest.raises(kcal.InputError, match="over 1,000 parts"):
        kcal.export(calibration, format="python")


def test_a_design_with_thousands_of_names_is_refused(tmp_path):
    with pytest.raises(kcal.InputError, match="over 300 dimensions"):
        kcal.specimens(doubling(tmp_path, 5000, "1"))


def test_a_calibration_with_an_endless_formula_is_refused(tmp_path):
    stored = json.loads((STORED / "calibration.json").read_text("utf-8"))
    stored["fit"]["formula"] += " + 0" * 1_000_000
    (tmp_path / "a.json").write_text(json.dumps(stored))
    with pytest.raises(kcal.InputError, match="10,000 characters"):
        kcal.load_calibration(tmp_path / "a.json")
