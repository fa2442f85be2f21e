"""The life of a grown crack, as the life solver counts it along the steps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcal.common.cautions import Caution
from kcal.growth.plan import GrowthPlan, Stage, states_of
from kcal.lives.answers.analysis import analyse
from kcal.lives.answers.results import LifeResult


@dataclass(frozen=True)
class Counted:
    """The `cycles` to the `final_size` in mm, and those `at_stages`. None without a law, or at rest."""

    stop: str
    final_size: float
    cycles: float | None
    block_count: float | None
    at_stages: tuple[float | None, ...]
    warnings: tuple[Caution, ...]


def counted(plan: GrowthPlan, stages: Sequence[Stage]) -> Counted:
    """The last stage lies a little beyond a fracture or an arrest, whose own size is found here."""
    states, stop, end = states_of(stages), str(stages[-1].stop), stages[-1].size
    if not plan.fatigue.stated:
        return Counted(stop, end, None, None, (None,) * len(stages), ())
    if stop in ("fracture", "range"):  # it is the highest K that ends the life, wherever that is
        first_to_fail = analyse(plan.case_along([replace(state, K=state.highest) for state in states]))[0]
        end = first_to_fail.final_size
    ends_early = stop in ("size", "fracture", "range") and end > plan.first * (1 + 1e-6)
    life = analyse(replace(plan.case_along(states), to_size=end if ends_early else None))[0]
    if life.final_size < end * (1 - 1e-6):  # as when it is arrested between two steps
        stop, end = life.stop, life.final_size
    cycles = None if stop == "arrest" else life.cycles
    at_stages = tuple(
        N if size <= end or stop == "fracture" else None for size, N in _cycles_at(life, stages)
    )
    return Counted(stop, end, cycles, cycles and life.block_count, at_stages, life.warnings)


def _cycles_at(life: LifeResult, stages: Sequence[Stage]) -> list[tuple[float, float]]:
    """Each stage's size, with the cycles at which the crack has it."""
    from scipy.interpolate import PchipInterpolator

    sizes, first = np.unique([point.size for point in life.history], return_index=True)
    cycles, wanted = np.array([life.history[i].cycles for i in first]), [stage.size for stage in stages]
    between = PchipInterpolator(sizes, cycles) if len(sizes) > 1 else np.zeros_like
    return list(zip(wanted, between(np.clip(wanted, sizes[0], sizes[-1])).tolist(), strict=True))
