"""The named places of a curved front, found from the range of φ that it covers.

Turning the crack's normal takes φ to 180° − φ, so the rules here treat the two sides of 90° alike.
"""

import numpy as np

INSET = np.radians(5)
"""K has no value where a front meets the surface, so that of an end is taken this far inside it in φ."""

_SAME = 1e-5  # radians
_REACHING = 0.5  # of the farther side's extent along c: a side with less has no end of c


def is_closed(first: float, last: float) -> bool:
    """Whether nodes from `first` to `last` go all round, but for the step back to the first."""
    return last - first > np.radians(330)


def stations(first: float, last: float, closed: bool) -> list[tuple[str, float]]:
    """The name and φ of each station of a front from `first` to `last`, in radians. The end of a is first.

    "a" and "c" are the ends of the half axes, or the places nearest to them; c may have one on each side.
    "surface" is any other end of the front, and "opposite" lies across a closed front from "a".
    """
    if closed:
        return [("a", np.pi / 2), ("c", 0.0), ("c", np.pi), ("opposite", 3 * np.pi / 2)]
    span = last - first
    # Under 30° the inset shrinks, down to the share of the front that it is of half an ellipse.
    inset = min(INSET, span * max(span, INSET) / np.pi)
    ends = np.array([first + inset, last - inset])
    of_a, sides = np.clip(np.pi / 2, *ends), np.clip([0.0, np.pi], *ends)
    extents = np.cos(sides) * [1, -1]
    found = [("a", of_a), *(("c", phi) for phi in sides[extents >= _REACHING * extents.max()])]
    found += [("surface", end) for end in ends if all(abs(end - phi) > _SAME for _, phi in found)]
    return [(name, float(phi)) for name, phi in found]


def weights_at(phi: np.ndarray, station: float) -> np.ndarray:
    """Those of the nodes at `phi` in the cubic through the four that are nearest to `station`."""
    away = np.angle(np.exp(1j * (phi - station)))
    near = np.abs(away).argsort()[:4]
    weights = np.zeros(len(phi))
    weights[near] = np.linalg.pinv(np.vander(away[near] / np.abs(away[near]).max(), increasing=True))[0]
    return weights
