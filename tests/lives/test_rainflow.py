"""Rainflow against ASTM E1049: its example, and its procedures written out step by step."""

from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import pytest

import kcal
from kcal.lives.loading.rainflow import count_repeated

EXAMPLE = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def by_the_standard(signal, *, repeating=False):
    """Section 5.4.4, or for a repeating history 5.4.5."""
    signal = list(signal)
    if repeating:
        top = signal.index(max(signal))
        signal = signal[top:] + signal[: top + 1]
    s = [value for value, _ in groupby(signal)]
    turns = [v for i, v in enumerate(s) if i in (0, len(s) - 1) or (v - s[i - 1]) * (s[i + 1] - v) < 0]
    cycles, stack = Counter(), []
    for point in turns:
        stack.append(point)
        while len(stack) > 2 and abs(stack[-1] - stack[-2]) >= abs(stack[-2] - stack[-3]):
            half = len(stack) == 3 and not repeating
            cycles[abs(stack[-2] - stack[-3]), (stack[-2] + stack[-3]) / 2] += 0.5 if half else 1
            del stack[-3 : -2 if half else -1]
    for one, other in pairwise(stack):
        cycles[abs(one - other), (one + other) / 2] += 0.5
    return cycles


def totals(result):
    cycles = Counter()
    for size, mean, count in result.cycles.tolist():
        cycles[size, mean] += count
    return cycles


def test_the_example_of_e1049(cli, tmp_path):
    (tmp_path / "signal.txt").write_text("\n".join(map(str, EXAMPLE)))
    by_range = Counter()
    for cycle in cli("count", "signal.txt", "--json").json["cycles"]:
        by_range[cycle["range"]] += cycle["count"]
    assert by_range == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert "4 cycles" in cli("count", "signal.txt").out


@pytest.mark.parametrize("repeat", [False, True])
def test_random_signals_full_of_ties_count_as_the_standard_does(repeat):
    random = np.random.default_rng(0)
    for _ in range(400):
        signal = random.integers(0, random.integers(1, 12), random.integers(1, 80)).astype(float)
        assert totals(kcal.count(signal, repeat=repeat)) == by_the_standard(signal, repeating=repeat)


@pytest.mark.parametrize("repeat", [False, True])
def test_deeply_nested_beats_count_as_the_standard_does(repeat):
    i = np.arange(20_000)
    signal = (-1.0) ** i * (1 + np.abs(i % 5000 - 2500))
    assert totals(kcal.count(signal, repeat=repeat)) == by_the_standard(signal, repeating=repeat)


def test_a_repeated_block_keeps_the_order_of_its_peaks():
    high, low, _ = count_repeated(np.array(EXAMPLE, dtype=float))
    assert (high.tolist(), low.tolist()) == ([1, 5, 3, 4], [-2, -4, -1, -3])


def test_constant_and_monotonic_signals():
    constant = kcal.count([3, 3, 3])
    assert (constant.to_dict()["cycles"], len(constant.warnings)) == ([], 1)
    assert "0 cycles" in str(constant)
    assert kcal.count([0, 1, 2, 5]).cycles.tolist() == [(5, 2.5, 0.5)]


@pytest.mark.parametrize("signal", [[], [1, np.nan], [[1, 2], [3, 4]], ["a"]])
def test_what_is_no_signal_is_refused(signal):
    with pytest.raises(kcal.InputError, match="signal"):
        kcal.count(signal)


@pytest.mark.parametrize(
    ("text", "size", "unit"),
    [
        ("time [s];Force [kN]\n0;0\n1;2,5\n", 2500, "N"),
        ("t,gauge 3 [mV]\n0,0\n1,250\n", 250, "mV"),
        ("stress, ksi\n0\n1\n", 6.894757, "MPa"),
    ],
)
def test_a_signal_is_found_beside_its_time_and_keeps_its_unit(tmp_path, text, size, unit):
    (tmp_path / "s.csv").write_text(text, encoding="utf-8")
    result = kcal.count(tmp_path / "s.csv")
    assert (result.cycles[0].range, result.unit) == (pytest.approx(size), unit)


def test_count_refuses_ambiguous_files_and_never_overwrites_its_input(cli, tmp_path):
    for name, text in {
        "two.csv": "1,5\n2,7.5\n3,1\n",
        "block.csv": "max,min\n2,1\n",
        "s.csv": "1\n2\n",
    }.items():
        (tmp_path / name).write_text(text)
    cli("count", "two.csv").refused("--column load")
    cli("count", "block.csv").refused("not a signal")
    cli("count", "s.csv", "--out", "s.csv").refused("s.csv", "is an input")
    assert cli("count", "two.csv", "--column", "load=2", "--json").json["total"] == 1
