"""A crack with one kink in an endless plate, by a singular integral equation in NumPy.

The crack is a row of dislocations, whose tractions follow from Muskhelishvili's potentials. One
Gauss–Chebyshev rule runs from tip to tip, in a variable that crowds its points toward the corner.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebfit

CROWDING = 3  # the distance from the corner is this odd power of the variable


def F(share, theta, points):
    """F_I and F_II at the tip of a kink of `share` = b/2a at `theta` degrees, on an even number of `points`.

    The main crack lies across a unit stress, and K = F √(πc) with 2c = 2a + b cos θ.
    """
    kink = share * np.exp(1j * np.radians(theta))  # 2a = 1
    sources = np.cos((np.arange(points) + 0.5) * np.pi / points)
    probes = np.cos(np.arange(1, points) * np.pi / points)

    def leg(t):
        return np.where(t > 0, kink, 1)

    d = (leg(probes) * probes**CROWDING)[:, None] - leg(sources) * sources**CROWDING
    turn = (leg(probes) / np.conj(leg(probes)))[:, None]
    # σ_nn + i σ_nt of a dislocation A is A·own + conj(A)·mirrored. The last row closes the crack.
    own = np.vstack([1 / d - turn * np.conj(d) / d**2, np.ones(points)])
    mirrored = np.vstack([1 / np.conj(d) + turn / d, np.zeros(points)])
    remote = np.append((1 + turn) / 2, 0)
    matrix = np.hstack([own + mirrored, 1j * (own - mirrored)]) * np.pi / points
    parts = np.linalg.solve(np.vstack([matrix.real, matrix.imag]), -np.append(remote.real, remote.imag))
    at_tip = chebfit(sources, parts.reshape(2, -1).T, points - 1).sum(axis=0) @ [1, -1j]
    K = 2 * np.pi**1.5 * kink / share * at_tip / np.sqrt(CROWDING * share)
    found = K / np.sqrt(np.pi * (1 + kink.real) / 2)
    return [found.real, found.imag]
