"""A mode that vanishes is said to, and its noise is not fitted.

By symmetry a Brazilian disc with its crack on the load line has no K_II. Under compression at 45°, a crack
locks for f ≥ 1.
"""

from dataclasses import replace

import pytest

import kcal

QUICK = {"density": 0.75, "jobs": 1}
ON_LINE = {"dimensions": {"angle": 0}, "friction": 0}
LIFE = {"law": "paris", "constants": {"C": 1e-11, "n": 3}, "ratio": 0}
CASES = {
    "symmetry": ("brazilian", ON_LINE, 0.5, "mode II vanishes, and only K_I"),
    "friction": ("inclined", {"friction": 1.2, "load": -100}, 0.02, "mode II vanishes; friction locks"),
}


def says(result, words):
    advice = [text for text in result.warnings if "density" in text or "narrow the range" in text]
    return any(words in text for text in result.warnings) and not advice


@pytest.mark.parametrize("case", CASES)
def test_a_solve_a_calibration_and_its_life_say_so(case):
    name, given, lam, words = CASES[case]
    solution = kcal.solve(name, lam, density=0.75, **given)
    assert (solution.Y, solution.K) == (0, 0) and says(solution, words)
    calibration = kcal.calibrate(name, lam=[lam, 1.05 * lam], **given, **QUICK)
    assert calibration.fit.formula == "0" and says(calibration, words)
    life = kcal.life(calibration=calibration, load=solution.load, from_size=solution.size, **LIFE)
    assert life.stop == "arrest" and says(life, words)


@pytest.mark.slow
def test_a_study_and_a_check_say_so():
    name, given, lam, words = CASES["symmetry"]
    verdict = kcal.check(name, lam=lam, **given, **QUICK)
    assert "driving force" in verdict.points[0].failed and says(verdict, words)
    study = kcal.study(name, lam=lam, tolerances={"a": 0.1}, **given, **QUICK)
    assert (study.points[0].Y, study.sensitivities) == (0, ()) and says(study, words)


def test_a_small_K_that_the_mesh_resolves_is_kept():
    """Atkinson's series to the order λ²: Y = (2 + 5 λ²) sin 2θ."""
    solution = kcal.solve("brazilian", 0.2, dimensions={"angle": 0.05})
    assert solution.Y == pytest.approx(2.2 * 0.001745, rel=0.05)


def test_a_stored_calibration_of_noise_is_seen_through():
    made = kcal.calibrate("brazilian", lam="0.5,0.52", **ON_LINE, **QUICK)
    noise = {"Y": 5e-4, "Y_error": 0.2, "Y_displacement": 4e-6}
    points = {
        key: tuple(replace(p, **noise) for p in getattr(made, key)) for key in ("points", "extra_points")
    }
    stored = replace(made, fit=replace(made.fit, formula="0.0005"), **points)
    assert says(kcal.life(calibration=stored, load=1000, from_size=19, **LIFE), "mode II vanishes")
