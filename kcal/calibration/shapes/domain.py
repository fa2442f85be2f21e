"""Where such a calibration holds, and the cracks that are solved for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcal.calibration.model import Range
from kcal.common.numerics import Array
from kcal.specimen.design import Design

Place = tuple[float, float]
"""λ and aspect."""

SLACK = 1e-9  # relative, for the rounding in a/c
_WIDEST_LAM = 0.25  # the widest gap between points, as a share of the upper limit of λ
_WIDEST_ASPECT = 2.0  # and as a ratio of aspects
_FEWEST = 4  # values each way: fewer would not show how Y bends
_CROWDED = 0.05  # a point that differs from another by a smaller share adds nothing


@dataclass(frozen=True)
class ShapeRange(Range):
    """A rectangle of λ and aspect, less the cracks whose λ/aspect, which is c/length, exceeds `longest`."""

    aspect: tuple[float, float]
    longest: float

    def holds_shape(self, lam: Any, aspect: Any) -> Array:
        """Which cracks are neither too flat, too deep for their length, nor too long."""
        least = np.maximum(self.aspect[0], lam / self.longest)
        return (aspect >= least * (1 - SLACK)) & (aspect <= self.aspect[1] * (1 + SLACK))

    def spread(self, count: int) -> tuple[Array, Array]:
        """λ and aspect of `count`² cracks that cover it, edges included."""
        lam = np.linspace(*self.lam, count)
        aspect = np.geomspace(np.maximum(self.aspect[0], lam / self.longest), self.aspect[1], count, axis=1)
        return lam.repeat(count), aspect.ravel()


def range_of(places: Sequence[Place], frictions: Sequence[float]) -> ShapeRange:
    """That of these points."""
    lam, aspect = np.transpose(places).tolist()
    longest = max(x / q for x, q in places)
    in_lam, in_f, in_aspect = ((min(values), max(values)) for values in (lam, frictions, aspect))
    return ShapeRange(in_lam, in_f, in_aspect, longest)


def ligament_ends(design: Design) -> tuple[float, float]:
    """λ and λ/aspect where the ligament vanishes.

    They follow from the design's upper limit of λ, which falls in proportion to the aspect once c ends it.
    """
    deep, flat, flatter = (
        float(design.value(design.file.Y.limits[1], aspect=aspect)) for aspect in (1e6, 2e-6, 1e-6)
    )
    return deep, flat / 2e-6 if np.isclose(flat, 2 * flatter) else np.inf


def grid(
    lams: Sequence[float], aspects: Sequence[float], longest: float, near: Sequence[Place] = ()
) -> list[Place]:
    """Every pair whose λ/aspect is at most `longest`, and the points where the grid's lines meet that edge.

    Those on the edge are left out if they crowd another, or one of `near`.
    """
    places = [(lam, aspect) for aspect in aspects for lam in lams if lam / aspect <= longest * (1 + SLACK)]
    # Rounded inward, so that no later point widens the range.
    corners = [(lam, short(1.001 * lam / longest)) for lam in (lams[0], lams[-1])]
    edge = [(lam, aspect) for lam, aspect in corners if aspects[0] < aspect < aspects[-1]]
    edge += [(short(q * longest / 1.001), q) for q in aspects if lams[0] * 1.01 < q * longest < lams[-1]]
    for lam, aspect in edge:
        if all(abs(math.log(lam / x)) + abs(math.log(aspect / q)) > _CROWDED for x, q in (*places, *near)):
            places.append((lam, aspect))
    return sorted(places)


def filled_out(
    lams: Sequence[float], aspects: Sequence[float], end: float
) -> tuple[list[float], list[float]]:
    """The values asked for, with those that the fit needs between them. `end` is the upper limit of λ."""
    logs = _halved(np.log(aspects).tolist(), math.log(_WIDEST_ASPECT))
    more_lams = (short(lam) for lam in _halved(lams, _WIDEST_LAM * end))
    return sorted({*lams, *more_lams}), sorted({*aspects, *(short(math.exp(log)) for log in logs)})


def _halved(values: Sequence[float], widest: float) -> list[float]:
    """The middles that it takes to leave enough values, and no gap above `widest`."""
    now, added = list(values), []
    while (gaps := np.diff(now)).size and (gaps.max() > widest * (1 + 1e-6) or len(now) < _FEWEST):
        i = int(gaps.argmax())
        added.append((now[i] + now[i + 1]) / 2)
        now.insert(i + 1, added[-1])
    return added


def drawn_place(places: Sequence[Place]) -> Place:
    """The crack in the middle of those asked for, which the report shows."""
    lam = sorted({lam for lam, _ in places})
    column = sorted(place for place in places if place[0] == lam[len(lam) // 2])
    return column[len(column) // 2]


def short(value: float) -> float:
    """With the few digits that a table can show."""
    return float(f"{value:.4g}")
