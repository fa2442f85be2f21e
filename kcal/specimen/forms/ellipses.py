"""Circular and elliptical cracks. An ellipse grows along both of its half axes, a and b = aspect·a."""

from dataclasses import replace

import numpy as np

from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.specimen.forms.body import CrackedBody, gross, root_pi


def penny() -> CrackedBody:
    """A circle of radius a in a large body in tension: K = 2σ √(a/π)."""
    return CrackedBody(
        unit_K=lambda a: 2 / np.pi * root_pi(a), unit_stress=gross, net_stress=gross, embedded=True
    )


def equal_area(aspect: float) -> CrackedBody:
    """An ellipse grown as the circle of its own area, of radius r = √(ab)."""
    return replace(penny(), size_name="r", shape=(aspect**0.5,))


def in_tension(aspect: float) -> CrackedBody:
    """Irwin's ellipse: K = σ √(πb)/E(k) at the end of b, √(b/a) times that at the end of a; k² = 1 − b²/a².

    With k² < 0 the same formulas hold for b > a.
    """
    from scipy.special import ellipe

    def unit_K(sizes: Array) -> Array:
        a, b = sizes
        K = root_pi(b) / ellipe(1 - (b / a) ** 2)
        return np.stack([K * np.sqrt(b / a), K])

    return replace(penny(), unit_K=unit_K, modes=("I", "I"), shape=(1.0, aspect))


def torsion_bar(D: float, aspect: float, nu: float) -> CrackedBody:
    """A small half ellipse on a bar in torsion, taken as a whole one in the surface stress τ = 16M/(πD³).

    The half length a grows in mode II and the depth b in mode III (Kassir and Sih):
    K_II = k² (b/a) τ √(πa)/Q, K_III = (1 − ν) k² τ √(πb)/Q, Q = (k² − ν) E(k) + ν (1 − k²) K(k).
    """
    from scipy.special import ellipe, elliprd

    if nu >= 0.5:
        raise InputError(f"nu is {nu:g}; Poisson's ratio must be below 0.5")

    def unit_K(sizes: Array) -> Array:
        a, b = sizes
        square = (b / a) ** 2
        # Q/k² by Carlson's integral, which stays exact where the printed form is 0/0, at b = a, and beyond.
        q = ellipe(1 - square) - nu * square * elliprd(0.0, 1.0, square) / 3
        return np.stack([b / a * root_pi(a) / q, (1 - nu) * root_pi(b) / q])

    return replace(
        penny(),
        unit_K=unit_K,
        modes=("II", "III"),
        shape=(1.0, aspect),
        net_stress=None,
        stress_per_moment=16e3 / (np.pi * D**3),
        small_below=D / 10,
    )
