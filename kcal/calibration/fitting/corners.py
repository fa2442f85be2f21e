"""Regressions through the corners of contact: where a Y reaches zero, or the faces change their state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcal.calibration.fitting.regression import Columns, Regression, Samples, regress
from kcal.common.numerics import Array


@dataclass(frozen=True)
class Bent:
    """A `smooth` value, to which a change in the state of the faces adds `sign` × max(0, `bend`)."""

    smooth: Regression
    bend: Regression
    sign: float

    def __call__(self, at: Columns) -> Array:
        """The value at each place."""
        return self.smooth(at) + self.sign * np.maximum(self.bend(at), 0.0)

    def doubt(self, at: Columns, also: Sequence[int] = ()) -> Array:
        """Its standard deviation, once the places numbered `also` have been solved too.

        Up to the least bend that was solved, the corner may lie anywhere. Two cracks at a time seek it.
        """
        bend, solved = self.bend(at), self.bend.samples.values
        least = min(solved[solved > 0], default=0.0) if len(also) < 2 else 0.0
        unseen = np.maximum(np.minimum(bend, least - bend), 0.0) / 3
        return (
            np.hypot(self.smooth.doubt(at, also), np.where(bend > 0, self.bend.doubt(at, also), 0)) + unseen
        )

    def formula(self, at: Columns, slack: Array, room: int) -> str:
        """As a regression's."""
        bend = self.bend.formula(at, np.maximum(slack, -self.bend(at)) / 2, room // 3)
        smooth = self.smooth.formula(at, slack / 2, room - len(bend))
        return f"{smooth} {'+' if self.sign > 0 else '-'} max(0, {bend})"


Surface = Regression | Bent


def with_corners(samples: Samples, usual: Array, *, cut: bool) -> Surface:
    """The regression, which may be `cut` off at zero. It may bend beyond the samples in the `usual` state."""
    fit = _censored if cut else regress
    whole = fit(samples)
    if usual.all() or not whole.is_rough:
        return whole
    smooth = fit(samples.only(usual))
    rest = np.where(usual, 0.0, _left(smooth, samples, cut))
    sign = np.sign(rest[np.abs(rest).argmax()]) or 1.0
    rest = np.where(sign * rest > samples.noise, sign * rest * samples.scale, 0.0)
    bent = Bent(smooth, _censored(replace(samples, values=rest)), sign)
    worst = [np.abs(_left(each, samples, cut)).max() for each in (whole, bent)]
    return bent if worst[1] < worst[0] / 2 else whole


def _left(surface: Surface, samples: Samples, cut: bool) -> Array:
    """The samples less the surface, in shares of their scale."""
    left = (samples.values - surface(samples.at)) / samples.scale
    return np.where(cut & (samples.values == 0), np.minimum(left, 0.0), left)


def _censored(samples: Samples) -> Regression:
    """A value of zero says only that the formula has passed zero, so it counts only where that has not."""
    used = (samples.values != 0) | (not samples.values.any())
    while True:
        regression = regress(samples.only(used))
        wrong = np.where(used, 0.0, regression(samples.at) / samples.scale) > samples.noise
        if not wrong.any():
            return regression
        used |= _nearest(samples.at, wrong, used)


def _nearest(at: Columns, which: Array, to: Array) -> Array:
    """Those of the places `which` that lie nearest `to` the others. Taking them in may mend the rest."""
    unit = np.transpose([values / (np.ptp(values) or 1.0) for values in at.values()])
    distance = np.abs(unit[:, None] - unit[to]).max(axis=2).min(axis=1)
    return which & (distance <= 1.01 * distance[which].min())
