"""The course of a crack: its sizes against cycles."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from kcal.common.numerics import Array

Stop = Literal["fracture", "size", "arrest", "range", "cycles"]


@dataclass(frozen=True)
class Path:
    """Sizes (axes × points, mm) against cycles, and why they end; None if the crack is still growing."""

    cycles: Array
    sizes: Array
    stop: Stop | None

    @property
    def life(self) -> float:
        """The cycles to the end, which are without number if the crack arrests."""
        return np.inf if self.stop == "arrest" else float(self.cycles[-1])

    @property
    def size(self) -> float:
        """The last size along the first axis."""
        return float(self.sizes[0, -1])

    def thinned(self, most: int) -> "Path":
        """At most `most` of the path's own points, with both ends."""
        keep = spread(self.cycles, self.sizes.sum(axis=0), most)
        return replace(self, cycles=self.cycles[keep], sizes=self.sizes[:, keep])

    def then(self, more: "Path") -> "Path":
        """This path, continued by one that counts its cycles from zero. The points kept are bounded."""
        cycles = np.append(self.cycles, self.cycles[-1] + more.cycles[1:])
        joined = Path(cycles, np.concatenate((self.sizes, more.sizes[:, 1:]), axis=1), more.stop)
        return joined.thinned(1000) if cycles.size > 3000 else joined


def unmoved(sizes: Array) -> Path:
    """The path that has only its first point."""
    return Path(np.zeros(1), sizes[:, None], None)


def spread(cycles: Array, sizes: Array, most: int) -> list[int]:
    """The places of at most `most` points, with both ends, evenly spread along the curve a(N)."""
    along = (cycles - cycles[0]) / (np.ptp(cycles) or 1.0) + (sizes - sizes[0]) / (np.ptp(sizes) or 1.0)
    nearest = np.rint(np.interp(np.linspace(0, along[-1], most), along, np.arange(along.size))).astype(int)
    inner = nearest[np.abs(along[nearest] - along[-1] / 2) < along[-1] * (0.5 - 0.25 / most)]
    return sorted({0, *inner.tolist(), along.size - 1})
