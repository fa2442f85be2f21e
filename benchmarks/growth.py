"""The speed of the life solver and of rainflow counting, beside py-fatigue and pyLife in the same run.

    pip install -e ".[bench]"
    python benchmarks/growth.py

Exits with 1 if a target is missed, or if kcal and a peer disagree on the answer.
"""

import contextlib
import io
import os
import platform
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import kcal
from kcal.common.results import Table

C, N, FIRST = 1e-11, 3.0, 1.0  # m/cycle at 1 MPa√m, Paris's exponent, mm
CYCLES, POINTS = 10**7, 10**6
Row = tuple[str, str, str, str, bool]


def best(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The shortest of several runs in seconds, so that compiling and a cold cache do not count."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def grow(ranges: np.ndarray, cycles: int) -> float:
    """The size after `cycles` of a block of cycles from zero to each of `ranges`, all summed singly."""
    signal = np.column_stack([np.zeros_like(ranges), ranges]).ravel()
    return kcal.life(
        geometry="infinite-plate",
        law="paris",
        constants={"C": C, "n": N},
        spectrum=signal,
        from_size=FIRST,
        cycles=cycles,
        every_cycle=True,
    ).final_size


def peak_memory(work: Callable[[], Any]) -> float:
    """The most memory that `work` holds at once, in MB."""
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most / 1e6


def growth() -> list[Row]:
    import py_fatigue
    from py_fatigue.damage.crack_growth import get_crack_growth

    ranges = np.random.default_rng(0).uniform(10, 60, 10_000)
    history = np.tile(ranges, CYCLES // ranges.size)
    counted = py_fatigue.CycleCount(np.ones(history.size), history, history / 2)
    curve = py_fatigue.ParisCurve(slope=N, intercept=1e3 * C / 1e3 ** (N / 2), unit_string="MPa √mm")
    plate = py_fatigue.geometry.InfiniteSurface(initial_depth=FIRST)
    with contextlib.redirect_stdout(io.StringIO()):
        theirs, answer = best(lambda: get_crack_growth(counted, curve, plate), 2)
    ours, size = best(lambda: grow(ranges, CYCLES), 5)
    rate, peer = CYCLES / ours, CYCLES / theirs
    gain, peer_gain = size - FIRST, answer.crack_depth[-1] - FIRST
    short, long = (peak_memory(lambda n=n: grow(ranges, n)) for n in (CYCLES // 10, CYCLES))
    return [
        (
            "Paris, cycles/s",
            f"{rate:.3g}",
            f"{peer:.3g}",
            f"{rate / peer:.1f} times; 20 or more",
            rate >= 20 * peer,
        ),
        (
            "growth in 1e7 cycles, mm",
            f"{gain:.6f}",
            f"{peer_gain:.6f}",
            "equal",
            abs(gain / peer_gain - 1) < 1e-4,
        ),
        ("MB for 1e6, 1e7 cycles", f"{short:.1f}, {long:.1f}", "", "no growth", long < 1.1 * short),
    ]


def counting() -> list[Row]:
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    signal = np.random.default_rng(0).standard_normal(POINTS)
    theirs, peer = best(lambda: FourPointDetector(recorder=LoopValueRecorder()).process(signal), 7)
    ours, result = best(lambda: kcal.count(signal), 7)
    closed = np.sort(result.cycles["range"][result.cycles["count"] == 1])
    peer_closed = np.sort(np.abs(np.subtract(peer.recorder.values_from, peer.recorder.values_to)))
    return [
        (
            "counting 1e6 points, s",
            f"{ours:.3f}",
            f"{theirs:.3f}",
            f"{ours / theirs:.2f} times; 2 or less",
            ours <= 2 * theirs,
        ),
        (
            "closed cycles",
            f"{closed.size}",
            f"{peer_closed.size}",
            "equal ranges",
            np.array_equal(closed, peer_closed),
        ),
    ]


def whole_process() -> list[Row]:
    rows = []
    for name in ("ibeam", "torsion-bar"):
        command = [
            sys.executable,
            "-m",
            "kcal",
            "life",
            Path(__file__).parents[1] / f"examples/life/{name}.toml",
        ]
        seconds, _ = best(lambda command=command: subprocess.run(command, check=True, capture_output=True))
        rows.append((f"kcal life {name}.toml, s", f"{seconds:.2f}", "", "under 1.5", seconds < 1.5))
    return rows


def main() -> int:
    try:
        rows = [*whole_process(), *counting(), *growth()]
    except ModuleNotFoundError as error:
        sys.exit(f'{error.name} is missing; install the peers with: pip install -e ".[bench]"')
    versions = f"Python {platform.python_version()}, NumPy {np.__version__}"
    print(f"{platform.machine()}, {os.cpu_count()} cores, {versions}\n")
    shown = [(*row[:4], "met" if row[4] else "MISSED") for row in rows]
    print(Table(("", "kcal", "peer", "target", ""), shown).text())
    return 0 if all(row[4] for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
