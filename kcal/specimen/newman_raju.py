"""Newman and Raju's equations for a surface and a corner crack in a plate (NASA TM-85793, 1984).

F = K/(σ √(πa)) = H (M₁ + M₂λ² + M₃λ⁴) g f_φ f_w/√Q at λ = a/t, where H = 1 in tension. They miss their
authors' own elements by up to 7 % and 13 %, so kcal shows them only for comparison.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from kcal.specimen.design import Design
from kcal.specimen.stations import INSET

SOURCE = "Newman and Raju's equations"


def _surface(lam: float, aspect: float, c_over_b: float, phi: float) -> float:
    """(M₁ + M₂λ² + M₃λ⁴) g f_w of a half ellipse."""
    r = min(aspect, 1 / aspect)
    if aspect <= 1:
        M = (1.13 - 0.09 * r, -0.54 + 0.89 / (0.2 + r), 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24)
    else:
        M = (math.sqrt(r) * (1 + 0.04 * r), 0.2 * r**4, -0.11 * r**4)
    g = 1 + (0.1 + 0.35 * lam**2 / max(aspect, 1)) * (1 - math.sin(phi)) ** 2
    f_w = math.cos(math.pi / 2 * c_over_b * math.sqrt(lam)) ** -0.5
    return (M[0] + M[1] * lam**2 + M[2] * lam**4) * g * f_w


def _corner(lam: float, aspect: float, c_over_b: float, phi: float) -> float:
    """(M₁ + M₂λ² + M₃λ⁴) g₁ g₂ f_w of a quarter ellipse."""
    r = min(aspect, 1 / aspect)
    if aspect <= 1:
        M = (1.08 - 0.03 * r, -0.44 + 1.06 / (0.3 + r), -0.5 + 0.25 * r + 14.8 * (1 - r) ** 15)
    else:
        M = (math.sqrt(r) * (1.08 - 0.03 * r), 0.375 * r**2, -0.25 * r**2)
    shorter = lam / max(aspect, 1)  # half axis, over t
    g_1 = 1 + (0.08 + 0.4 * shorter**2) * (1 - math.sin(phi)) ** 3
    g_2 = 1 + (0.08 + 0.15 * shorter**2) * (1 - math.cos(phi)) ** 3
    x = c_over_b * math.sqrt(lam)
    f_w = 1 - 0.2 * x + 9.4 * x**2 - 19.4 * x**3 + 27.1 * x**4
    return (M[0] + M[1] * lam**2 + M[2] * lam**4) * g_1 * g_2 * f_w


@dataclass(frozen=True)
class PlateEquation:
    """The factors of one kind of crack, the share of the plate's width that is b, and G₂₂'s first term."""

    factors: Callable[[float, float, float, float], float]
    b_over_W: float
    G_22: float

    def F(self, lam: float, aspect: float, c_over_W: float, phi: float, *, bending: bool) -> float:
        """At `phi` in radians. NaN unless 0.2 ≤ a/c ≤ 2, c/b < 0.5 and a/t ≤ 0.8, where they were fitted."""
        c_over_b = c_over_W / self.b_over_W
        if not (0.2 <= aspect <= 2 and c_over_b < 0.5 and lam <= 0.8):
            return math.nan
        f_phi = (math.hypot(aspect * math.cos(phi), math.sin(phi)) / max(aspect, 1)) ** 0.5
        Q = 1 + 1.464 * min(aspect, 1 / aspect) ** 1.65
        H = self._H(lam, aspect, phi) if bending else 1.0
        return H * self.factors(lam, aspect, c_over_b, phi) * f_phi / math.sqrt(Q)

    def _H(self, lam: float, aspect: float, phi: float) -> float:
        r = min(aspect, 1 / aspect)
        if aspect <= 1:
            G_1 = (-0.34 - 0.11 * r, 0.0)
            G_2 = (-1.22 - 0.12 * r, self.G_22 - 1.05 * r**0.75 + 0.47 * r**1.5)
        else:
            G_1 = (-0.04 - 0.41 * r, 0.55 - 1.93 * r**0.75 + 1.38 * r**1.5)
            G_2 = (-2.11 + 0.77 * r, self.G_22 - 0.72 * r**0.75 + 0.14 * r**1.5)
        H_1, H_2 = (1 + G[0] * lam + G[1] * lam**2 for G in (G_1, G_2))
        return H_1 + (H_2 - H_1) * math.sin(phi) ** (0.2 + r + 0.6 * lam)


EQUATIONS = {"surface": PlateEquation(_surface, 0.5, 0.55), "corner": PlateEquation(_corner, 1.0, 0.64)}


def newman_raju(design: Design, lam: float, aspect: float | None) -> tuple[float, float]:
    """Y and Y_c, at the places on the front where kcal reads them; NaN where the equations do not apply."""
    kind = design.file.Y.newman_raju
    if not (kind and aspect and design.loading in (None, "tension", "bending")):
        return math.nan, math.nan
    c_over_W, bending = lam * design.length / aspect / design.dimensions["W"], design.loading == "bending"
    places = math.pi / 2 - INSET * (kind == "corner"), INSET
    at_a, at_c = (EQUATIONS[kind].F(lam, aspect, c_over_W, phi, bending=bending) for phi in places)
    return at_a, at_c
