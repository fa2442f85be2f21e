"""What is written once, and must so hold on plates, swept plates, tubes and solids."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.fem.faces import face_points
from kcal.meshing.models import make_model, models
from kcal.meshing.request import MeshRequest
from kcal.meshing.tractions import with_pressure
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings

ROOT = Path(__file__).parents[2]


def coarse(name, lam, model="3d", **dimensions):
    return make_model(load_design(name, dimensions), lam, Settings(model, 1.0, 0.5))


def first_moments(design, a):
    """∫ x dA over the upper faces, by elementary geometry."""
    size = design.dimensions
    c = a / size.get("aspect", 1.0)
    return {
        "sent": lambda: size["B"] * a**2 / 2,
        "surface": lambda: 2 / 3 * c * a**2,
        "embedded": lambda: 4 / 3 * c * a**2,
        "bar-ring": lambda: 2 * np.pi * (size["D"] / 2 * a**2 / 2 - a**3 / 3),
    }[design.name]()


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("sent", "plane-strain"),
        ("sent", "3d"),
        ("surface", "3d"),
        pytest.param("embedded", "3d", marks=pytest.mark.slow),
        pytest.param("bar-ring", "3d", marks=pytest.mark.slow),
    ],
)
def test_a_pressure_that_rises_with_the_depth_has_the_first_moment_of_the_faces(name, model):
    design, bare = load_design(name), coarse(name, 0.4, model)
    a, points = 0.4 * design.length, face_points(bare)
    assert (points.start, points.end) == approx((0, a), abs=2e-3 * a)
    amounts = points.amounts(bare, lambda x: x)
    assert len(bare.copies) * amounts.sum() == approx(first_moments(design, a), rel=2e-3)

    # The faces are pushed apart, and the body as a whole is not.
    (before,), (after,) = bare.loadings.values(), with_pressure(bare, lambda x: x).loadings.values()
    steady, pairs = after.forces[0] - before.forces[0], bare.faces.touching
    assert pairs.jumps(steady) / 2 == approx(after.on_pairs, abs=1e-9)
    assert after.on_pairs[:, 1] == approx(amounts[pairs.nodes[:, 0]])
    assert steady.sum(axis=0) == approx(0, abs=1e-9)
    assert np.array_equal(after.forces[1:], before.forces[1:])


def test_the_loadings_of_a_plate_share_its_meshes_which_come_finest_first():
    pulled = load_design("sent")
    loads = tuple(replace(load, half="upper") for load in pulled.file.load)
    designs = pulled, replace(pulled, file=replace(pulled.file, load=loads))
    rungs = list(models(MeshRequest(designs, 0.4, Settings("plane-strain", 1.0, 0.75))))
    sizes = [len(first.points) for first, _ in rungs]
    assert len(sizes) >= 2 and sizes == sorted(set(sizes), reverse=True)
    for first, second in rungs:
        (both,), (upper,) = first.loadings.values(), second.loadings.values()
        assert second.points is first.points
        assert np.array_equal(upper.forces, both.forces * (first.points[:, 1:] > 0))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "options"), [("bar-ring", {}), ("mt", {"model": "3d"})])
def test_scikit_fem_and_the_displacements_serve_in_3d(name, options, caplog):
    """Each is a second method for the default one."""
    usual, plain, by_displacement = (
        kcal.solve(name, 0.5, density=0.75, **options, **choice)
        for choice in ({}, {"solver": "skfem"}, {"k_from": "displacement"})
    )
    assert approx(usual.Y, rel=1e-8) == plain.Y
    assert 0 < abs(by_displacement.Y / usual.Y - 1) < by_displacement.Y_error
    assert not caplog.records


SAME_AS_TRACTION = """
import numpy as np
from dataclasses import replace
from kcal.common.schema import build
from kcal.meshing.models import make_model
from kcal.specimen.design import load_design
from kcal.specimen.format import Load
from kcal.specimen.settings import Settings

for name, model in (("sent", "plane-strain"), ("sent", "3d"), ("tube", "3d"), ("surface", "3d")):
    design, forces = load_design(name), []
    on, size = design.file.load[0].on, f"{design.file.Y.load}*(2 + y^2/1000)"
    parts = [f"{size}*n{axis}" for axis in ("xyz" if design.is_solid else "xy")]
    for table in ({"on": on, "tension": size}, {"on": on, "traction": parts}):
        own = replace(design, file=replace(design.file, load=(build(Load, table),)))
        (loading,) = make_model(own, 0.4, Settings(model, 1.0, 0.5)).loadings.values()
        forces.append(loading.forces)
    assert forces[0].any() and np.allclose(*forces), name
"""


@pytest.mark.slow
def test_the_manuals_new_kind_of_load_takes_one_file_and_one_line(tmp_path):
    """In a copy of the package it gives, on every body, the forces of the traction that it stands for."""
    for folder in ("kcal", "geometries"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    example = re.search(r"^    from kcal\.specimen\.loads.*?^    \)$", page, re.DOTALL | re.MULTILINE)[0]
    folder = tmp_path / "kcal/specimen/loads"
    (folder / "tension.py").write_text(re.sub("(?m)^    ", "", example), encoding="utf-8")
    listed = (folder / "__init__.py").read_text(encoding="utf-8")
    (folder / "__init__.py").write_text(listed.replace("_MODULES = (", '_MODULES = ("tension", '), "utf-8")
    subprocess.run([sys.executable, "-c", SAME_AS_TRACTION], cwd=tmp_path, check=True)
