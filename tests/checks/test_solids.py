"""The checks and the sketch of solids, against statics and their own dimensions."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

import kcal

GEOMETRIES = Path(__file__).parents[2] / "geometries"


@pytest.mark.parametrize(("loading", "power"), [("tension", 2), ("torsion", 3)])
def test_ring_crack_leaves_a_thinner_bar(loading, power):
    """With half the diameter, the core has 2² times the stress in tension, and 2³ times in torsion."""
    options = {"lam": 0.5, "load": 50, "strength": 400, "density": 0.75, "jobs": 1}
    result = kcal.check("bar-ring", loading=loading, **options)
    value = {check.name: check.value for check in result.checks}
    assert value["net-section stress"] == approx(50 * 2**power, rel=0.02)
    assert (value["small-scale yielding"], result.warnings) == (approx(10), ())
    reasons = {check.name: check.meaning for check in result.skipped}
    assert "curved" in reasons["T-stress"]
    assert "curved" in reasons["even front"]
    assert ("kink angle" in reasons) == (loading == "torsion")


def sketched(specimen, folder, **dimensions):
    out = folder / "sketch.svg"
    result = kcal.view(specimen, 0.4, field="sketch", dimensions=dimensions, density=0.5, out=out)
    return result, out.read_text("utf-8")


def test_ligament_of_a_long_crack_lies_beyond_the_end_of_c(tmp_path):
    """c is 10 mm in a plate 24 mm wide, and a leaves 6 mm."""
    result, picture = sketched("surface", tmp_path, W=24, aspect=0.4)
    assert result.measured.ligament == approx(2, rel=0.01)
    assert all(words in picture for words in ("2c = 20", "a = 4", "24 × 72 × 10"))


def test_surface_that_a_front_only_grazes_is_not_its_ligament(tmp_path):
    assert sketched("bar-surface", tmp_path)[0].measured.ligament == approx(12, rel=1e-3)


def test_loaded_faces_that_take_in_the_whole_solid(tmp_path):
    shutil.copy(GEOMETRIES / "bar.geo", tmp_path)
    text = (GEOMETRIES / "bar-ring.toml").read_text("utf-8").partition("[faces]")[0]
    text += '''[faces]
        top = { y = ["-L", "L"] }
        bottom = { y = "-L/2" }
        [[load]]
        on = "top"
        traction = [0, "sigma", 0]
        [[support]]
        on = "bottom"'''
    (tmp_path / "bar.toml").write_text(text, "utf-8")
    (warning,) = sketched(tmp_path / "bar.toml", tmp_path)[0].warnings
    assert "takes in the support 'bottom' and the cracked edge" in warning
    assert "faces.top" in warning
