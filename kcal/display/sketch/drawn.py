"""What a sketch shows, from a calibration or from a model that need not be solved."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from kcal.analysis.measures import Measures
from kcal.calibration.domain import middle_place, place_of
from kcal.calibration.drawing import Drawing, SolidDrawing
from kcal.calibration.model import Calibration
from kcal.calibration.points import Point
from kcal.specimen.design import Design

D = TypeVar("D", Drawing, SolidDrawing)


@dataclass(frozen=True)
class Drawn(Generic[D]):
    """A design at the crack length of its `drawing`, under `load`. An old calibration has no `measures`."""

    design: Design
    drawing: D
    load: float
    measures: Measures | None


Outline = Drawn[Drawing]
Solid = Drawn[SolidDrawing]


def drawn_points(calibration: Calibration) -> list[Point]:
    """Those of the crack that the calibration keeps a drawing of, by rising friction."""
    places = [place_of(point, calibration.range.over) for point in calibration.points]
    lam = min((place[0] for place in places), key=lambda own: abs(own - calibration.drawing.lam))
    drawn = middle_place([place for place in places if place[0] == lam])
    points = (point for point, place in zip(calibration.points, places, strict=True) if place == drawn)
    return sorted(points, key=lambda point: point.friction)


def drawn_of(calibration: Calibration) -> Drawn[Any]:
    """At its least friction."""
    point = drawn_points(calibration)[0]
    return Drawn[Any](calibration.design_at(point), calibration.drawing, calibration.load, point.measured)
