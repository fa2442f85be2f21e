"""Records integrated from a known law must give that law back: n to 1 % and the rate to 2 %."""

import subprocess
import sys

import numpy as np
import pytest

import kcal

METHODS = ["secant", "linear5", "poly7"]
SHEAR = 3.935e-12, 3.154  # 65G tempered at 600 °C, against K_max


def assert_law(result, C, n, K_true):
    points = result.points
    K = getattr(points, result.paris.against)
    assert points.valid.all()
    assert pytest.approx(K_true, rel=2e-3) == K
    assert points.rate == pytest.approx(C * K_true**n, rel=0.02)
    assert result.paris.n == pytest.approx(n, rel=0.01)
    assert result.paris.C * K**result.paris.n == pytest.approx(C * K**n, rel=0.02)
    assert result.closing.ratio == pytest.approx(1, abs=0.02)


def falling(stage, l):
    return (1900, 2250, 2700)[stage] * (30 / l) ** 0.6


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("specimen", "load", "sizes"), [("ct", 8000, (12, 32)), ("mt", 6000, (5, 22))])
@pytest.mark.parametrize("even", ["size", "cycles"])
def test_opening_specimens(K, cycles_to, save, method, specimen, load, sizes, even):
    a = np.linspace(*sizes, 101 if even == "size" else 4001)
    N = cycles_to(a, lambda a: 1e-11 * (0.9 * K[specimen](a, load)) ** 3.2)
    if even == "cycles":
        counts = np.linspace(0, N[-1], 1000)  # so that the last, fastest steps are about 0.25 mm
        N, a = counts, np.interp(counts, N, a)
    result = kcal.reduce(save({"N": N, "a": a}), specimen=specimen, load=load, ratio=0.1, method=method)
    assert result.paris.against == "delta_K"
    assert_law(result, 1e-11, 3.2, 0.9 * K[specimen](result.points.size, load))


@pytest.mark.parametrize("method", METHODS)
def test_ibeam_in_stages_under_a_falling_load(K, staged, method):
    C, n = SHEAR
    file = staged([30, 36, 42, 50], falling, lambda l, P: C * K["ibeam"](l, P, 0.48) ** n)
    result = kcal.reduce(file, specimen="ibeam", using="formula", ratio=-1, friction=0.48, method=method)
    l = result.points.size
    P = np.choose(np.digitize(l, [36, 42]), [falling(stage, l) for stage in range(3)])
    assert result.paris.against == "K_max"
    assert_law(result, C, n, K["ibeam"](l, P, 0.48))
    assert result.points.delta_K == pytest.approx(2 * result.points.K_max)
    assert result.points.K_max_without_friction == pytest.approx(K["ibeam"](l, P, 0), rel=2e-3)
    fitted = result.points[result.points.fitted]
    line = np.polyfit(np.log(fitted.K_max_without_friction), np.log(fitted.rate), 1)
    assert result.without_friction.n.value == pytest.approx(line[0])


@pytest.fixture(scope="module")
def beam():
    return kcal.calibrate("ibeam", lam="0.45:0.65:0.05", friction=[0, 0.48])


@pytest.mark.parametrize("method", METHODS)
def test_ibeam_on_a_finite_element_calibration(beam, staged, method):
    C, n = SHEAR
    file = staged([33, 37, 41, 46], falling, lambda l, P: C * beam.K(l, P, 0.48) ** n)
    result = kcal.reduce(file, calibration=beam, ratio=-1, friction=0.48, method=method)
    assert_law(result, C, n, beam.K(result.points.size, result.points.load, 0.48))


def test_finite_elements_agree_with_the_standard_on_ct(compact, save):
    """The standard's formula is good to 0.5 %, and the sweep to what it states."""
    file = save(dict(zip("Na", compact, strict=True)))
    by_formula, by_fe = (
        kcal.reduce(file, specimen="ct", using=u, load=8000, ratio=0.1) for u in (None, "fe")
    )
    assert "ASTM" in by_formula.K_from
    assert "finite elements" in by_fe.K_from
    inner = by_fe.points.size > 20  # nearer the holes, the way that the pins bear matters
    assert by_fe.points.K_max[inner] == pytest.approx(by_formula.points.K_max[inner], rel=0.01)


def test_sizes_from_compliance(compact, save, cli):
    """Saxena and Hudak's load-line compliance."""
    N, a = (column[20:] for column in compact)
    x = a / 50
    EBC = ((1 + x) / (1 - x)) ** 2 * np.polyval([-9.9314, 20.609, -0.9925, -20.065, 12.219, 2.163], x)
    compliance = EBC / (210e3 * 12.5)
    file = save({"N": [*N, N[-1] + 10], "compliance [µm/kN]": [*(1e6 * compliance), 1e5]})
    result = kcal.reduce(file, specimen="ct", load=8000, ratio=0.1)
    assert result.points.size == pytest.approx((a[1:] + a[:-1]) / 2, abs=0.05)
    assert any("line 63: a compliance outside" in warning for warning in result.warnings)
    cli("reduce", file, "--specimen", "ct", "--using", "formula", "--load", 8000, "--ratio", 0.1).refused(
        "compliance"
    )


@pytest.mark.slow
def test_a_calibration_file_and_a_formula_load_neither_gmsh_nor_vtk(compact, save, tmp_path):
    file = save(dict(zip("Na", compact, strict=True)))
    kcal.calibrate("ct", lam="0.2:0.7:0.1", out=tmp_path / "ct")
    script = f"""
import sys, kcal
for source in ({{"specimen": "ct"}}, {{"calibration": {str(tmp_path / "ct" / "calibration.json")!r}}}):
    print(kcal.reduce({str(file)!r}, load=8000, ratio=0.1, **source).paris.n)
assert not [m for m in sys.modules if m.startswith(("gmsh", "vtk", "pyvista", "matplotlib"))]
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout.split()[0]) == pytest.approx(3, rel=0.01)
