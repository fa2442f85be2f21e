"""The specimens of one reduction, which may differ in their dimensions and friction."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.calibration.sources.interface import KSource
from kcal.common.numerics import Array
from kcal.material.tip import TipCycle
from kcal.specimen.design import Design


@dataclass(frozen=True)
class Bodies:
    """Each distinct design with its source of K, and `which` of them each specimen is."""

    designs: Sequence[Design]
    sources: Sequence[KSource]
    which: Array

    def each(self, specimen: Array) -> Iterator[tuple[Design, KSource, Any]]:
        """Every body, with its rows among those that are of these specimens."""
        for i, (design, source) in enumerate(zip(self.designs, self.sources, strict=True)):
            yield design, source, self.which[specimen] == i if self.sources[1:] else slice(None)

    def joined(self, specimen: Array, of: Callable[[KSource, Any], Any]) -> Array:
        """A number for each row, `of` its own source and the rows that share it."""
        values = np.empty(len(specimen))
        for _, source, rows in self.each(specimen):
            values[rows] = of(source, rows)
        return values

    def tips(self, specimen: Array, size: Array, load: Array, ratio: Array) -> TipCycle:
        """The cycle at the tip on each row."""
        parts = [
            (rows, own.tips(size[rows], load[rows], ratio[rows])) for _, own, rows in self.each(specimen)
        ]
        first = parts[0][1]
        whole = {
            name: np.empty(len(size)) for name in ("K_max", "R", "stress") if getattr(first, name) is not None
        }
        for rows, tips in parts:
            for name, values in whole.items():
                values[rows] = getattr(tips, name)
        return replace(first, size=size, **dict[str, Any](whole))
