"""Gaps, soft faces, steady loads and cycles, mostly on the slanted crack, whose answers are closed forms."""

from math import cos, pi, radians, sin, sqrt

import pytest

import kcal

PSI, STRESS, LAM = radians(35), 100.0, 0.004
UNIT = STRESS * sqrt(pi * LAM * 0.5)  # σ √(πa) in MPa√m
SHEAR, PRESSURE = sin(PSI) * cos(PSI), sin(PSI) ** 2


def slanted(**options):
    return kcal.solve("inclined", LAM, load=-STRESS, dimensions={"angle": 35}, **options)


@pytest.mark.parametrize(("friction", "ratio"), [(0.0, 0.3), (0.4, 0.0), (0.4, 0.3), (0.4, 0.8), (0.4, -1)])
def test_the_loop_of_a_uniformly_pressed_crack(friction, ratio):
    """It slides out against τ − f p, sticks, and slides back against τ + f p; in tension it is open."""
    cycle = slanted(friction=friction, ratio=ratio).cycle
    peak = SHEAR - friction * PRESSURE
    trough = ratio * SHEAR if ratio < 0 else min(peak, ratio * (SHEAR + friction * PRESSURE))
    assert cycle.settled
    assert (cycle.K_min, cycle.K_max) == pytest.approx((-peak * UNIT, -trough * UNIT), abs=2e-3 * UNIT)
    assert cycle.delta_K == pytest.approx((peak - trough) * UNIT, abs=2e-3 * UNIT)


def test_the_loop_dissipates_the_work_of_friction():
    """The slip has the area 2π a² (τ − f p)/E, and friction works against it on the way out and back."""
    friction, a = 0.4, LAM * 500
    out, back = SHEAR - friction * PRESSURE, SHEAR + friction * PRESSURE
    exact = pi * a**2 * STRESS**2 / 210e3 * friction * PRESSURE * out * (1 + out / back)
    assert slanted(friction=friction, ratio=0).cycle.dissipated == pytest.approx(exact, rel=0.02)


@pytest.mark.slow
def test_a_model_of_half_the_thickness_dissipates_for_the_whole():
    """Without Poisson's ratio it is the plane model."""
    given = {"friction": 0.4, "ratio": 0, "load": -100, "dimensions": {"nu": 0}, "density": 0.75}
    plane, swept = (kcal.solve("inclined", 0.3, model=m, **given).cycle for m in ("plane-stress", "3d"))
    assert swept.dissipated == pytest.approx(plane.dissipated, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("friction", "ratio", "gap"), [(0, -1, 0), (0.5, -1, 0), (1, 0.1, 0), (0.7, -0.5, 0.001)]
)
def test_a_closed_cycle_never_gives_energy_back(friction, ratio, gap):
    solution = kcal.solve("ibeam", 0.45, friction=friction, ratio=ratio, gap=gap, model="plane-stress")
    stored = solution.compliance * solution.load**2
    assert solution.cycle.dissipated > (1e-4 if friction else -1e-9) * stored


@pytest.mark.parametrize("faces", [{"gap": 1.0}, {"face_compliance": 1e3}])
def test_a_wide_gap_or_very_soft_faces_make_an_open_slit(faces):
    solution = slanted(friction=0.9, **faces)
    assert pytest.approx((-PRESSURE * UNIT, -SHEAR * UNIT), rel=1e-3) == (solution.K_I, solution.K_II)
    assert any("negative" in warning for warning in solution.warnings)


def test_a_gap_closes_at_the_load_that_the_elliptical_opening_gives():
    """The faces' centres approach by 4 p a/E."""
    touching = 4 * PRESSURE * STRESS * LAM * 500 / 210e3
    assert slanted(gap=1.02 * touching).contact.open == 1
    closed = slanted(gap=0.9 * touching)
    assert [zone.state for zone in closed.contact.zones] == ["open", "sliding", "open"]
    assert not closed.proportional and any("only at this load" in warning for warning in closed.warnings)


@pytest.mark.slow
def test_an_axial_force_rubs_the_tube_and_torsion_alone_does_not():
    """On uniformly pressed faces friction takes f p from τ; the rest of the tube is linear."""
    small = {"density": 0.75, "load": 20}
    plain = {"t": 1.0, "t0": 1.0, "notch": 0}
    free, dry = (kcal.solve("tube", 0.2, friction=f, dimensions=plain, **small) for f in (0, 0.5))
    assert pytest.approx(free.Y, rel=1e-9) == dry.Y and dry.contact.open == 1
    pressed = kcal.solve("tube", 0.2, friction=0.5, dimensions=plain | {"axial": -1500}, **small)
    pressure, shear = 1500 / (pi * (12.5**2 - 11.5**2)), 2 * 20e3 * 12 / (pi * (12.5**4 - 11.5**4))
    assert pytest.approx(1 - 0.5 * pressure / shear, rel=0.03) == pressed.Y / free.Y
    assert pressed.K_I == 0 and not pressed.proportional
