import dataclasses

import numpy as np
import pytest

import kcal
from kcal.meshing import limits


def test_json_has_the_promised_keys(cli):
    result = cli("solve", "ct", "--lam", 0.5, "--load", "9.81kN", "--set", "W=2in", "--json").json
    assert {"K_I", "K_II", "K_III", "Y", "Y_error", "T", "compliance", "dofs", "front", "warnings"} <= set(
        result
    )
    assert result["K_I"] == pytest.approx(9.659 * 9810 / (12.5 * 50.8**0.5) / 1e3**0.5, rel=0.01)  # ASTM E399


def test_text_names_its_units_and_a_second_mode(cli):
    outcome = cli(
        "solve", "ibeam", "--lam", 0.6, "--friction", 1, "--model", "plane-stress", "--load", "-1kN"
    )
    assert outcome.code == 0 and "MPa√m" in outcome.out and "mm/N" in outcome.out
    assert "The mode is not pure" in outcome.out and not outcome.err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("ibeam --lam 0.3", "notch"),
        ("ibeam --lam 1", "λ = 1"),
        ("ibeam --lam 0.5 --set t0=4", "t0 = 4"),
        ("ibeam --lam 0.5 --set H=-1", "more than zero"),
        ("ibeam --lam 0.5 --set t0=nan", "finite"),
        ("ibeam --lam nan", "finite"),
        ("ibeam --lam 0.5 --friction -0.1", "zero or more"),
        ("ibeam --lam 0.5 --load 3mm", "unit of length"),
        ("ibeam --lam 0.5 --load 0", "load"),
        ("ibeam --lam 0.5 --set to=1", "did you mean"),
        ("ibeam --lam 0.5 --set t0", "NAME=VALUE"),
        ("ibeam --lam 0,5", "decimal point"),
        ("ibem --lam 0.5", "'ibeam'"),
        ("ct --lam 0.5 --frction 1", "'--friction'"),
        ("ct --lam 0.5 --model plain-strain", "'plane-strain'"),
        ("ct --lam 0.5 --set nu=0.5", "below 0.5"),
        ("ct --lam 0.5 --ratio 1", "below 1"),
        ("ct --lam 0.5 --density 100", "density"),
        ("ct", "--lam"),
        ("tube --lam 0.5 --model plane-stress", "3d"),
        ("tube --lam 0.5 --load 5kN", "unit of force"),
        ("ibeam --lam 0.5 --density 6", "limit"),
        ("mt --lam 0.5 --set L=1e7", "limit"),
    ],
)
def test_impossible_input_gets_one_line(cli, words, said):
    cli("solve", *words.split()).refused(said)


def test_tol_refines_until_the_estimate_is_below_it():
    default, refined = kcal.solve("ct", 0.5), kcal.solve("ct", 0.5, tol=2e-4)
    assert refined.Y_error <= 2e-4 < default.Y_error and refined.dofs > default.dofs
    assert abs(default.Y / refined.Y - 1) < default.Y_error


def test_an_unreachable_tolerance_is_said_and_exits_with_1(cli, monkeypatch):
    monkeypatch.setitem(limits.MOST_UNKNOWNS, 2, 20_000)
    outcome = cli("solve", "ct", "--lam", 0.5, "--tol", 1e-9)
    assert outcome.code == 1 and "was not reached" in outcome.err and "9.6" in outcome.out


def test_a_model_beyond_the_free_memory_is_refused(cli, monkeypatch):
    monkeypatch.setattr(limits, "memory_needed", lambda *_: 1e15)
    cli("solve", "ct", "--lam", 0.5).refused("GB are free")


def test_a_solution_is_immutable():
    solution = kcal.solve("mt", 0.3)
    with pytest.raises(dataclasses.FrozenInstanceError):
        solution.Y = 1
    with pytest.raises(TypeError):
        solution.dimensions["W"] = 1


@pytest.mark.slow
@pytest.mark.parametrize(("lam", "friction"), [(0.39, 0.7), (0.43, 1.0), (0.54, 1.0)])
def test_the_estimate_covers_partly_stuck_faces(lam, friction):
    """Against the same model at three times the density."""
    default, fine = (
        kcal.solve("ibeam", lam, friction=friction, model="plane-stress", density=d) for d in (1, 3)
    )
    assert default.contact.stuck > 0
    assert abs(default.Y / fine.Y - 1) < default.Y_error


@pytest.mark.parametrize(("name", "lam", "exact"), [("mt", 0.5, 1.1867), ("sent", 0.3, 1.6599)])
def test_k_from_the_displacements_alone_is_within_its_error(cli, monkeypatch, name, lam, exact):
    """Isida's value, and the handbook's for the edge crack. A wrong energy must not reach Y."""
    found = cli("solve", name, "--lam", lam, "--k-from", "displacement", "--json").json
    assert abs(found["Y"] / exact - 1) < found["Y_error"] < 0.005
    monkeypatch.setattr(
        "kcal.fracture.interaction.Interaction.shares", lambda _, u, *__: np.ones((len(u), 4))
    )
    again = kcal.solve(name, lam, k_from="displacement", density=1)
    assert (again.Y, again.K_I) == (found["Y_displacement"], found["K"])


def test_an_unknown_solver_or_method_is_refused(cli):
    cli("solve", "ct", "--lam", 0.5, "--solver", "scikit").refused("skfem")
    cli("calibrate", "ct", "--k-from", "displacements").refused("did you mean 'displacement'")
