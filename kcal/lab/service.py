"""A test under a repeated block of unlike cycles (Lebedinskii and Barmina 2023).

Its diagram has the mean rate against the block's highest cycle. The law is fitted through the sum over all
cycles, with no effect of their order, so that its constants are those of single cycles.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from kcal.calibration.loops import REVERSED
from kcal.calibration.sources.interface import KSource
from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.lab.records import Record
from kcal.lab.result import Reduction
from kcal.lives.loading.block import Block
from kcal.lives.solver.crack import GrowingCrack
from kcal.material.constants import Constants
from kcal.material.laws.definition import Law
from kcal.material.tip import TipCycle

_AT_ONCE = 100_000  # cycles, of all points together


def highest(block: Block) -> tuple[float, float]:
    """The peak load and R of the block's highest cycle; among equals, of the widest."""
    top = np.lexsort((-block.R, block.peak))[-1]
    if block.peak[top] <= 0:
        raise InputError("the spectrum stays in compression, where the crack is shut; check its sign")
    return float(block.peak[top]), float(block.R[top])


def without_ratios(records: list[Record]) -> tuple[list[Record], list[Caution]]:
    """The records without an R of their own, which the block gives instead; and a warning of any."""
    files = dict.fromkeys(r.file for r in records if r.ratio is not None or r.min_load is not None)
    warnings = [
        Caution("ratio-overridden", f"'{file}': R was taken from the spectrum, not from the record")
        for file in files
    ]
    return [replace(record, ratio=None, min_load=None) for record in records], warnings


def over_block(law: Law, source: KSource, block: Block) -> Law:
    """The law whose rate at a tip is the mean of `law` over the block, of which that is the highest cycle."""
    if law.bounded:
        raise InputError("a table of rates cannot be fitted to the mean rates of a block; fit another law")
    (peak, R), cycles = highest(block), block.merged
    share, rows = cycles.count / cycles.cycles, _AT_ONCE // cycles.count.size + 1

    def mean_rate(tip: TipCycle, constants: Constants) -> Any:
        crack = GrowingCrack(geometry=source, law=law, block=cycles, constants=constants)
        K_max, size = np.broadcast_arrays(tip.K_max, tip.size)
        sizes = size.reshape(1, -1, 1)
        applied = K_max.reshape(-1, 1) - source.residual_at(sizes[0])
        scale = applied / replace(source, K_residual=None).tips(sizes[0], np.array(peak), np.array(R)).K_max

        def mean(points: slice) -> Array:
            tips = crack.tips(sizes[:, points], scale[points] * cycles.peak, cycles.R)
            return crack.rates(tips)[0] @ share / 1e3

        means = [mean(slice(first, first + rows)) for first in range(0, size.size, rows)]
        return np.concatenate([[], *means]).reshape(size.shape)

    return replace(law, formula=mean_rate)


def under_block(found: Reduction, source: KSource, block: Block) -> Reduction:
    """The reduction, with what the block means for its diagram and its material."""
    R = block.R[block.peak > 0]
    material = replace(
        found.material,
        ratio=(round(float(R.min()), 6), round(float(R.max()), 6)),
        notes=(*found.material.notes, "the constants hold the sequence effects of the block of their test"),
    )
    caution = Caution(
        "block-curve",
        "the diagram has the mean rate against the block's highest cycle, so its line and characteristics"
        " hold for this block alone; the law and the material are those of single cycles",
    )
    warnings = (*found.warnings, *source.rubbing_cautions(R[R > -1 + REVERSED]), caution)
    return replace(found, material=material, block_cycles=block.cycles, warnings=warnings)
