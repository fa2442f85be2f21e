"""Whether a crack that has been put a little off its line returns to it, or leaves."""

import math
from collections.abc import Sequence
from dataclasses import replace

from kcal.checks.criteria import Check, at_most, skipped
from kcal.checks.trial import Trial
from kcal.common.errors import KcalError, cause_of
from kcal.common.process import one_blas_thread
from kcal.fracture.kink import opening_kink
from kcal.growth.loading import fatigue_of
from kcal.growth.plan import STEERING, GrowthPlan
from kcal.growth.steering import next_stage
from kcal.growth.trail import PathStage
from kcal.lives.case.file import LifeCase
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings

MOST_GAIN = 2.0
"""Of an offset. C(T), which runs straight enough for a valid test, stays below 1.6."""

_NAME = "path stability"
_RUN = 0.25  # of the crack's size or of its ligament, whichever is less
_JOG = math.radians(20)
_STRAIGHT = 0.05  # degrees of kink


def with_stability(design: Design, settings: Settings, trials: Sequence[Trial]) -> list[Trial]:
    """The trials, of which some now have the check if the crack is a through crack of mode I.

    It takes several solves. So it begins where T promises the worst, and ends at the first that passes.
    """
    found = list(trials)
    if design.is_solid or design.mode != "I":
        return found
    opened = [i for i, trial in enumerate(trials) if trial.point.K_I > 0 and not trial.measures.closed]
    for i in sorted(opened, key=lambda i: -_promise(trials[i])):
        check = _check(design, replace(settings, load=trials[i].load), trials[i])
        found[i] = replace(trials[i], stability=check)
        if check.passed is not False:
            break
    return found


def _run(trial: Trial) -> float:
    return _RUN * min(trial.point.size, trial.measures.ligament)


def _promise(trial: Trial) -> float:
    return (trial.point.T or 0.0) * math.sqrt(_run(trial)) / trial.point.K_I


def _check(design: Design, settings: Settings, trial: Trial) -> Check:
    point, run = trial.point, _run(trial)
    straight = abs(opening_kink(point.K_I, point.K_II)) < _STRAIGHT
    try:
        with one_blas_thread():
            gain = offset_gain(design, settings, point.friction, point.size, run, straight=straight)
    except KcalError as error:
        return skipped(_NAME, cause_of(error))
    fate = "returns" if gain < 1 else "drifts slowly" if gain <= MOST_GAIN else "leaves"
    meaning = f"growth of a small offset from {point.size:.4g} to {point.size + run:.4g} mm; the crack {fate}"
    return at_most(_NAME, gain, MOST_GAIN, meaning)


def offset_gain(
    design: Design, settings: Settings, friction: float, size: float, run: float, *, straight: bool
) -> float:
    """The factor by which the offset from a short jog has grown after `run` mm, in a plane model.

    A crack that does not run `straight` by itself is compared with one that jogs the other way.
    """
    model = "plane-strain" if settings.is_3d else settings.model
    settings = replace(settings, model=model, density=STEERING)
    fatigue = fatigue_of(design, "I", LifeCase(load=settings.load), friction)
    plan = GrowthPlan(design, settings, size, size + run, run, fatigue)
    first = next_stage(plan, ())
    left = _jogged(plan, first, _JOG)
    right = [first] * 2 if straight else _jogged(plan, first, -_JOG)

    def offset(index: int) -> float:
        own, other = left[index].heads[0], right[index].heads[0]
        heading = other.heading if index == -1 else first.heads[0].heading
        return (own.aim[1] - other.aim[1]) * math.cos(heading) - (own.aim[0] - other.aim[0]) * math.sin(
            heading
        )

    return offset(-1) / offset(1)


def _jogged(plan: GrowthPlan, first: PathStage, angle: float) -> list[PathStage]:
    """The path whose first short step is turned by `angle`."""
    head, *others = first.heads
    stages = [
        replace(first, stop=None, heads=(replace(head, heading=head.heading + angle, corner=True), *others))
    ]
    while not stages[-1].stop:
        stages.append(next_stage(plan, stages))
    return stages
