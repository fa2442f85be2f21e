"""The weight function of one crack as a short series, which gives K for any stress on its faces.

With the faces from x₀ to the tip at a, L = a − x₀ and ρ = √((a − x)/L),

    K = ∫ σ(x) g(ρ) √(2/π(a − x)) dx = √(8L/π) ∫₀¹ σ g dρ,    g = Σ c_j P_2j(ρ).

The even Legendre polynomials are polynomials in x, and are orthogonal here. So c_j is (4j + 1) K/√(8L/π)
under the pressure P_2j, and the series is exact for any stress that is a polynomial of a lower degree.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.legendre import legvander

from kcal.common.numerics import Array
from kcal.common.units import SQRT_MM

TERMS = 12
_CELLS = 1000  # of ρ; a smooth stress is then integrated to 1e-6


@dataclass(frozen=True)
class Weight:
    """The faces begin at the size `start`, x₀ in mm, and `series` holds the c_j of g.

    On a curved front x is the depth, and `series` gives K at the deepest point. Each of `at_c` gives it at a
    surface point.
    """

    start: float
    series: tuple[float, ...]
    at_c: tuple[tuple[float, ...], ...] = ()


@dataclass(frozen=True, eq=False)
class Weights:
    """Those of one crack at rising `sizes`, which it can have only between the `limits`; all in mm.

    A crack of several shapes has each size at several `aspects`.
    """

    sizes: Array
    each: tuple[Weight | None, ...]
    limits: tuple[float, float]
    two_tips: bool
    aspects: Array | None = None


def even_legendre(rho: Any, terms: int = TERMS) -> Array:
    """P_2j(ρ), with j in a new last axis."""
    return legvander(rho, 2 * terms - 2)[..., ::2]


def pressures(x: Array, start: float, end: float) -> Array:
    """P_2j(ρ) at places on faces that reach from `start` to `end`."""
    return even_legendre(np.sqrt(np.clip((end - x) / (end - start), 0, 1)))


def K_scale(length: Any) -> Any:
    """√(8L/π) in √m, of L in mm."""
    return np.sqrt(8 * length / np.pi) * SQRT_MM


def from_moments(K: Array, start: float, end: float) -> Weight:
    """From K in MPa√m under each of the `pressures` in MPa, as (station, pressure)."""
    first, *at_c = map(tuple, ((4 * np.arange(K.shape[1]) + 1) * K / K_scale(end - start)).tolist())
    return Weight(start, first, tuple(at_c))


def K_of(integral: Callable[[Array], Array], start: Array, end: Array, series: Array) -> Array:
    """K in MPa√m of cracks with these faces and `series`, under the stress that has this `integral` in x.

    Each cell of ρ takes the stress's exact mean, so that a step in it counts wherever it lies.
    """
    rho = np.linspace(0, 1, _CELLS + 1)
    x = end[:, None] - (end - start)[:, None] * rho**2
    stress, g = np.diff(integral(x)) / np.diff(x), series @ even_legendre((rho[1:] + rho[:-1]) / 2).T
    return K_scale(end - start) * np.mean(stress * g, axis=1)
