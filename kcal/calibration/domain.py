"""Where a calibration holds. Nothing is extrapolated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kcal.calibration.points import Point
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.results import FrozenMap
from kcal.common.units import quantity

Place = tuple[float, ...]
"""A crack: its λ, and then its value of each variable."""

SLACK = 1e-9  # for the rounding in size/length and in a/c


@dataclass(frozen=True)
class Range:
    """The least and the greatest λ, friction coefficient, and value of each dimension that it is `over`.

    If one of those is the `aspect` of a curved front, it comes first, and the range leaves out the cracks
    whose λ/aspect, which is c/length, exceeds `longest`.
    """

    lam: tuple[float, float]
    friction: tuple[float, float]
    aspect: tuple[float, float] | None = None
    longest: float | None = None
    over: Mapping[str, tuple[float, float]] = field(default_factory=dict, hash=False)

    def least_aspect(self, lam: Any) -> Any:
        """That of the flattest crack at this λ."""
        return np.maximum(self.over["aspect"][0], lam / (self.longest or np.inf))

    def holds_shape(self, lam: Any, aspect: Any) -> Array:
        """Which cracks are neither too flat, too deep for their length, nor too long."""
        least, most = self.least_aspect(lam), self.over["aspect"][1]
        return (aspect >= least * (1 - SLACK)) & (aspect <= most * (1 + SLACK))

    def covers(self, name: str, lam: Any, value: Any) -> Array:
        """Which values of a variable are inside it, at those λ."""
        if name == "aspect" and self.aspect:
            return self.holds_shape(lam, value)
        low, high = self.over[name]
        return (value >= low - SLACK * (high - low)) & (value <= high + SLACK * (high - low))

    def spread(self, count: int) -> tuple[Array, ...]:
        """λ and each variable of cracks that cover it, `count` each way, edges included."""
        axes = (np.linspace(*ends, count) for ends in (self.lam, *self.over.values()))
        lam, *others = (values.ravel() for values in np.meshgrid(*axes, indexing="ij"))
        if self.aspect:
            least, share = self.least_aspect(lam), (others[0] - self.aspect[0]) / np.ptp(self.aspect)
            others[0] = least * (self.aspect[1] / least) ** share
        return lam, *others

    def label(self, name: str) -> str:
        """What a table calls that variable."""
        return "a/c" if name == "aspect" and self.aspect else name

    def checked_friction(self, friction: float | None) -> float:
        """The coefficient, refused if it is out of range or, where there is a choice, missing."""
        low, high = self.friction
        if friction is None and low < high:
            raise InputError(
                f"this calibration depends on friction; give a coefficient from {low:g} to {high:g}"
            )
        value = low if friction is None else quantity(friction, "number", "friction")
        if not low - SLACK <= value <= high + SLACK:
            raise InputError(
                f"friction {value:g} is outside the calibration's range, {low:g} to {high:g}; "
                "calibrate a wider one"
            )
        return value


def range_of(
    places: Sequence[Place], names: Sequence[str], frictions: Sequence[float], curved: bool
) -> Range:
    """That of these cracks, whose variables have those `names` and whose front may be `curved`."""
    lam, *others, friction = ((min(own), max(own)) for own in (*zip(*places, strict=True), frictions))
    over = FrozenMap(dict(zip(names, others, strict=True)))
    if not (curved and "aspect" in over):
        return Range(lam, friction, over=over)
    return Range(lam, friction, over["aspect"], max(place[0] / place[1] for place in places), over)


def range_of_points(points: Sequence[Point]) -> Range:
    """That of solved points."""
    names = [name for name in points[0].at if len({p.at[name] for p in points}) > 1]
    places = [place_of(p, names) for p in points]
    return range_of(places, names, [p.friction for p in points], points[0].aspect is not None)


def place_of(point: Point, names: Sequence[str] | Mapping[str, Any]) -> Place:
    """Its crack, by the variables of these names."""
    return point.lam, *(point.at[name] for name in names)


def columns_of(points: Sequence[Point]) -> dict[str, Array]:
    """λ, each variable and f of the points, by their names in a formula."""
    at = {name: np.array([p.at[name] for p in points]) for name in points[0].at}
    return {"lam": np.array([p.lam for p in points]), **at, "f": np.array([p.friction for p in points])}


def middle_place(places: Sequence[Place]) -> Place:
    """The crack in the middle of these, which a report shows."""
    for i in range(len(places[0])):
        values = sorted({place[i] for place in places})
        places = [place for place in places if place[i] == values[len(values) // 2]]
    return places[0]


def span(name: str, least: float, most: float) -> str:
    """A range such as `0 ≤ f ≤ 1`, or its one value."""
    return f"{least:g} ≤ {name} ≤ {most:g}" if least < most else f"{name} = {least:g}"


def short(value: float) -> float:
    """With the few digits that a table can show."""
    return float(f"{value:.4g}")
