"""Between the points of any list, the fit is checked against direct solutions that it has not seen."""

from dataclasses import replace

import pytest

import kcal
from kcal.calibration.fit import Fit


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "lam", "between", "options"),
    [
        ("ct", "0.2,0.21,0.22,0.23,0.8", 0.63, {}),
        ("seb", "0.012,0.36,0.708", 0.03, {}),
        ("ibeam", "0.53,0.825", 0.57, {"friction": 1.04, "model": "plane-stress"}),
    ],
    ids=["clustered", "near a limit", "across the end of sticking"],
)
def test_the_fit_holds_within_its_error_in_the_gaps_of_a_list(name, lam, between, options):
    calibration, direct = (
        kcal.calibrate(name, lam=lam, jobs=1, **options),
        kcal.solve(name, between, **options),
    )
    miss = abs(calibration.Y(between) - direct.Y)
    assert miss < calibration.Y_error(between) + direct.Y * direct.Y_error
    assert miss < 5e-3 * direct.Y


def test_clustered_frictions_are_filled_in():
    calibration = kcal.calibrate("ibeam", lam=0.42, friction="0,0.01,0.02,0.03,1.2", model="plane-stress")
    direct = kcal.solve("ibeam", 0.42, friction=1, model="plane-stress")
    assert calibration.Y(0.42, 1) == pytest.approx(direct.Y, abs=calibration.Y_error(0.42, 1))


def test_where_the_crack_is_locked_the_fit_still_has_an_error():
    sound = kcal.calibrate("mt", lam="0.4,0.5", jobs=1)
    locked = replace(sound, points=(replace(sound.points[0], Y=0.0), sound.points[1]), fit=Fit("lam", 0.1))
    assert locked.Y_error(0.4) > 0


def test_a_straight_line_through_two_points_is_not_called_exact():
    line = kcal.calibrate("mt", lam="0.1,0.7", jobs=1).four_term_fit
    isida = {0.1: 1.0060, 0.4: 1.1094, 0.7: 1.4882}
    assert line.max_error > 0.99 * ((isida[0.1] + isida[0.7]) / 2 / isida[0.4] - 1)
