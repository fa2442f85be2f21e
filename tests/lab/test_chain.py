"""From a record through its material to a life: the K and the range that go with the constants."""

import numpy as np
import pytest

import kcal


def says(result, words):
    return any(words in warning for warning in result.warnings)


def test_a_square_panel_is_not_given_the_long_strips_formula(save):
    file = save({"N": 1e4 * np.sqrt(np.arange(21)), "a": np.linspace(12.5, 17.5, 21) + 0.125})
    given = {"specimen": "mt", "dimensions": {"L": 60}, "load": "6.6kN", "ratio": 0}
    result = kcal.reduce(file, **given)
    Y = np.interp(15, result.points.size, result.points.K_max) / (100 * np.sqrt(np.pi * 0.015))
    assert Y == pytest.approx(1.334, rel=5e-3)  # Isida 1971, h/b = 1 and a/b = 0.5; a long strip has 1.187
    assert says(kcal.reduce(file, using="formula", **given), "other proportions (L)")


@pytest.mark.parametrize(
    ("specimen", "dimensions"),
    [
        ("ct", {"W": 40.37, "B": 10.06, "Bn": 8, "height": 48.3, "E": 70e3}),
        *((name, {"W": 100, "B": 2}) for name in ("mt", "seb", "sent", "dent")),
    ],
)
def test_size_and_thickness_leave_the_formula_in_force(compact, save, specimen, dimensions):
    file = save(dict(zip("Na", compact, strict=True)))
    result = kcal.reduce(file, specimen=specimen, dimensions=dimensions, load="8kN", ratio=0.1)
    assert "published formula" in result.K_from
    assert not says(result, "proportions")


def test_a_life_inside_a_reversed_test_is_inside_its_range(compact, save):
    given = {"load": "8kN", "ratio": -1}
    file = save(dict(zip("Na", compact, strict=True)))
    material = kcal.reduce(file, specimen="ct", law="walker", **given).material
    assert not says(
        kcal.life(geometry="ct", material=material, from_size=13, to_size=31, **given), "extended"
    )
    assert says(kcal.life(geometry="ct", material=material, from_size=13, to_size=34, **given), "extended up")


def test_kilonewtons_given_as_a_bare_number_are_warned_of(compact, save):
    file = save(dict(zip("Na", compact, strict=True)))
    assert says(kcal.reduce(file, specimen="ct", load=8, ratio=0.1), "check the load")


def test_a_life_repeats_that_its_material_was_fitted_to_noise(compact, save):
    N, a = compact
    # Steps of 0.05 and 0.45 mm, whose geometric mean is 0.6 of the true 0.25.
    noisy = a + 0.1 * (-1.0) ** np.arange(a.size)
    given = {"load": "8kN", "ratio": 0.1}
    material = kcal.reduce(save({"N": N, "a": noisy}), specimen="ct", **given).material
    life = kcal.life(geometry="ct", material=material, from_size=12, to_size=32, **given)
    assert life.cycles == pytest.approx(N[-1] / 0.6, rel=0.1)
    assert says(life, "biases a fit") and says(life, "of the measured life")
