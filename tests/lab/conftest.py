"""Records made from a known law, with K written out here from the standards and the thesis."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import cumulative_simpson

# K in MPa√m of a in mm and P in N, for the default dimensions.
FORMULAS = {
    "ct": lambda a, P, f=0: (  # ASTM E647
        P * 1e-6 / (0.0125 * 0.05**0.5) * (2 + a / 50) / (1 - a / 50) ** 1.5
        * np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], a / 50)
    ),
    "mt": lambda a, P, f=0: (  # Tada
        P / (60 * 1.1) * np.sqrt(np.pi * a / 1e3 / np.cos(np.pi * a / 60))
        * (1 - 0.025 * (a / 30) ** 2 + 0.06 * (a / 30) ** 4)
    ),
    "ibeam": lambda l, P, f=0: (  # Lenkovskyi 2015, eq. 4.3
        P * 1e-6 / (0.0011 * 0.0278**0.5) * (0.22 + 6.29 * l / 72 - f * (1.2 * l / 72 + 1.34))
    ),
}  # fmt: skip


@pytest.fixture
def K():
    return FORMULAS


@pytest.fixture
def cycles_to():
    """N = ∫ da/V at each of `sizes` in mm, for `rate(a)` in m/cycle, by Simpson's rule."""

    def integrate(sizes, rate):
        fine = np.linspace(sizes[0], sizes[-1], 20 * (len(sizes) - 1) + 1)
        return np.interp(sizes, fine, cumulative_simpson(1e-3 / rate(fine), x=fine, initial=0))

    return integrate


@pytest.fixture
def save(tmp_path):
    """Write columns, by their headings, as a CSV file."""

    def write(columns, name="record.csv"):
        cells = np.broadcast_arrays(*(np.asarray(column, dtype=object) for column in columns.values()))
        rows = [
            ",".join(c if isinstance(c, str) else f"{c:.12e}" for c in row)
            for row in zip(*cells, strict=True)
        ]
        (tmp_path / name).write_text("\n".join([",".join(columns), *rows]), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def compact(K, cycles_to):
    """Cycles and sizes of a default C(T) at 8 kN and R = 0.1, for V = 1e-11 ΔK³."""
    a = np.linspace(12, 32, 81)
    return cycles_to(a, lambda a: 1e-11 * (0.9 * K["ct"](a, 8000)) ** 3), a


@pytest.fixture
def staged(cycles_to, save):
    """A file of stages under `load(stage, size)`, grown by `rate(size, load)`."""

    def write(edges, load, rate, step=0.25, **more):
        parts = []
        for stage, (start, end) in enumerate(pairwise(edges)):
            a = np.linspace(start, end, round((end - start) / step) + 1)
            N = cycles_to(a, lambda a, stage=stage: rate(a, load(stage, a)))
            parts.append([N, a, load(stage, a) + 0 * a, stage + 0 * a])
        return save(dict(zip(("N", "a", "P", "stage"), np.hstack(parts), strict=True)) | more)

    return write
