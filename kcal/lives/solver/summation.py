"""Growth summed cycle by cycle: the way through a block in chunks, and the very point where a life ends."""

import math
from dataclasses import replace

import numpy as np

from kcal.common.numerics import Array
from kcal.lives.loading.block import Block
from kcal.lives.solver.crack import GrowingCrack, failure
from kcal.lives.solver.path import Path, Stop, unmoved
from kcal.lives.solver.settling import CHUNK, Experience, Position, settle

_STRIDE = 1e-6  # of the size: the most growth in a step that stands for several like cycles
_MOST_STEPS = 2_000_000  # in an unrolled block
_MARKS = 32  # points kept of a chunk that goes far


def unrolled(block: Block) -> Block:
    """A step for each cycle, repeated to fill a chunk. A long row stays whole, to save memory."""
    longest = np.clip(_MOST_STEPS // block.count.size, 1, 4 * CHUNK)
    steps_in_row = np.where(block.count <= longest, np.ceil(block.count), 1).astype(int)
    copies = max(CHUNK // steps_in_row.sum(), 1)
    row_of_step = np.tile(np.repeat(np.arange(block.count.size), steps_in_row), copies)
    return replace(block, count=block.count / steps_in_row).rows(row_of_step)


def _strides(crack: GrowingCrack, state: Position, row: Block, left: float, most: int, single: bool) -> Block:
    """Up to `most` steps through the `left` cycles of a long row."""
    stride = 1.0
    if not single:
        place = state.sizes[:, None]
        rates, _ = crack.slowed(crack.tips(place, row.peak, row.R), place, state.front[:, None])
        if rates.sum() < np.inf:
            cycles = _STRIDE * state.sizes.sum() / max(rates.sum(), 1e-200)
            stride = max(np.floor(cycles), 1.0)
    steps = min(most, np.ceil(left / stride))
    count = np.minimum(left - stride * np.arange(steps), stride)
    return Block(np.full(count.size, row.peak), np.full(count.size, row.R), count)


def _ended(crack: GrowingCrack, path: Path, sizes: Array, taken: Block, stop: Stop) -> Path:
    """The path, whose last steps were `taken` through `sizes`, cut back to the very point where it ends."""
    (end, reason), start, growth = crack.end, sizes[:, -2], sizes[:, -1] - sizes[:, -2]

    def stop_at(part: float) -> Stop | None:
        place = start + part * growth
        if place[0] >= end:
            return reason
        rates = crack.rates(crack.tips(place[:, None], taken.peak[-1], taken.R[-1]))
        return None if np.isfinite(rates).all() else failure(rates)

    within = stop_at(1.0)  # None if it is only the next step's load that ends the life
    part, beyond = (0.0 if within else 1.0), 1.0
    finest = 1e-11 * start.sum() + 1e-14
    while (beyond - part) * growth.sum() > finest:
        middle = (part + beyond) / 2
        if found := stop_at(middle):
            beyond, within = middle, found
        else:
            part = middle
    path.cycles[-1] -= (1 - part) * taken.count[-1]
    path.sizes[:, -1] = start + part * growth
    if path.size >= end * (1 - 1e-10):
        path.sizes[0, -1] = end
    return replace(path, stop=within or stop)


def _piece(sizes: Array, taken: Block) -> Path:
    """The steps `taken` through `sizes`: just their end, or a few dozen points if they go far."""
    steps = taken.count.size
    if sizes[:, -1].sum() < 1.01 * sizes[:, 0].sum():
        return Path(np.array([0.0, taken.cycles]), sizes[:, [0, -1]], None)
    marks = np.arange(0, steps, math.ceil(steps / _MARKS))
    between_marks = np.add.reduceat(taken.count, marks)
    return Path(np.append(0.0, between_marks.cumsum()), sizes[:, np.append(marks, steps)], None)


def march(
    crack: GrowingCrack, steps: Block, state: Position, cycles: float, *, single: bool
) -> tuple[Path, Position]:
    """Sum at most `cycles` cycles from the start of a block, whose `unrolled` form is `steps`.

    With `single` even a long row is taken one cycle at a time.
    """
    np.empty(500_000)  # after freeing this much at once, glibc keeps each chunk's memory for the next
    rows, (end, reason) = steps.count.size, crack.end
    long_rows = np.append(np.flatnonzero(steps.count > 1), rows)
    path = unmoved(state.sizes)
    past = Experience(per_step=np.zeros_like(state.sizes), most_kept=4 + rows // CHUNK)
    row, left = 0, 0.0  # where the loading stands; `left` counts the cycles that remain of a long row
    latest: tuple[Array, Block] | None = None
    while path.cycles[-1] < cycles * (1 - 1e-12):
        next_long = int(long_rows[np.searchsorted(long_rows, row)])
        if in_long_row := next_long == row:
            left = left or steps.count[row]
            chunk = _strides(crack, state, steps.rows(row), left, past.chunk, single)
        else:
            chunk = steps.rows(slice(row, min(row + past.chunk, next_long)))
        chunk = chunk.within(cycles - path.cycles[-1])
        sizes, front = settle(crack, state, chunk, past, row)
        if sizes.shape[1] == 1:  # its first step breaks the crack
            stop = failure(crack.rates(crack.tips(sizes, chunk.peak[0], chunk.R[0])))
            return _ended(crack, path, *latest, stop) if latest else replace(path, stop=stop), state
        reaches_end = sizes[0, -1] >= end
        done = max(int(np.argmax(sizes[0] >= end)), 1) if reaches_end else sizes.shape[1] - 1
        taken = chunk if done == chunk.count.size else chunk.rows(slice(done))
        latest = sizes[:, : done + 1], taken
        path = path.then(_piece(*latest))
        if reaches_end:
            return _ended(crack, path, *latest, reason), state
        state = Position(sizes[:, -1], front)
        if in_long_row:
            left = max(left - taken.cycles, 0.0)
            done = int(left == 0)
        row = (row + done) % rows
    return path, state
