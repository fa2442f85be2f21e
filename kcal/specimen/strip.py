"""What a calibration keeps of the strip-yield zone at one crack length."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Strip:
    """Ever longer strips: each of `zones` (mm) is reached under one of `loads`, with one of `ctods` (mm).

    Loads are magnitudes. Under small ones δ is `ctod_per_K2` K², with K in MPa√m.
    """

    zones: tuple[float, ...]
    loads: tuple[float, ...]
    ctods: tuple[float, ...]
    collapse_load: float
    ctod_per_K2: float
