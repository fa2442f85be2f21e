"""What must hold whatever the mesh: similarity, symmetry and the signs of friction and closure."""

import numpy as np
import pytest

import kcal
from kcal.analysis.point import solve_point
from kcal.specimen.design import declared, load_design
from kcal.specimen.settings import Settings

CASES = [("ct", 0.0, {}), ("inclined", 0.4, {"load": -50}), ("ibeam", 0.6, {"density": 0.75})]


@pytest.mark.parametrize(("name", "friction", "options"), CASES)
def test_Y_does_not_change_with_scale_load_or_E(name, friction, options):
    base = kcal.solve(name, 0.55, friction=friction, **options)
    other = options | {"load": 37 * base.load, "dimensions": {"E": "70GPa"}}
    assert pytest.approx(base.Y, rel=1e-7) == kcal.solve(name, 0.55, friction=friction, **other).Y
    lengths = [n for n, d in declared(load_design(name).file).items() if d.kind == "length"]
    for scale in (0.02, 25.4):
        scaled = {n: scale * base.dimensions[n] for n in lengths}
        # Gmsh need not repeat a mesh at another scale, so the two agree to their own error.
        assert (
            pytest.approx(base.Y, rel=base.Y_error)
            == kcal.solve(name, 0.55, friction=friction, dimensions=scaled, **options).Y
        )


@pytest.mark.parametrize("lam", [0.42, 0.65])
def test_friction_lowers_K_II_of_the_ibeam_and_leaves_K_I(lam):
    solutions = solve_point(
        load_design("ibeam"), lam, np.linspace(0, 2, 9).tolist(), Settings("3d", 1e3, 0.75)
    )
    assert np.ptp([s.K_I for s in solutions]) < 1e-7 * solutions[0].K
    assert (np.diff([s.K_II for s in solutions]) <= 0).all()
    assert solutions[0].contact.stuck == 0 < solutions[-1].contact.stuck


def test_reversing_the_ibeam_load_reverses_K_II_alone():
    down, up = (kcal.solve("ibeam", 0.6, friction=0.5, load=P, model="plane-stress") for P in (900, -900))
    assert pytest.approx((down.K_I, -down.K_II, down.Y), rel=1e-8) == (up.K_I, up.K_II, up.Y)


def test_mirroring_a_slanted_crack_reverses_K_II():
    left, right = (kcal.solve("inclined", 0.3, dimensions={"angle": angle}) for angle in (-30, 30))
    assert right.K_II > 0
    assert pytest.approx((right.K_I, -right.K_II), rel=right.Y_error) == (left.K_I, left.K_II)


@pytest.mark.parametrize("name", ["mt", "sent"])
def test_a_closed_crack_has_no_K(name):
    pressed = kcal.solve(name, 0.5, load=-1000)
    assert (pressed.K_I, pressed.Y, pressed.Y_displacement) == (0, 0, 0)
    assert any("the load closes the crack" in warning for warning in pressed.warnings)


def test_K_is_in_MPa_root_metre():
    """Griffith: 100 MPa on a crack of half length 10 mm gives 17.72 MPa√m."""
    solution = kcal.solve("mt", 0.01, load="200kN", dimensions={"W": 2000, "B": 1})
    assert pytest.approx(100 * np.sqrt(np.pi * 0.01), rel=1e-3) == solution.K_I


def test_narrow_side_grooves_leave_the_plane_Y_alone():
    """ASTM E399 takes them in by √(B Bn) and nothing else."""
    plain, grooved = (kcal.solve("ct", 0.5, dimensions={"Bn": Bn}) for Bn in (12.5, 9))
    assert pytest.approx(plain.Y, rel=1e-9) == grooved.Y
    assert pytest.approx(plain.K_I * np.sqrt(12.5 / 9), rel=1e-9) == grooved.K_I


@pytest.mark.parametrize(
    ("name", "model", "area_per_size", "work_unit"),
    [
        ("sent", "plane-stress", 5.0, 1),
        ("mt", "3d", 2 * 1.1, 1),
        ("ibeam", "3d", 1.1, 1),
        ("ibeam", "plane-stress", 1.1, 1),
        ("tube", "3d", 4 * (1 - 0.5 / 11.4), 1e3),
    ],
)
def test_the_energy_release_rate_is_that_of_the_compliance(name, model, area_per_size, work_unit):
    """Irwin and Kies: G = (Q²/2) dC/dA, which needs no field at the tip."""
    density = 0.75 if name == "tube" else 1
    before, here, after = (kcal.solve(name, lam, model=model, density=density) for lam in (0.57, 0.6, 0.63))
    slope = (after.compliance - before.compliance) / (after.size - before.size)
    modulus = 210e3 / (1 if model == "plane-stress" else 0.91)
    K = np.sqrt(modulus * work_unit * here.load**2 / 2 * slope / area_per_size / 1e3)
    assert np.hypot(here.K, here.K_I * (here.mode == "II")) == pytest.approx(K, rel=0.01 + here.Y_error)


def test_the_front_of_a_plate_is_symmetric_and_mode_III_odd():
    solution = kcal.solve("ibeam", 0.6, density=0.75)
    z, K_I, K_II, K_III = np.array([(p.z, p.K_I, p.K_II, p.K_III) for p in solution.front]).T
    assert z[-1] - z[0] == pytest.approx(1.1)
    assert (K_I[::-1] == K_I).all() and (K_II[::-1] == K_II).all() and (-K_III[::-1] == K_III).all()
    assert solution.K_III == 0 < abs(K_III[0])
    assert solution.Y_middle < solution.Y
