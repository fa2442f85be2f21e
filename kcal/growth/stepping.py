"""Growth summed cycle by cycle: a_(i+1) = a_i + V(a_i, cycle i).

The recurrence is solved for thousands of cycles at once. From guessed sizes come the rates, and from
their running sum better sizes; each sweep makes at least one more cycle exact, and two or three settle
them all. So any law or K written with NumPy runs at compiled speed, in memory of a fixed size.
"""

from dataclasses import dataclass, replace

import numpy as np

from kcal.growth.crack import Crack, failure
from kcal.growth.law import Array
from kcal.growth.loading import Block
from kcal.growth.path import Path, Stop, unmoved

_CHUNK = 8192
_SETTLED = 1e-7  # of a chunk's growth
_STRIDE = 1e-6  # of the size: the most growth in a step that stands for several like cycles


def unrolled(block: Block) -> Block:
    """A step for each cycle, repeated to fill a few chunks. A long row stays whole, to save memory."""
    longest = max(min(4 * _CHUNK, 2_000_000 // block.count.size), 1)
    steps = np.where(block.count <= longest, np.ceil(block.count), 1).astype(int)
    copies = -(-4 * _CHUNK // steps.sum())
    return Block(
        *(np.tile(np.repeat(row, steps), copies) for row in (block.peak, block.R, block.count / steps))
    )


@dataclass(frozen=True)
class State:
    """The sizes, and how far the plastic zones reach, in mm along each axis."""

    sizes: Array
    front: Array


def _settle(crack: Crack, state: State, steps: Block, guess: Array) -> tuple[Array, Array, int]:
    """The sizes before and after the leading steps that settle, the front after them, and the sweeps taken.

    The steps end before one whose rate is not finite, so there are none if the very first breaks the crack.
    """
    peak, R, count = steps.peak, steps.R, steps.count
    grown = np.zeros((len(guess), count.size + 1))
    np.multiply(guess[:, None], np.arange(count.size + 1.0), out=grown)
    before = 0.0
    for sweep in range(1, 10):
        place = state.sizes[:, None] + grown[:, :-1]
        rates, fronts = crack.slowed(crack.tips(place, peak, R), place, state.front[:, None])
        better = np.zeros_like(grown)
        np.cumsum(rates * count, axis=1, out=better[:, 1:])
        if not better[:, -1].sum() < 1e30:
            n = int(np.argmin(better.sum(axis=0) < 1e30)) - 1
            if n == 0:
                return state.sizes[:, None], state.front, sweep
            peak, R, count, better, grown = peak[:n], R[:n], count[:n], better[:, : n + 1], grown[:, : n + 1]
            before = 0.0
        moved, grown = np.abs(better - grown), better
        change, allowed = moved.max(), _SETTLED * grown[:, -1].sum()
        # The sweeps converge at least geometrically, so the last two foretell the next change.
        if change <= allowed / 100 or change * change <= allowed * before:
            return state.sizes[:, None] + grown, fronts[:, count.size - 1], sweep
        before = change
    n = max(int(np.argmax(moved.max(axis=0) > _SETTLED * grown.sum(axis=0))) - 1, 1)
    return state.sizes[:, None] + grown[:, : n + 1], fronts[:, n - 1], sweep


def _strides(
    crack: Crack, state: State, peak: float, R: float, left: float, most: int, single: bool
) -> Block:
    """Up to `most` steps through the `left` cycles of a long row."""
    stride = 1.0
    if not single:
        place = state.sizes[:, None]
        rate = crack.slowed(crack.tips(place, peak, R), place, state.front[:, None])[0].sum()
        if rate < np.inf:
            stride = max(np.floor(_STRIDE * state.sizes.sum() / max(rate, 1e-200)), 1.0)
    count = np.minimum(left - stride * np.arange(min(most, np.ceil(left / stride))), stride)
    return Block(np.full(count.size, peak), np.full(count.size, R), count)


def _end_within(crack: Crack, sizes: Array, peak: float, R: float) -> tuple[float, Stop | None]:
    """How far through a step between two `sizes` the life ends under that step's own load, if it does."""

    def stop_at(part: float) -> Stop | None:
        place = sizes[:, :1] + part * np.diff(sizes)
        if place[0, 0] >= crack.end[0]:
            return crack.end[1]
        rates = crack.rates(crack.tips(place, peak, R))
        return None if np.isfinite(rates).all() else failure(rates)

    low, high, stop = 0.0, 1.0, stop_at(1.0)
    while stop and (high - low) * np.diff(sizes).sum() > 1e-11 * sizes[:, 0].sum() + 1e-14:
        middle = (low + high) / 2
        if found := stop_at(middle):
            high, stop = middle, found
        else:
            low = middle
    return low if stop else 1.0, stop


def _ended(crack: Crack, path: Path, sizes: Array, taken: Block, stop: Stop) -> Path:
    """The path, whose last steps were `taken` through `sizes`, cut back to the very point where it ends."""
    last = sizes[:, -2:]
    part, within = _end_within(crack, last, taken.peak[-1], taken.R[-1])
    path.cycles[-1] -= (1 - part) * taken.count[-1]
    path.sizes[:, -1] = last[:, 0] + part * (last[:, 1] - last[:, 0])
    if path.size >= crack.end[0] * (1 - 1e-10):
        path.sizes[0, -1] = crack.end[0]
    return replace(path, stop=within or stop)


def _piece(sizes: Array, taken: Block) -> Path:
    """A few dozen points of the steps `taken` through `sizes`."""
    n = taken.count.size
    marks = np.append(np.arange(0, n, -(-n // 32)), n)
    return Path(np.append(0.0, np.add.reduceat(taken.count, marks[:-1]).cumsum()), sizes[:, marks], None)


def march(crack: Crack, steps: Block, state: State, cycles: float, *, single: bool) -> tuple[Path, State]:
    """Sum at most `cycles` cycles from the start of a block, whose `unrolled` form is `steps`.

    With `single` even a long row is taken one cycle at a time.
    """
    long_rows = np.append(np.flatnonzero(steps.count > 1), steps.count.size)
    path, guess, most = unmoved(state.sizes), np.zeros_like(state.sizes), 256
    row, left = 0, 0.0  # where the loading stands; `left` counts the cycles that remain of a long row
    latest: tuple[Array, Block] | None = None
    while path.cycles[-1] < cycles * (1 - 1e-12):
        next_long = int(long_rows[np.searchsorted(long_rows, row)])
        if next_long == row:
            left = left or steps.count[row]
            chunk = _strides(crack, state, steps.peak[row], steps.R[row], left, most, single)
        else:
            chunk = steps.rows(slice(row, min(row + most, next_long)))
        chunk = chunk.within(cycles - path.cycles[-1])
        sizes, front, sweeps = _settle(crack, state, chunk, guess)
        if sizes.shape[1] == 1:
            stop = failure(crack.rates(crack.tips(sizes, chunk.peak[0], chunk.R[0])))
            return _ended(crack, path, *latest, stop) if latest else replace(path, stop=stop), state
        if beyond := sizes[0, -1] >= crack.end[0]:
            sizes = sizes[:, : max(int(np.argmax(sizes[0] >= crack.end[0])), 1) + 1]
        n = sizes.shape[1] - 1
        latest = sizes, chunk.rows(slice(n))
        path = path.then(_piece(*latest))
        if beyond:
            return _ended(crack, path, *latest, crack.end[1]), state
        guess, state = (sizes[:, -1] - state.sizes) / n, State(sizes[:, -1], front)
        most = min(2 * most, _CHUNK) if sweeps < 5 else max(most // 2, 16) if sweeps > 7 else most
        if next_long == row:
            left = max(left - latest[1].cycles, 0.0)
            n = int(left == 0)
        row = (row + n) % steps.count.size
    return path, state
