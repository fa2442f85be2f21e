"""What a kind of load is: a key of the design file, and the traction that it puts on a surface."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np


@dataclass(frozen=True)
class LoadedSurface:
    """Points of the group that a load is on, in the design's own axes: x, y on an outline, else x, y, z.

    A named point of an outline is a surface of area 1, with no normal. The points cover the whole face,
    whatever symmetry the model uses; but those of a `halved` one leave out its mirror image.
    """

    points: np.ndarray  # (point, direction), in mm
    normal: np.ndarray  # (point, direction), outward
    area: np.ndarray  # (point, 1): the mm² of the whole specimen that each stands for
    radius: np.ndarray | None = None  # (point, 1): on a tube, the distance from its axis
    halved: bool = False  # whether it goes on beyond y = 0 as its mirror image, which is loaded likewise

    def total(self, values: np.ndarray) -> np.ndarray:
        """∫ values dA, for values as (…, point, direction)."""
        return (values * self.area).sum(axis=-2)

    def evenly(self, force: np.ndarray) -> np.ndarray:
        """The uniform traction that adds up to this force."""
        return np.tile(force / self.area.sum(), (len(self.area), 1))


@dataclass(frozen=True)
class LoadKind:
    """`traction(surface, value, **options)` gives MPa as (point, direction), from the value of its `key`.

    That value is in N, N·m or MPa, as its `quantity` says, and is an array of its components: one, unless it
    is a `vector`. A stress may vary with x, y, z, nx, ny and nz, and so comes as (point, component).
    """

    key: str
    quantity: Literal["force", "torque", "stress"]
    traction: Callable[..., np.ndarray]
    vector: bool = False
    uses_normal: bool = False
    """Whether it follows the surface. It then needs a free one, and may be meant to run round a corner."""
    on_points: bool = False
    """Whether a named point can take it."""
    options: Mapping[str, float] = field(default_factory=dict)
    """Further keys that only it takes, with their defaults."""
    bodies: tuple[Literal["outline", "solid"], ...] = ("outline", "solid")
