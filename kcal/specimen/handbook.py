"""Published calibrations Y(λ), as printed. They take arrays, and leave the range to the caller."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval


def compact_tension(lam: Any) -> Any:
    """C(T): Y = K √(B Bn W)/P at λ = a/W ≥ 0.2 (ASTM E399, E647)."""
    return (2 + lam) * polyval(lam, (0.886, 4.64, -13.32, 14.72, -5.6)) / (1 - lam) ** 1.5


def _compact_compliance(lam: Any) -> Any:
    """C(T): E′Bv/P on the load line (Saxena and Hudak)."""
    return ((1 + lam) / (1 - lam)) ** 2 * polyval(lam, (2.163, 12.219, -20.065, -0.9925, 20.609, -9.9314))


def centre_crack(lam: Any) -> Any:
    """Long strip: Y = K/(σ √(πa)) at λ = 2a/W < 1 (Tada)."""
    return polyval(lam**2, (1, -0.025, 0.06)) / np.sqrt(np.cos(np.pi * lam / 2))


def edge_crack(lam: Any) -> Any:
    """Long strip in tension, ends free to turn: Y = K/(σ √(πa)) at λ = a/W < 1 (Tada)."""
    x = np.pi * lam / 2
    tan_over_x = np.sinc(lam / 2) / np.cos(x)  # which stays a number at λ = 0
    return np.sqrt(tan_over_x) * (0.752 + 2.02 * lam + 0.37 * (1 - np.sin(x)) ** 3) / np.cos(x)


def double_edge_crack(lam: Any) -> Any:
    """Long strip with two edge cracks: Y = K/(σ √(πa)) at λ = 2a/W < 1, as Tada gives it.

    It is said to hold to 0.5 %, and is up to 1.5 % high.
    """
    return polyval(lam, (1.122, -0.561, -0.205, 0.471, -0.190)) / np.sqrt(1 - lam)


def three_point_bend(lam: Any) -> Any:
    """SE(B) with span S = 4W: Y = K B W^1.5/(P S) at λ = a/W < 1, as ASTM E399 gives it.

    It holds to 0.7 % from λ = 0.3 to 0.8, and is 2.8 % high at 0.1.
    """
    bracket = 1.99 - lam * (1 - lam) * polyval(lam, (2.15, -3.93, 2.7))
    return 3 * np.sqrt(lam) * bracket / (2 * (1 + 2 * lam) * (1 - lam) ** 1.5)


def disc_compact(lam: Any) -> Any:
    """DC(T): Y = K B √W/P at λ = a/W ≥ 0.2 (ASTM E399)."""
    return (2 + lam) * polyval(lam, (0.76, 4.8, -11.58, 11.43, -4.08)) / (1 - lam) ** 1.5


def eccentric_edge_crack(lam: Any) -> Any:
    """ESE(T): Y = K B √W/P at λ = a/W < 1 (ASTM E647)."""
    series = polyval(lam, (3.97, -10.88, 26.25, -38.9, 30.15, -9.27))
    return np.sqrt(lam) * (1.4 + lam) * series / (1 - lam) ** 1.5


def clamped_edge_crack(lam: Any) -> Any:
    """Strip between grips 10 W apart: Y = K/(σ √(πa)) at λ = a/W from 0.05 (Shen, Gianetto and Tyson).

    The polynomial waves about the true curve, by 1.2 % at λ = 0.1 and 2.2 % at 0.83.
    """
    lower = (1.197, -2.133, 23.886, -69.051, 100.462, -41.397)
    series = (*lower, -36.137, 51.215, -6.607, -52.322, 18.574, 19.465)
    return polyval(lam, series)


def asymmetric_bend(lam: Any) -> Any:
    """Long bar under the shear force Q alone: Y = K_II B √W/Q at λ = a/W < 1 (He and Hutchinson)."""
    return lam**1.5 * polyval(lam, (7.264, -9.37, 2.74, 1.87, -1.04)) / np.sqrt(1 - lam)


def ibeam_published(lam: Any, friction: Any = 0.0) -> Any:
    """I-beam of the default size: Y = K_II t0 √H/P at λ = l/b from 0.4 to 0.9 and f from 0 to 1.

    Lenkovskyi's (2015) fit of his own FE points, which it follows to 4 %.
    """
    return 0.22 + 6.29 * lam - friction * (1.2 * lam + 1.34)


@dataclass(frozen=True)
class Formula:
    """A published Y(λ), where it holds, its relative error, and the published points (λ, f, Y) if any."""

    Y: Callable[..., Any]
    source: str
    lam_range: tuple[float, float]
    error: float
    """Its largest miss of kcal's finite elements, unless `misses` has that."""
    points: Mapping[tuple[float, float], float] = field(default_factory=dict)
    misses: Mapping[tuple[float, float], float] = field(default_factory=dict)
    """That miss by (λ, f), where it varies too much for one number."""
    most_friction: float = 0.0
    """Above zero, `Y` takes the friction too."""
    compliance: Callable[[Any], Any] | None = None
    """Displacement over load against λ, to any constant factor."""
    bending: float | None = None
    """The nominal stress of a beam, over (K/Y)/√W."""
    load_line: float | None = None
    """Its λ, where the load bends the ligament as well as pulling it; infinite in pure bending."""

    def plastic_reserve(self, lam: Any) -> Any:
        """The load of the ligament's plastic hinge over that of its first yield: from 1 in tension to 1.64.

        The hinge of a rectangle has |M|/M_p + (N/N_p)² = 1, and M_p is 1.5 times the moment at first yield.
        """
        if self.load_line is None:
            return 1.0
        pulled = (1 - lam) / (1 - lam + 3 * np.abs(1 + lam - 2 * self.load_line))  # share of the net stress
        bent = (1 - pulled) / 1.5
        return 2 / (bent + np.hypot(bent, 2 * pulled))

    def miss(self, lam: Any, friction: float) -> Any:
        """The relative error at λ, linear between `misses`."""
        lams, frictions = (sorted(set(values)) for values in zip(*self.misses, strict=True))
        at_friction = [np.interp(friction, frictions, [self.misses[x, f] for f in frictions]) for x in lams]
        return np.interp(lam, lams, at_friction)


def _grid(
    lam: range, friction: tuple[float, ...], *rows: tuple[float, ...]
) -> dict[tuple[float, float], float]:
    """Rows of Y by friction, with λ in tenths along each."""
    return {
        (i / 10, f): Y for f, row in zip(friction, rows, strict=True) for i, Y in zip(lam, row, strict=True)
    }


_LENKOVSKYI = _grid(
    range(4, 10),
    (0.0, 0.25, 0.5, 0.75, 1.0),
    (2.733, 3.372, 3.966, 4.559, 5.143, 5.733),
    (2.228, 2.926, 3.504, 4.086, 4.663, 5.156),
    (1.769, 2.330, 2.912, 3.553, 4.097, 4.579),
    (1.396, 1.952, 2.409, 2.967, 3.554, 4.053),
    (0.941, 1.482, 1.994, 2.498, 3.000, 3.527),
)
_ISIDA = _grid(range(1, 10), (0.0,), (1.0060, 1.0246, 1.0577, 1.1094, 1.1867, 1.3033, 1.4882, 1.8160, 2.5776))
_EDGE_STRIP = _grid(range(1, 7), (0.0,), (1.1892, 1.3673, 1.6599, 2.1114, 2.8246, 4.0331))
# Measured against kcal's finite elements and rounded up; a test repeats the measurement.
_BEND_MISSES = _grid(range(4), (0.0,), (0.049, 0.030, 0.013, 0.008))
_IBEAM_MISSES = _grid(
    range(4, 10),
    (0.0, 0.25, 0.5, 0.75, 1.0),
    (0.04, 0.04, 0.04, 0.04, 0.04, 0.06),
    (0.15, 0.04, 0.04, 0.04, 0.04, 0.04),
    (0.35, 0.06, 0.04, 0.04, 0.05, 0.04),
    (0.57, 0.09, 0.04, 0.08, 0.11, 0.10),
    (0.71, 0.09, 0.05, 0.14, 0.19, 0.19),
)

FORMULAS = {
    "compact_tension": Formula(
        compact_tension, "ASTM E399", (0.2, 0.975), 0.008, compliance=_compact_compliance, load_line=0.0
    ),
    "centre_crack": Formula(centre_crack, "Isida and Tada", (0.0, 0.95), 0.0012, _ISIDA),
    "edge_crack": Formula(edge_crack, "Tada", (0.0, 0.95), 0.007, _EDGE_STRIP, load_line=0.5),
    "double_edge_crack": Formula(double_edge_crack, "Tada", (0.0, 0.95), 0.016),
    "three_point_bend": Formula(
        three_point_bend, "ASTM E399", (0.0, 0.95), 0.008, bending=1.5, misses=_BEND_MISSES, load_line=np.inf
    ),
    "disc_compact": Formula(disc_compact, "ASTM E399", (0.2, 0.95), 0.01, load_line=0.0),
    "eccentric_edge_crack": Formula(eccentric_edge_crack, "ASTM E647", (0.0, 0.95), 0.0056, load_line=0.2),
    "clamped_edge_crack": Formula(clamped_edge_crack, "Shen, Gianetto and Tyson", (0.05, 0.9), 0.023),
    "asymmetric_bend": Formula(asymmetric_bend, "He and Hutchinson", (0.05, 0.95), 0.01),
    "ibeam_published": Formula(
        ibeam_published,
        "Lenkovskyi 2015",
        (0.4, 0.9),
        0.04,
        _LENKOVSKYI,
        most_friction=1.0,
        misses=_IBEAM_MISSES,
    ),
}
