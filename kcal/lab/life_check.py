"""The life check: the life solver, on the fitted law, should give back the cycles of the test."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcal.calibration.sources.interface import KSource
from kcal.common.numerics import Array
from kcal.common.results import Table
from kcal.lab.bodies import Bodies
from kcal.lab.readings import Readings, averaged
from kcal.lives.loading.block import Block
from kcal.lives.solver.crack import GrowingCrack
from kcal.lives.solver.quadrature import integrate
from kcal.material.constants import Constants
from kcal.material.laws.definition import Law

_KNOTS = 40  # of the load against size; more would only follow the load cell's noise
_TOLERANCE = 1e-5
_MOST_SHOWN = 12


@dataclass(frozen=True)
class Life:
    """One specimen's cycles from `start` to `end` mm; `predicted` is None if the law stops the crack."""

    specimen: str
    start: float
    end: float
    measured: float
    predicted: float | None


@dataclass(frozen=True)
class LifeCheck:
    """The mean measured and predicted cycles, their ratio, and each specimen's."""

    measured: float | None
    predicted: float | None
    ratio: float | None
    specimens: tuple[Life, ...]

    def table(self) -> Table:
        """For people. Of many specimens, only those with the lowest and the highest ratio."""
        shown: Sequence[Life] = self.specimens
        if len(shown) > _MOST_SHOWN:
            by_ratio = sorted(shown, key=lambda life: (life.predicted or 0.0) / life.measured)
            shown = [by_ratio[0], by_ratio[-1]]
        rows = [
            [s.specimen, f"{s.start:.2f}", f"{s.end:.2f}", *_cycles(s.measured, s.predicted)] for s in shown
        ]
        if len(self.specimens) > 1 and self.measured:
            rows.append(
                [
                    f"mean of {sum(s.predicted is not None for s in self.specimens)}",
                    "",
                    "",
                    *_cycles(self.measured, self.predicted),
                ]
            )
        return Table(("specimen", "from, mm", "to, mm", "measured cycles", "predicted", "ratio"), rows)


def _cycles(measured: float, predicted: float | None) -> list[str | None]:
    if predicted is None:
        return [f"{measured:,.0f}", None, None]
    return [f"{measured:,.0f}", f"{predicted:,.0f}", f"{predicted / measured:.3f}"]


def _predicted(source: KSource, law: Law, constants: Constants, stage: Readings) -> float:
    """The cycles over one stage, under its measured load against size; NaN if the crack stops first."""
    count = len(stage.size)
    starts = np.arange(count) % -(-count // _KNOTS) == 0
    starts[[1, -1]] = True
    knots = averaged(stage, starts)
    sizes = np.maximum.accumulate(knots.size)
    grown = GrowingCrack(
        geometry=source,
        law=law,
        constants=constants,
        block=Block(np.ones(1), stage.ratio.mean(keepdims=True), np.ones(1)),
        scale=lambda size, _: np.interp(size, sizes, knots.load),
        start=float(stage.size[0]),
        target=float(stage.size[-1]),
    )
    path = integrate(grown, grown.first_sizes, np.inf, _TOLERANCE)
    return path.life if path.stop == "size" else np.nan


def life_check(bodies: Bodies, law: Law, constants: Constants, readings: Readings, used: Array) -> LifeCheck:
    """Measured and predicted cycles of each specimen, summed over its stages.

    A stage counts from the first to the last of its rows in `used` at which the law gives a rate.
    """
    covered = bodies.joined(readings.specimen, lambda source, own: source.covers(readings.size[own]))
    rows = np.flatnonzero(used & (covered > 0))
    kept = readings.rows(rows)
    rate = law.rate(bodies.tips(kept.specimen, kept.size, kept.load, kept.ratio), constants)
    rows = rows[(rate > 0) & (rate < np.inf)]
    parts: dict[int, list[tuple[float, ...]]] = {}
    for run in np.split(rows, np.flatnonzero(np.diff(readings.stage[rows])) + 1):
        if run.size > 1 and readings.size[run[-1]] > readings.size[run[0]]:
            stage = readings.rows(slice(run[0], run[-1] + 1))
            part = (
                stage.size[0],
                stage.size[-1],
                np.ptp(stage.cycles),
                _predicted(bodies.sources[bodies.which[stage.specimen[0]]], law, constants, stage),
            )
            parts.setdefault(int(stage.specimen[0]), []).append(part)
    lives = []
    for specimen, stages in parts.items():
        measured, predicted = np.sum(stages, axis=0)[2:].tolist()
        start, end = float(stages[0][0]), float(stages[-1][1])
        lives.append(
            Life(readings.names[specimen], start, end, measured, predicted if predicted > 0 else None)
        )
    both = [(life.measured, life.predicted) for life in lives if life.predicted is not None]
    if not both:
        return LifeCheck(None, None, None, tuple(lives))
    measured, predicted = np.mean(both, axis=0).tolist()
    return LifeCheck(measured, predicted, predicted / measured, tuple(lives))
