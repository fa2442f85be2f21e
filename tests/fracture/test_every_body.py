"""What the one interaction integral gives on plates, swept plates and solids alike."""

import math

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.analysis.condensed import load_up, prepare
from kcal.common.units import SQRT_MM
from kcal.fem.condensation import condense
from kcal.fem.forms import Elastic
from kcal.fem.model import NORMAL
from kcal.fracture.tip import Tip
from kcal.fracture.weight import face_forces, weight_function
from kcal.meshing.tractions import with_pressure
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings

PENNY = {"aspect": 1, "W": 100, "L": 200}


@pytest.mark.parametrize("plane_stress", [False, True])
def test_the_auxiliary_fields_leave_the_faces_free_and_have_their_handbook_stress_ahead(plane_stress):
    """Ahead, Williams' stress is K/√(2πr), with K = H/2; Flamant's is −f/(πr), with f = E'."""
    elastic = Elastic(7.0, 0.27, plane_stress)
    gradients = elastic.auxiliary_fields(np.array([2.0, -2 + 1e-300j, -2 - 1e-300j]))
    ahead, *faces = elastic.stress(gradients.transpose(3, 2, 0, 1))
    assert np.array(faces)[..., 1] == approx(0, abs=1e-12)
    assert ahead[[0, 1, 2], [1, 0, 2], 1] == approx(elastic.crack_moduli / 2 / math.sqrt(4 * math.pi))
    assert ahead[3, 0, 0] == approx(-elastic.E_prime / (2 * math.pi))


def test_both_tips_of_a_slanted_crack_release_Griffiths_energy(cli):
    """G = π a σ² sin²ψ/E in a large plate."""
    found = cli("solve", "inclined", "--lam", 0.01, "--set", "angle=30", "--json").json
    exact = math.pi * found["size"] * found["load"] ** 2 / 4 / found["dimensions"]["E"]
    first, second = found["fronts"]
    assert np.negative(first["place"]) == approx(second["place"]) and first["points"] == found["front"]
    assert [found["G"], first["G"], second["G"]] == approx([exact] * 3, rel=2e-3)
    K = math.sqrt(found["dimensions"]["E"] * exact) * SQRT_MM
    assert abs(second["K_mean"] - K) < second["K_error"] < 2e-3 * K


@pytest.mark.parametrize("k_from", ["energy", "displacement"])
def test_a_penny_has_its_exact_K_G_and_T_within_their_errors(k_from):
    """Sneddon's K = 2σ √(a/π), and T = −(1 + 2ν) σ/2 (Wang 2004)."""
    s = kcal.solve("embedded", 0.04, dimensions=PENNY, load=100, k_from=k_from)
    K, nu = 200 * math.sqrt(s.size / math.pi) * SQRT_MM, s.dimensions["nu"]
    assert all(abs(point.K_I - K) < point.K_error < 0.03 * K for point in (*s.front, *s.stations))
    assert abs(s.Y_c * math.pi / 2 - 1) < s.Y_c_error < 0.03
    assert s.fronts[0].G == approx((K / SQRT_MM) ** 2 * (1 - nu**2) / s.dimensions["E"], rel=2 * s.Y_error)
    assert abs(s.T + 50 * (1 + 2 * nu)) < s.T_error < 5


@pytest.mark.parametrize(
    ("name", "lam", "sizes", "model"),
    [
        ("mt", 0.3, None, "plane-stress"),
        ("mt", 0.3, {"B": 6}, "3d"),
        ("embedded", 0.04, PENNY, "3d"),
        pytest.param("surface", 0.3, None, "3d", marks=pytest.mark.slow),
    ],
)
def test_a_pressure_on_the_faces_gives_the_K_and_the_T_of_the_same_remote_stress(name, lam, sizes, model):
    """By Bueckner's superposition, since an even σ₂₂ is no part of either. So does the weight function."""
    design = load_design(name, sizes)
    settings = Settings(model, design.default_load)
    tip = prepare(design, lam, settings)
    stress = (
        settings.load / (design.dimensions["B"] * design.dimensions["W"]) if name == "mt" else settings.load
    )
    pressed = Tip(condense(with_pressure(tip.model, lambda x: stress + 0 * x)))
    alone, both = (load_up(body, 0.0, settings)[0].intensity for body in (tip, pressed))
    face = tip.model.surface(tip.model.faces.upper)
    areas = face.gather(np.ones((*face.area.shape, 1)), len(tip.model.points))[:, 0]
    forces = face_forces(tip.model, stress * areas, NORMAL)
    for index, station in enumerate(tip.front.stations):
        K = alone.at(index, "energy").K_I
        assert both.at(index, "energy").K_I == approx(2 * K, rel=2e-3)
        assert np.vdot(weight_function(tip, "I", station), forces) == approx(K, rel=4e-3)
    assert both.T == approx(2 * alone.T, abs=0.02 * stress)
