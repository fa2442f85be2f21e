"""How fine a mesh is. One number, the density, refines every part of it in step."""

import math
from dataclasses import dataclass

from kcal.fem.model import Borders, divisions

REFINEMENTS = (1.1, 1.5, 2, 3, 4, 6, 8, 12, 16)
"""Factors of the first density. The first is small, since grading the borders may be all that it takes."""


@dataclass(frozen=True)
class Resolution:
    """The mesh's settings at a `density`: 1 is the default, and 2 halves every element.

    It is also graded toward the `borders`, where an earlier solve found the faces to change their state.
    """

    density: float
    is_3d: bool
    borders: Borders = ()

    @property
    def sectors(self) -> int:
        """Elements round a tip; even, so that the rosette mirrors about the crack."""
        return 2 * max(3, round(self.density * (6 if self.is_3d else 10)))

    @property
    def growth(self) -> float:
        """Element size over the distance from a tip."""
        return 2 * math.pi / self.sectors

    @property
    def rings(self) -> int:
        """Rings round the quarter-point elements. These shrink faster than the rest, being singular."""
        return max(2, round(math.log((4 if self.is_3d else 16) / self.growth**2) / self.growth))

    @property
    def splits(self) -> int:
        """How often the triangles of an imported mesh are split in four. As it is given, it has density ½."""
        return max(0, math.ceil(math.log2(2 * self.density) - 1e-9))

    def times(self, count: float) -> int:
        """How many divisions stand for `count` of them at the default density."""
        return divisions(count, self.density)
