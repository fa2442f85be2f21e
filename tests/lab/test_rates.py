"""The three methods against NumPy's own least squares, window by window, on seeded random readings."""

import numpy as np
import pytest

from kcal.lab.rates import METHODS, linear5, poly7, secant
from kcal.lab.readings import gather, in_steps, without_repeats
from kcal.lab.records import Record


def readings(N, a, **more):
    record = Record("s", "s.csv", np.arange(len(N)) + 2, np.asarray(N, float), np.asarray(a, float), **more)
    return gather([record], 1000.0, 0.1)


@pytest.mark.parametrize("seed", range(5))
def test_poly7_is_the_slope_and_the_value_of_a_parabola(seed):
    rng = np.random.default_rng(seed)
    N, a = 1e9 + np.cumsum(rng.uniform(10, 5000, 30)), 10 + np.cumsum(rng.uniform(-0.05, 0.5, 30))
    rates = poly7(readings(N, a)[0])
    fits = np.array([np.polyfit(N[i - 3 : i + 4] - N[i], a[i - 3 : i + 4], 2) for i in range(3, 27)])
    assert rates.rate == pytest.approx(fits[:, 1] / 1e3, rel=1e-8)
    assert rates.size == pytest.approx(fits[:, 2], rel=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_linear5_is_the_slope_of_a_line_at_the_mean_of_its_ends(seed):
    rng = np.random.default_rng(seed)
    N, a = np.cumsum(rng.uniform(1000, 1290, 20)), 10 + np.cumsum(rng.uniform(0.1, 0.5, 20))
    rates = linear5(readings(N, a)[0])
    assert rates.rate == pytest.approx(
        [np.polyfit(N[i : i + 5], a[i : i + 5], 1)[0] / 1e3 for i in range(16)]
    )
    assert rates.size == pytest.approx((a[:-4] + a[4:]) / 2)


def test_linear5_takes_the_secant_where_the_intervals_are_uneven():
    N = np.cumsum([0, 100, 100, 100, 100, 200, 100, 100, 100, 100])
    rates = linear5(readings(N, 10 + N / 500 + (N / 900) ** 2)[0])
    assert list(zip(rates.first, rates.last, strict=True)) == [(0, 4), (4, 5), (5, 9)]
    assert rates.rate[1] == pytest.approx((1 / 500 + (400 + 600) / 900**2) / 1e3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("marked", [True, False])
def test_no_window_spans_two_stages_whether_marked_or_shown_by_the_load(method, marked):
    N, first = np.arange(20) * 1000, np.arange(20) < 10
    a = 10 + np.where(first, N * 1e-4, N * 5e-4)
    more = {"stage": first.astype(str)} if marked else {"load": np.where(first, 1000.0, 1100.0) - N / 1e3}
    found, warnings = readings(N, a, **more)
    assert set(np.round(METHODS[method](found).rate * 1e7, 9)) == {1, 5}
    assert any("line 12: the load or R jumps" in warning for warning in warnings) != marked


def test_readings_at_one_count_are_averaged():
    found, warnings = without_repeats(readings([0, 0, 100, 100], [10, 10.2, 10.5, 10.7])[0])
    assert secant(found).rate == pytest.approx([5e-6])
    assert "line 3 repeats" in warnings[0]


def test_steps_average_out_noise_that_exceeds_the_growth_of_a_row():
    N = np.arange(20_000)
    a = 10 + N * 2e-4 + np.random.default_rng(1).normal(0, 0.005, N.size)
    # A mean of 1000 readings is good to 0.005/√1000 mm, which is 0.1 % of a step.
    assert secant(in_steps(readings(N, a)[0], 0.2)).rate[:-1] == pytest.approx(2e-7, rel=0.01)
