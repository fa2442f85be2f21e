"""The thickness of an outline, with its zones and its grooves, in mm."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcal.common.errors import InputError
from kcal.specimen.design import Design
from kcal.specimen.format import thicknesses


@dataclass(frozen=True)
class GrooveShape:
    """A V whose root has this `radius` as far as `arc` from the crack plane, and whose flank this `slope`."""

    radius: float
    arc: float
    slope: float

    def rise(self, n: Any) -> Any:
        """Its height above the root, at the distance n from the crack plane."""
        rounded = self.radius - np.sqrt(self.radius**2 - np.minimum(n, self.arc) ** 2)
        return rounded + self.slope * np.maximum(n - self.arc, 0)

    def half_width(self, depth: float) -> float:
        """The n at which it has risen by `depth`."""
        flank = depth - self.rise(self.arc)
        return self.arc + flank / self.slope if flank > 0 else math.sqrt(depth * (2 * self.radius - depth))


def groove_shape(design: Design, lam: float) -> GrooveShape:
    """That of a design with a [groove]."""
    groove = design.file.groove
    assert groove is not None
    radius, half = float(design.value(groove.radius, lam)), math.radians(design.value(groove.angle, lam)) / 2
    if not (radius > 0 and 0 < half < math.pi / 2):
        raise InputError("a groove needs a positive root radius and an angle between 0° and 180°")
    return GrooveShape(radius, radius * math.cos(half), 1 / math.tan(half))


def grooved_sides(design: Design) -> int:
    """Two on a plate, and one on a tube."""
    return 1 if design.file.wrap else 2


def thickness_at(design: Design, lam: float, xy: np.ndarray, zone: str | None, n: Any = None) -> np.ndarray:
    """What the body, or `zone`, would have at `xy`; less the groove, if they lie at `n` from its line."""
    file, x = design.file, xy[..., 0]
    y = np.abs(xy[..., 1]) if file.mirror else xy[..., 1]

    def positive(thickness: np.ndarray, key: str, hint: str = "") -> np.ndarray:
        if thickness.min() <= 0:
            at = ", ".join(f"{own.flat[thickness.argmin()] + 0.0:.4g}" for own in (x, y))
            raise InputError(f"{key} is not positive at ({at}); mend its formula{hint}")
        return thickness

    wall = design.value(thicknesses(file)[zone], lam, x=x, y=y) + np.zeros(x.shape)
    wall = positive(wall, "thickness" if zone is None else f"the thickness of zones.{zone}")
    if file.groove is None or n is None:
        return wall
    flanks = grooved_sides(design) * groove_shape(design, lam).rise(np.abs(n))
    cut = np.minimum(wall, design.value(file.groove.neck, lam, x=x, y=y) + flanks)
    return positive(cut, "groove.neck", ", as with max(…, a small width) behind the tip")
