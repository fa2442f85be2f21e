"""The contact of a model wheel on a flat rail of the same steel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from kcal.common.cautions import Caution
from kcal.common.results import Block, Result
from kcal.common.units import UNITS


@dataclass(frozen=True)
class WheelContact(Result):
    """The peak pressure in MPa, and the half width of the contact strip in mm."""

    pressure: float
    half_width: float

    def blocks(self) -> Sequence[Block]:
        in_kgf = self.pressure / UNITS["stress"]["kgf/mm²"]
        return [
            f"Peak Hertz pressure {self.pressure:.4g} MPa ({in_kgf:.3g} kgf/mm²),"
            f" over a strip of half width {self.half_width:.3g} mm"
        ]


def hertz_contact(P: float, w: float, R: float, E: float, nu: float) -> WheelContact:
    """p = √(P/(π η w R)) with η = 2(1 − ν²)/E, for a wheel of width w and radius R; N, mm and MPa.

    It holds for elastic bodies and a strip much narrower than R.
    """
    eta = 2 * (1 - nu**2) / E
    pressure = math.sqrt(P / (math.pi * eta * w * R))
    half_width = 2 * P / (math.pi * w * pressure)
    wide = Caution("contact-wide", "the contact is over a tenth of the radius wide, beyond Hertz's theory")
    return WheelContact(pressure, half_width, warnings=(wide,) if half_width > 0.1 * R else ())
