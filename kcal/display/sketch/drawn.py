"""What a sketch shows, from a calibration or from a model that need not be solved."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from kcal.analysis.measures import Measures
from kcal.calibration.drawing import Drawing, SolidDrawing
from kcal.calibration.model import Calibration
from kcal.calibration.points import Point
from kcal.calibration.shapes.domain import drawn_place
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
    points = [point for point in calibration.points if point.lam == calibration.drawing.lam]
    _, aspect = drawn_place(sorted({(point.lam, point.aspect or 0.0) for point in points}))
    return sorted((p for p in points if (p.aspect or 0.0) == aspect), key=lambda point: point.friction)


def drawn_of(calibration: Calibration) -> Drawn[Any]:
    """At its least friction."""
    point = drawn_points(calibration)[0]
    return Drawn[Any](calibration.design_at(point), calibration.drawing, calibration.load, point.measured)
