"""What is asked of a mesher."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from kcal.fem.model import Borders
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings


@dataclass(frozen=True)
class MeshRequest:
    """Models of one body at `lam`, under each of its loadings in `designs`. They share their meshes."""

    designs: tuple[Design, ...]
    lam: float
    settings: Settings
    borders: Borders = ()
    """Places on the faces toward which the mesh is graded too."""
    zone: float = 0.0
    """The length in mm of the strip-yield zone by which each through crack is lengthened at its tips."""
    bow: Callable[[np.ndarray], np.ndarray] | None = None
    """How far in mm each through crack's front is moved ahead, at a distance from its first node."""
    third: bool = False
    """Whether three meshes are wanted even where none can be as coarse as a quarter, at a far higher cost."""
    to_solve: bool = True
    """If not, the cells are quadratic, as pictures and other programs need, and may be too many to solve."""
    loaded: bool = True

    @property
    def design(self) -> Design:
        """The one that is meshed, which has the loads of all."""
        first, *others = self.designs
        loads = tuple(dict.fromkeys(load for design in self.designs for load in design.file.load))
        return replace(first, file=replace(first.file, load=loads)) if others else first
