"""CalculiX on kcal's deck: an independent code, with a penalty for contact and 15-node wedges.

It accepts an iteration that corrects the displacements by under 1 %, which is the tolerance here.
In 3D the wedges differ too, and the jumps get the 2 % that the benchmark allows Y.
"""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import kcal
from kcal.analysis.condensed import load_up, prepare
from kcal.fem.model import NORMAL
from kcal.fracture.intensity import Intensity
from kcal.specimen.catalogue import GEOMETRIES
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings

pytestmark = pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")


def printed(folder):
    """Run the deck in `folder`. Returns rows of a node's number and its displacement."""
    log = subprocess.run(["ccx", "job"], cwd=folder, check=True, capture_output=True, text=True).stdout
    assert "Card image" not in log  # how it reports a line that it skips
    assert "minimum increment" not in log
    return np.loadtxt((folder / "job.dat").read_text().rsplit("displacements", 1)[1].splitlines()[1:])


def jumps(folder, name, lam, friction, load, model, density=0.5, **faces):
    """Kcal's and CalculiX's jumps in the faces' own directions, and which pairs are at the quarter point."""
    options = {"model": model, "load": load, "density": density, **faces}
    kcal.mesh(name, lam, friction=friction, out=folder / "job.inp", **options)
    rows = printed(folder)

    settings = Settings(**options)
    tip = prepare(load_design(name), lam, settings)
    u = load_up(tip, friction, settings)[0].u
    theirs = np.full(u.shape, np.nan)
    theirs[rows[:, 0].astype(int) - 1] = rows[:, 1 : 1 + tip.model.dim]
    ours, theirs = (
        (v.ravel() @ tip.body.pairs.operator(u.size)).reshape(-1, tip.model.dim) for v in (u, theirs)
    )
    quarter = np.isin(np.arange(len(ours)), tip.front.behind[0])
    known = ~np.isnan(theirs[:, 0])
    return ours[known], theirs[known], quarter[known]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "friction"), [("ct", 0), ("ibeam", 0.5)])
def test_the_faces_move_alike_in_3d(tmp_path, name, friction):
    ours, theirs, _ = jumps(tmp_path, name, 0.6, friction, 1e3, "3d")
    assert np.abs(ours - theirs).max() < 0.02 * np.abs(ours).max()


def of_solid(folder, name, lam, friction, load, dimensions):
    """Kcal's field on the deck's ten-node tetrahedra, and CalculiX's displacements."""
    deck, options = folder / "job.inp", {"load": load, "density": 0.7}
    kcal.mesh(name, lam, friction=friction, dimensions=dimensions, out=deck, **options)
    deck.write_text(deck.read_text().replace("PRINT, NSET=FACES", "PRINT, NSET=NALL"))
    settings = Settings("3d", **options)
    tip = prepare(load_design(name, dimensions), lam, settings, to_solve=False)
    return load_up(tip, friction, settings)[0], printed(folder)[: len(tip.model.points), 1:]


@pytest.mark.slow
def test_a_surface_crack_has_the_same_K_all_along_its_front(tmp_path):
    """The cells are the same, so only the quadrature and the printed digits differ."""
    field, u = of_solid(tmp_path, "surface", 0.2, 0, 100.0, {"W": 50, "aspect": 0.4})
    state = replace(field.state, jump=field.tip.body.pairs.jumps(u))
    ours, theirs = (
        each.along_by("energy")[:, 0] for each in (field.intensity, Intensity(field.tip, state, u))
    )
    assert np.abs(state.jump - field.state.jump).max() < 1e-3 * np.abs(state.jump).max()
    assert theirs == pytest.approx(ours, rel=1e-3)


@pytest.mark.slow
def test_a_closed_penny_slides_alike(tmp_path):
    field, u = of_solid(tmp_path, "embedded", 0.1, 0.4, -100.0, {"W": 100, "aspect": 1, "tilt": 45})
    ours, theirs = field.state.jump, field.tip.body.pairs.jumps(u)
    assert np.abs(ours - theirs).max() < 0.02 * np.abs(ours).max()


def test_the_quarter_point_faces_are_in_contact(tmp_path):
    """Here the faces are pressed together right up to the tip, where CalculiX is apt to drop the contact."""
    _, theirs, quarter = jumps(tmp_path, "ibeam", 0.4, 0.75, 1e3, "3d")
    assert np.abs(theirs[quarter, NORMAL]).max() < 0.01 * np.abs(theirs[quarter]).max()


@pytest.mark.slow
@pytest.mark.parametrize("faces", [{}, {"gap": 0.02}, {"face_compliance": 1e-4}], ids=str)
def test_a_closed_crack_slides_alike_up_to_its_tip(tmp_path, faces):
    ours, theirs, quarter = jumps(tmp_path, "inclined", 0.3, 0.5, -100.0, "plane-strain", 0.75, **faces)
    assert np.abs(ours - theirs).max() < 0.01 * np.abs(ours).max()
    assert np.abs(ours - theirs)[quarter].max() < 0.01 * np.abs(ours[quarter]).max()


@pytest.mark.slow
def test_friction_remembers_a_steady_load_alike(tmp_path):
    """Pressed by 100 MPa and then relieved of 60, the faces stay stuck: they keep 100/40 of the slip at 40.

    At 45° and f = 0.5 the slip relieves a shear of 25 MPa, and sliding back would need it to exceed 20 + 10.
    """
    shutil.copy(GEOMETRIES / "inclined.geo", tmp_path)
    design = tmp_path / "pressed.toml"
    text = (GEOMETRIES / "inclined.toml").read_text(encoding="utf-8")
    design.write_text(text.replace('"sigma*ny"', '"(sigma - 100)*ny"'), encoding="utf-8")
    soft = {"model": "plane-strain", "density": 0.75, "face_compliance": 2e-6}  # saves CalculiX iterations
    ours, theirs, _ = jumps(tmp_path, design, 0.3, 0.5, 60.0, **soft)
    direct = jumps(tmp_path, "inclined", 0.3, 0.5, -40.0, **soft)[1]
    assert np.abs(ours - theirs).max() < 0.01 * np.abs(ours).max()
    assert np.abs(theirs).max() == pytest.approx(100 / 40 * np.abs(direct).max(), rel=0.02)
