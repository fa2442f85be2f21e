"""What is to be grown, and how far; and the loop that takes the steps, which can be resumed."""

import hashlib
import json
import math
import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from kcal.calibration.store import fingerprint
from kcal.common.cautions import Caution
from kcal.common.errors import KcalError, SolveError
from kcal.common.files import write_json
from kcal.common.progress import with_progress
from kcal.common.results import plain
from kcal.common.schema import build
from kcal.growth.driving import Driving, RateFunction, rates_of, source_along
from kcal.growth.loading import Fatigue
from kcal.lives.case.assembly import assemble
from kcal.lives.case.file import LifeCase
from kcal.lives.readers import Reader
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings

MOST_STEPS = 1000
STEERING = 0.75  # the density of the mesh of a step in a plane or a solid, unless one is asked for
_AT_REST = 0.01  # of the greatest K so far; below that a crack has stopped, whatever its law

Place = tuple[float, float]


def places(points: np.ndarray) -> tuple[Place, ...]:
    """As plain numbers."""
    return tuple((x, y) for x, y in points.tolist())


@dataclass(frozen=True)
class GrowthPlan:
    """From the size `first` to `last`, which may be infinite, in steps of at most `step`; all in mm."""

    design: Design
    settings: Settings
    first: float
    last: float
    step: float
    fatigue: Fatigue

    @property
    def friction(self) -> float:
        """That of the crack's faces."""
        return self.fatigue.friction

    @property
    def opens(self) -> bool:
        """Whether the hoop stress drives the crack, and not the shear."""
        return self.fatigue.mode == "I"

    @property
    def key(self) -> str:
        """Changes with anything that the steps depend on."""
        case, own = self.fatigue.case, [self.friction, self.first, self.last, self.step, self.fatigue.mode]
        digest = hashlib.sha256(json.dumps([fingerprint(self.design, self.settings), own]).encode())
        for value in vars(case).values():  # a function is known only while it lives
            digest.update(repr(value).encode() if callable(value) else pickle.dumps(value))
        for file in filter(Path.is_file, case.files()):
            digest.update(file.read_bytes())
        return digest.hexdigest()[:20]

    def case_along(self, states: Sequence[Driving]) -> LifeCase:
        """The life of the crack that has been in these `states`."""
        own = self.fatigue
        body = source_along(self.design, own.mode, own.load, own.friction, states)
        return replace(own.case, geometry=body, from_size=self.first)

    def rates(self, states: Sequence[Driving]) -> RateFunction:
        """How fast that crack grows, at any of their sizes."""
        case = self.case_along(states)
        crack = assemble(case, Reader(case.table)).crack
        return rates_of(replace(crack, start=self.first), self.fatigue.load)

    def usual_step(self, size: float) -> float:
        """A short crack takes shorter ones, since its K changes on its own scale."""
        return min(self.step, size / 4)

    def landed(self, size: float) -> float:
        """The last size itself, for one that misses it only by rounding."""
        return self.last if size >= self.last * (1 - 1e-9) else size

    def even_step(self, size: float, longest: float) -> float:
        """The step from `size`, up to about `longest`, of which a whole number reach the last size."""
        left = self.last - size
        return (
            longest
            if longest <= 0 or left > MOST_STEPS * longest
            else left / max(1, math.ceil(left / longest - 0.02))
        )

    def design_at(self, size: float, **changes: object) -> tuple[Design, float]:
        """The design with these `changes` to its file, fit to be solved at this one size; and λ there."""
        file, lam = self.design.file, size / self.design.length
        Y = replace(file.Y, lam=repr(lam), limits=(0.0, 2 * lam))
        return replace(self.design, file=replace(file, Y=Y, **changes)), lam  # type: ignore[arg-type]


@dataclass(frozen=True)
class Stage:
    """The crack at one size. A `stop` says why it goes no further."""

    driving: Driving
    stop: str | None
    warnings: tuple[Caution, ...] = field(default=(), kw_only=True)

    @property
    def size(self) -> float:
        """In mm."""
        return self.driving.size


def states_of(stages: Sequence[Stage]) -> list[Driving]:
    """What a life needs of each."""
    return [stage.driving for stage in stages]


def stop_of(
    plan: GrowthPlan,
    states: Sequence[Driving],
    K: np.ndarray,
    excess: Any = 0.0,
    *,
    leading: slice = slice(None),
    at_edge: bool,
) -> str | None:
    """Why growth ends in the last of `states`, where the tips or a front's nodes have this `K` and `excess`.

    The crack is arrested if all of the `leading` ones are, or if their K has all but gone.
    """
    size, earlier = states[-1].size, [state.K for state in states[:-1]]
    rates = plan.rates(states)(K, size, excess)
    noise = 1e-4 * abs(float(plan.design.K_per_Y(plan.first / plan.design.length, plan.settings.load)))
    stops = {
        "fracture": np.isinf(rates).any(),
        "range": np.isnan(rates).any(),
        "arrest": not rates[leading].any() or K[leading].max() <= _AT_REST * max([noise, *earlier]),
        "size": size == plan.last,
        "edge": at_edge,
    }
    return next((why for why, holds in stops.items() if holds), None)


S = TypeVar("S", bound=Stage)


def march(
    plan: GrowthPlan, kind: type[S], after: Callable[[list[S]], S], folder: Path | None, progress: bool
) -> list[S]:
    """Every stage, each made by `after` from those before it. Those kept in `folder` are not made again.

    If a step fails after the crack has begun to grow, the last stage says so, and those before it stand.
    """
    path = folder and folder / f"{plan.key}-steps.json"
    stages = _kept(kind, path)
    end = min(plan.last, plan.design.lam_limits[1] * plan.design.length)

    def percents() -> Iterator[int]:
        shown = 0
        while not (stages and stages[-1].stop):
            if len(stages) > 2 * MOST_STEPS:
                raise SolveError(f"the crack has not stopped in {len(stages)} steps; give a longer --step")
            stages.append(after(stages))
            if path:
                write_json(path, plain(stages))
            done = min(100, round(100 * (stages[-1].size - plan.first) / (end - plan.first)))
            yield from range(shown, done)
            shown = done

    try:
        for _ in with_progress(percents(), 100, "growing", progress):
            pass
    except KcalError as error:
        if len(stages) < 2:
            raise
        reason = Caution(
            "step-failed", f"the crack cannot be followed beyond {stages[-1].size:.5g} mm: {error}"
        )
        stages[-1] = replace(stages[-1], stop="failed", warnings=(reason,))
    return stages


def _kept(kind: type[S], path: Path | None) -> list[S]:
    """A damaged file counts as none: its steps are simply taken again."""
    try:
        return [build(kind, item) for item in json.loads(path.read_bytes())] if path else []
    except (OSError, ValueError, TypeError, RecursionError):
        return []
