"""Nodal stresses and the faces' values, against closed forms."""

import numpy as np
import pytest

from kcal.common.units import SQRT_MM
from kcal.display.fields.faces import face_map
from kcal.display.fields.sections import across_front, plastic_reach
from kcal.fem.stress import invariants, nodal_stress


def westergaard(points, a):
    """σxx, σyy and τxy round a crack from −a to a in an infinite plate under a unit σyy."""
    z = points[:, 0] + 1j * points[:, 1]
    root = np.sqrt(z - a) * np.sqrt(z + a)
    Z, slope, y = z / root, -(a**2) / root**3, points[:, 1]
    return np.array([Z.real - y * slope.imag - 1, Z.real + y * slope.imag, -y * slope.real])


@pytest.mark.parametrize(("density", "worst", "typical"), [(1, 0.025, 0.004), (2, 0.01, 0.001)])
def test_stress_follows_westergaard_from_the_quarter_points_outward(solved, density, worst, typical):
    _, _, solid = solved("inclined", 0.02, load=1, density=density, angle=90)
    r = np.hypot(np.abs(solid.points[:, 0]) - 10, solid.points[:, 1])
    chosen = (r > 0) & (r < 30) & (np.abs(solid.points[:, 1]) > 1e-9)
    exact = westergaard(solid.points[chosen], 10)
    found = np.array([solid.fields[name][chosen] for name in ("xx", "yy", "xy")])
    miss = np.abs(found - exact).max(axis=0) / np.maximum(np.sqrt(10 / (2 * r[chosen])), 1)
    assert exact.max() > 20  # deep in the singularity
    assert miss.max() < worst
    assert miss.mean() < typical


def test_between_the_nodes_the_tips_picture_follows_westergaard_too(solved):
    surface = across_front(solved("inclined", 0.02, load=1, density=1, angle=90)[2]).surface
    r = np.linalg.norm(surface.points, axis=1)
    chosen = (r > 0.05) & (r < 3) & (np.abs(surface.points[:, 1]) > 1e-9)
    exact = westergaard(surface.points[chosen] + [10, 0, 0], 10)[1]
    assert (np.abs(surface.values["yy"][chosen] - exact) / np.sqrt(10 / (2 * r[chosen]))).max() < 0.02


def test_a_uniform_strain_is_recovered_in_curved_collapsed_and_singular_wedges(solved):
    """The patch test, on the I-beam, whose flanges run out. Hooke's law gives the stress."""
    model = solved("ibeam", 0.5, density=0.5)[0].tip.model
    gradient = np.array([[1.0, 2, 3], [-1, 0.5, 2], [0.3, -2, -1]]) * 1e-4
    stress = nodal_stress(model, model.points @ gradient.T, smooth=True)
    exact = 210e3 / 1.3 * (0.75 * np.trace(gradient) * np.eye(3) + (gradient + gradient.T) / 2)
    assert any(len(set(cell)) < 18 for cell in model.cells.tolist())
    assert np.abs(np.delete(stress, model.fronts[0].nodes, axis=0) - exact).max() < 1e-5


@pytest.mark.parametrize(
    ("model", "von_mises"), [("plane-stress", 1), ("plane-strain", 0.79**0.5), ("3d", 1)]
)
def test_far_from_the_crack_a_strip_has_its_nominal_stress(solved, model, von_mises):
    """σ = P/(B W). In plane strain σzz = νσ, so von Mises' stress is σ √(1 − ν + ν²)."""
    _, _, solid = solved("mt", 0.1, model=model, load=6600, density=0.5)
    far = np.abs(solid.points[:, 1]) > 70
    assert solid.fields["yy"][far] == pytest.approx(100, rel=0.005)
    assert solid.fields["von_mises"][far] == pytest.approx(100 * von_mises, rel=0.005)
    assert all(np.isfinite(values).all() for values in solid.fields.values())


@pytest.mark.slow
def test_the_whole_tube_carries_the_shear_of_torsion_in_its_own_axes(solved):
    """τ = M r/J, on both sectors."""
    _, _, solid = solved("tube", 0.15, length=120)
    x, y, z = solid.points.T
    far = np.abs(np.abs(y) - 40) < 10
    exact = 1e5 * np.hypot(x, z) / (np.pi * (12.5**4 - 10.4**4) / 2)
    assert z[far].min() < -12 < 12 < z[far].max()
    for name in ("xy", "max_shear"):
        miss = np.abs(solid.fields[name][far] / exact[far] - 1)
        assert miss.mean() < 0.004
        assert miss.max() < 0.015


def test_invariants_of_pure_shear():
    found = invariants(np.array([[0.0, 5, 0], [5, 0, 0], [0, 0, 0]]))
    assert found == pytest.approx({"von_mises": 5 * 3**0.5, "max_shear": 5, "principal": 5})


def test_plastic_zone_has_the_reach_of_williams_field(solved):
    """In plane stress r = (K/σ_y)² (1 + cos θ + 1.5 sin²θ)/4π, which is greatest at cos θ = 1/3."""
    field, _, solid = solved("inclined", 0.02, load=1, density=2, angle=90)
    layer, K = across_front(solid), np.sqrt(10 * np.pi)
    assert pytest.approx(K * SQRT_MM, rel=2e-3) == field.intensity.energy.K_I
    assert plastic_reach(layer, 30) == pytest.approx((K / 30) ** 2 * (8 / 3) / (4 * np.pi), rel=0.04)
    assert plastic_reach(layer, 1e4) == 0


def test_plastic_zone_leaves_out_the_yielding_under_a_pin(solved):
    layer = across_front(solved("ct", 0.5, load=20e3)[2])
    assert np.linalg.norm(layer.surface.points[layer.surface.values["von_mises"] > 350], axis=1).max() > 20
    assert 1 < plastic_reach(layer, 350) < 6


@pytest.mark.parametrize(("model", "density", "within"), [("plane-stress", 1, 0.01), ("3d", 0.5, 0.08)])
def test_faces_of_a_slanted_crack_in_compression(solved, model, density, within):
    """p = σ sin²ψ everywhere, and the slip is the ellipse 4 (τ − f p) √(a² − s²)/E."""
    faces = face_map(solved("inclined", 0.04, 0.5, model=model, load=-100, density=density, B=0.2)[2])
    surface, values = faces.surface, faces.surface.values
    along = surface.points[:, 0]
    inner = np.abs(along) < 18
    slip = 1e3 * 4 * 25 * np.sqrt(20**2 - along[inner] ** 2) / 210e3
    assert values["pressure"][inner] == pytest.approx(50, rel=within)
    assert values["slip"][inner] / slip == pytest.approx(1, rel=within)
    assert np.average(values["pressure"], weights=surface.areas) == pytest.approx(50, rel=0.005)
    assert (values["state"] == 2).all()
    assert "opening" not in values
    assert surface.areas.sum() == pytest.approx(40 * 0.2)


def test_locked_faces_stick_and_pulled_ones_open_as_an_ellipse(solved):
    locked = face_map(solved("inclined", 0.04, 1.5, load=-100)[2])
    assert (locked.surface.values["state"] == 1).all()
    assert "slip" not in locked.surface.values
    pulled = face_map(solved("inclined", 0.02, load=1, density=1, angle=90)[2])
    assert not pulled.touching
    assert pulled.surface.values["opening"].max() == pytest.approx(1e3 * 4 * 10 / 210e3, rel=0.01)
