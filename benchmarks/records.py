"""Time the reduction of a million-row record beside a plain NumPy script: `python benchmarks/records.py`.

Each time is the whole process, the best of three. The peer reads the clean file with `numpy.loadtxt` and
fits a line to secant rates; it checks nothing and gives no intervals.
"""

import json
import os
import platform
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import measure
from scipy.integrate import cumulative_trapezoid

from kcal.specimen.handbook import compact_tension

ROWS, REPEATS, EXPONENT, TARGET = 1_000_000, 3, 3.0, 10.0
PEER = """
import sys, numpy as np
N, a = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
x = (a[1:] + a[:-1]) / 100
Y = (2 + x) / (1 - x) ** 1.5 * np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], x)
K = 0.0072 / (0.0125 * 0.05**0.5) * Y
print(f"K^{np.polyfit(np.log(K), np.log(np.diff(a) / np.diff(N) / 1e3), 1)[0]:.4g}")
"""


def write_records(folder: Path) -> tuple[Path, Path]:
    """A default C(T) at 8 kN and R = 0.1: as clean CSV, and as a Ukrainian spreadsheet saves it."""
    a = np.linspace(12, 32, ROWS)
    delta_K = 0.9 * 8e-3 / (0.0125 * 0.05**0.5) * compact_tension(a / 50)
    N = cumulative_trapezoid(1e-3 / (1e-11 * delta_K**EXPONENT), a, initial=0)
    rows = list(zip(N.tolist(), a.tolist(), strict=True))
    clean, local = folder / "clean.csv", folder / "local.csv"
    clean.write_text("N,a\n" + "".join(f"{n:.6f},{x:.9f}\n" for n, x in rows))
    body = "".join(f"{n:,.6f};{x:.9f}\r\n" for n, x in rows).replace(",", "\u00a0").replace(".", ",")
    local.write_bytes(
        ("Протокол випробувань\r\n\r\nN, циклів;Довжина тріщини, мм\r\n" + body).encode("cp1251")
    )
    return clean, local


def timed(*words: object) -> tuple[float, float]:
    """The best time of a Python process, and the exponent that it printed."""
    costs = (measure([sys.executable, *map(str, words)]) for _ in range(REPEATS))
    best = min(costs, key=lambda cost: cost.seconds)
    if best.output.startswith("{"):
        return best.seconds, json.loads(best.output)["paris"]["n"]
    return best.seconds, float(re.findall(r"K\^([\d.]+)", best.output)[0])


def main() -> int:
    print(f"{ROWS:,} rows; {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as name:
        clean, local = write_records(Path(name))
        kcal = (
            "-m",
            "kcal",
            "reduce",
            "--specimen",
            "ct",
            "--load",
            "8kN",
            "--ratio",
            0.1,
            "--strength",
            900,
        )
        cases = {
            "peer: numpy.loadtxt and polyfit": ("-c", PEER, clean),
            **{method: (*kcal, clean, "--method", method) for method in ("secant", "linear5", "poly7")},
            "secant, Windows-1251, 1 234,5": (*kcal, local),
            "secant, --json with every point": (*kcal, clean, "--json"),
            "secant, --out with every file": (*kcal, clean, "--out", Path(name) / "out"),
        }
        missed = False
        for label, words in cases.items():
            seconds, n = timed(*words)
            missed |= seconds > TARGET or abs(n / EXPONENT - 1) > 0.01
            print(f"{label:<34}{seconds:6.2f} s   n = {n:.4f}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
