"""A ring crack in a round bar in rotating bending (Stakyan, Mnatsakanyan and Eginyan 1988).

The crack shuts on the compressed side, so the working section is the uncracked core plus the compressed
half of the ring. σ = M y_max/I about that section's centroid, and K = A σ √(πa), where
the source takes A = 1.12. Lengths here are in bar radii, with y toward the side in tension.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.specimen.forms.body import CrackedBody, root_pi

DEEPEST = 0.7
"""a/R. Deeper, the neutral axis lies so far inside the half taken as shut that the model says little."""

TOO_HIGH = Caution(
    "formula-too-high",
    "at A = 1.12 the section model's K is 17 to 80 % above a solid model's, from a depth of D/20 on; "
    "unless your constants were found with it, calibrate bar-ring --loading bending",
)


class Section(NamedTuple):
    """The working section: σ over the gross stress 32M/(πD³), its centroid's shift, and its second moment."""

    ratio: Any
    shift: Any
    second_moment: Any


def _section(area: Any, first: Any, second: Any, top: Any) -> Section:
    """From ∫dA, ∫y dA, ∫y² dA and the highest y of the core's part in tension."""
    area, first, second = area + np.pi / 2, first - 2 / 3, second + np.pi / 8  # with the compressed half
    centroid = first / area
    about_centroid = second - area * centroid**2
    return Section(np.pi / 4 * (top - centroid) / about_centroid, -centroid, about_centroid)


def concentric(depth: Any) -> Section:
    """For a crack of one depth all round."""
    r = 1 - depth
    return _section(np.pi * r**2 / 2, 2 * r**3 / 3, np.pi * r**4 / 8, r)


def offset(depth: float, back: float, side: float) -> Section:
    """For an elliptical core, at the worst of its positions, 3° apart, as the bar turns.

    The crack is `depth` deep at its deepest and `back` times that opposite; the core's other half
    axis is 1 − side·depth.
    """
    angle = np.linspace(0, 2 * np.pi, 721)
    along, across, shift = 1 - depth * (1 + back) / 2, 1 - side * depth, depth * (1 - back) / 2
    core = across * np.cos(angle) + 1j * (along * np.sin(angle) - shift)
    core /= np.maximum(np.abs(core), 1.0)  # where the ellipse leaves the bar, the surface is uncracked
    turned = np.exp(1j * np.linspace(0, np.pi, 61))[:, None] * core
    x, y = turned.real, np.maximum(turned.imag, 0.0)
    # Green's theorem: ∫ y^k dA = −∮ y^(k+1)/(k+1) dx.
    area, first, second = (-np.trapezoid(y**k / k, x) for k in (1, 2, 3))
    positions = _section(area, first, second, y.max(axis=1))
    worst = np.argmax(positions.ratio)
    return Section(*(values[worst] for values in positions))


def rotating_bar(D: float, back: float, side: float, A: float) -> CrackedBody:
    """The load is the gross bending stress, and the size is the crack's greatest depth."""
    if max(back, side) > 1:
        raise InputError("back and side are depths over the greatest depth; give each from 0 to 1")
    depths, round_core = np.linspace(0, DEEPEST, 71), min(back, side) == 1
    core = concentric if round_core else partial(offset, back=back, side=side)
    worse = np.array([core(depth).ratio for depth in depths]) / concentric(depths).ratio

    def ratio(depth: Any) -> Any:
        return np.interp(depth, depths, worse) * concentric(depth).ratio

    def section(a: float) -> tuple[float, float]:
        found = core(2 * a / D)
        return found.shift * D / 2, found.second_moment * (D / 2) ** 4

    return CrackedBody(
        unit_K=lambda a: A * ratio(2 * a / D) * root_pi(a),
        size_range=(0.0, DEEPEST * D / 2),
        length=D / 2,
        unit_stress=lambda a: ratio(2 * a / D),
        net_stress=lambda a: ratio(2 * a / D),
        section=section,
        ratio=-1.0,
        stress_per_moment=32e3 / (np.pi * D**3),
    )
