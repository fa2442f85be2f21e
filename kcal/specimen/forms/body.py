"""What a closed form says of its body."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcal.common.numerics import Array
from kcal.material.tip import Notch


@dataclass(frozen=True, kw_only=True)
class CrackedBody:
    """K in proportion to the load, for a crack with one growing size or two, as an ellipse has."""

    unit_K: Callable[[Array], Array]
    """MPa√m per unit load at sizes in mm, which are not checked. Two sizes are stacked, in and out."""
    modes: tuple[str, ...] = ("I",)
    """The mode at each growing size."""
    shape: tuple[float, ...] = (1.0,)
    """The growing sizes at the start, over the first size that the user gives."""
    load_kind: str = "stress"
    size_name: str = "a"
    size_range: tuple[float, float] = (0.0, np.inf)
    length: float | None = None
    """mm; size = λ·length, and the ligament is gone at λ = 1."""
    unit_stress: Callable[[Array], Any] | None = None
    """The nominal stress in MPa per unit load, where one is defined."""
    net_stress: Callable[[Array], Any] | None = None
    """That of the net section, less any known plastic reserve: it collapses at the yield stress."""
    measured: Callable[[Array], tuple[Array, Array]] | None = None
    """The ligament in mm and the net-section stress in MPa per unit load, from a solved model."""
    stress_per_moment: float | None = None
    """MPa per N·m, for a bar whose load may also be given as a moment."""
    section: Callable[[float], tuple[float, float]] | None = None
    """The shift of the neutral axis in mm and the second moment in mm⁴, of a bar whose crack is this deep."""
    ratio: float | None = None
    """R, where the body's way of loading fixes it."""
    embedded: bool = False
    notch: Notch | None = None
    small_below: float = np.inf
    """mm; a larger crack is computed, with a warning that the formula assumes a small one."""


def root_pi(size: Any) -> Any:
    """√(πa) in √m, of a in mm."""
    return np.sqrt(np.pi * 1e-3 * size)


def gross(size: Any) -> float:
    """The nominal stress per unit load of a body whose load is that stress."""
    return 1.0
