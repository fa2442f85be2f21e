"""One load cycle as a crack tip feels it: all that a growth law may know of the body and its loading."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Opening = Callable[[Any, Any, float, float], Any]
"""δ in mm from the size, K_max, the flow stress and E."""


@dataclass(frozen=True)
class Notch:
    """The root from which a crack starts: radius and plastic zone (mm), and K per unit stress at
    the root and at the end of that zone."""

    radius: float
    zone: float
    K_root: float
    K_zone: float


@dataclass(frozen=True)
class ThermalCycle:
    """The loading half cycle, linear between samples: time from 0 to 1, load over its maximum, and °C."""

    time: tuple[float, ...]
    load: tuple[float, ...]
    temperature: tuple[float, ...]


@dataclass(frozen=True)
class TipCycle:
    """One cycle as a crack tip feels it. The first four are numbers, or arrays that broadcast."""

    K_max: Any
    """MPa√m, not negative."""
    R: Any
    """K_min/K_max, below 1; in shear it is −1 or more."""
    size: Any = math.inf
    """mm; the default is a long crack."""
    stress: Any = None
    """The nominal stress at the cycle's maximum in MPa, where the geometry has one."""
    mode: str = "I"
    embedded: bool = False
    """A penny or an ellipse, rather than a crack through a plate."""
    tearing: float = 0.0
    """K_III/K_II in mode II+III, where K_max and stress are those of mode II."""
    notch: Notch | None = None
    heat: ThermalCycle | None = None
    strip: Opening | None = None
    """The body's own δ, where a calibration has followed its strip-yield zone."""

    @property
    def delta_K(self) -> Any:
        """The whole range K_max − K_min."""
        return self.K_max * (1 - self.R)

    @property
    def open_range(self) -> Any:
        """ΔK as ASTM E647 takes it: in mode I the compressive part of the cycle does not count."""
        shut = self.mode == "I" and np.min(self.R) < 0
        return self.K_max * (1 - np.maximum(self.R, 0.0)) if shut else self.delta_K
