"""Where an outline lies in space: flat, as a plate, or wrapped into a tube.

A point is (x, y) on the outline and z through the thickness. No other module tells the two apart.
"""

from dataclasses import dataclass

import numpy as np

from kcal.fem.coordinates import Cartesian, Cylindrical
from kcal.fem.model import Copy
from kcal.meshing.outline.layout import Layout
from kcal.meshing.resolution import Resolution


@dataclass(frozen=True)
class Plate(Cartesian):
    """In 3D it is modelled on z ≥ 0, the other half being its mirror image."""

    dim: int

    @property
    def halved(self) -> bool:
        """Whether z = 0 is a plane of symmetry."""
        return self.dim == 3

    @property
    def copies(self) -> tuple[Copy, ...]:
        """The parts of the specimen."""
        return tuple(Copy(np.diag([1.0, 1.0, side]), np.zeros(3)) for side in (1, -1)[: self.dim - 1])

    def layers(self, resolution: Resolution) -> np.ndarray:
        """The layers' borders, from 0 to 1: finer toward a free surface, where K changes fastest."""
        return np.sin(np.linspace(0, np.pi / 2, resolution.times(2) + 1))

    def axes(self, x: np.ndarray) -> np.ndarray:
        """A plane model has no third axis."""
        return super().axes(x)[..., : self.dim, : self.dim]


@dataclass(frozen=True)
class Tube(Cylindrical):
    """One of `repeats` sectors about the y axis."""

    repeats: float
    halved = False

    @property
    def copies(self) -> tuple[Copy, ...]:
        """The parts of the specimen."""
        starts = 2 * np.pi * self.radius * np.arange(round(self.repeats)) / self.repeats
        return tuple(Copy(axes.T, np.zeros(3)) for axes in self.axes(starts))

    def layers(self, resolution: Resolution) -> np.ndarray:
        """The layers' borders, from 0 to 1: finer toward both surfaces."""
        return (1 - np.cos(np.linspace(0, np.pi, resolution.times(4) + 1))) / 2


def body_of(layout: Layout) -> Plate | Tube:
    """That of the design."""
    if wrap := layout.design.file.wrap:
        return Tube(*map(layout.value, (wrap.radius, wrap.bore, wrap.repeats)))
    return Plate(3 if layout.resolution.is_3d else 2)
