"""The starter and the example designs."""

import dataclasses
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.specimen import format
from kcal.specimen.catalogue import catalogue
from kcal.specimen.design import load_design
from kcal.specimen.handbook import FORMULAS

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("friction", [0, 0.6])
def test_short_crack_in_a_disc_feels_hondros_s_stresses(friction):
    """Those at the centre of the uncracked disc, over P/(πRB). Friction takes f |σ| off the shear."""
    half_arc = np.radians(5)
    across = (np.sin(2 * half_arc) - half_arc) / np.sin(half_arc)
    along = -(np.sin(2 * half_arc) + half_arc) / np.sin(half_arc)
    shear, normal = (across - along) / 2, (across + along) / 2  # at 45°
    found = kcal.solve("brazilian", 0.02, friction=friction, dimensions={"angle": 45, "bearing": 10})
    assert found.Y == approx(shear + friction * normal, rel=5e-3)


def test_starter_solves_as_written_and_gives_the_published_value(cli):
    """One crack a radius long, from a hole in a wide plate: K = 1.306 σ √(πa) (Tweed and Rooke's table)."""
    assert "kcal solve mine.toml --lam 0.4" in cli("new", "mine").out
    assert "run commands" in Path("mine.geo").read_text("utf-8")
    assert cli("solve", "mine.toml", "--lam", 0.4, "--json").json["Y_error"] < 0.005
    assert kcal.solve("mine.toml", 6 / 594, dimensions={"W": 1200}).Y == approx(1.306, rel=3e-3)


def test_short_crack_at_a_slant_on_a_curved_edge_feels_kirsch_s_stress(cli):
    """At θ from the x axis the hoop stress is σ (1 + 2 cos 2θ), and a tiny edge crack has 1.1215 times it."""
    cli("new", "mine")
    solution = kcal.solve("mine.toml", 0.01 / 594, dimensions={"W": 1200, "tilt": 23})
    assert solution.Y == approx(1.1215 * (1 + 2 * np.cos(np.radians(46))), rel=0.01)


@pytest.mark.parametrize("name", catalogue())
def test_copy_of_a_built_in_is_the_same_specimen(tmp_path, name):
    made = kcal.new(tmp_path / 'a "b" v1.2', like=name)
    copy, original = load_design(made.design), load_design(name)
    assert copy.dimensions == original.dimensions
    assert copy.outline.read_text("utf-8").endswith(original.outline.read_text("utf-8"))
    assert copy.handbook is None


@pytest.mark.parametrize("existing", ["mine.toml", "mine.geo"])
def test_new_overwrites_nothing(cli, tmp_path, existing):
    Path(existing).write_text("my work")
    cli("new", "mine.toml").refused(existing, "exists")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {existing: "my work"}


def test_new_refuses_what_is_not_a_name(cli):
    cli("new", "mine", "--like", "ibaem").refused("did you mean 'ibeam'")
    cli("new", "folder/").refused("does not name a file")


def test_tension_shear_follows_richard_s_formulas():
    """They are fits to his own finite elements, of about 1 %."""
    lam, solution = 0.6, kcal.solve("cts", 0.6, load=900)
    r, K = lam / (1 - lam), np.sqrt(np.pi * 0.054 / 2) / (1 - lam)
    assert solution.K_I == approx(K * np.sqrt((0.26 + 2.65 * r) / (1 + 0.55 * r - 0.08 * r**2)), rel=0.02)
    assert solution.K_II == approx(K * np.sqrt((1.40 * r - 0.23) / (1 - 0.67 * r + 2.08 * r**2)), rel=0.02)


def test_ready_mesh_example_gives_the_handbook_value():
    expected = FORMULAS["edge_crack"].points[0.4, 0.0]
    assert kcal.solve(ROOT / "examples/designs/strip.toml", 0.4).Y == approx(expected, rel=1e-3)


def test_reference_page_names_every_key():
    page = (ROOT / "docs/design-files.md").read_text("utf-8")
    tables = [
        t for t in vars(format).values() if dataclasses.is_dataclass(t) and t.__module__ == format.__name__
    ]
    keys = {field.name for table in tables for field in dataclasses.fields(table)}
    assert keys - set(re.findall(r"`\[*(\w+)\]*`", page)) == set()
