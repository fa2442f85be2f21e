"""Solving the designs of a study, each once."""

from collections.abc import Sequence

from kcal.calibration.cases import Case, Sweep
from kcal.calibration.points import Point
from kcal.common.errors import KcalError

Outcome = Point | KcalError


def solve_cases(cases: Sequence[Case], friction: float, sweep: Sweep) -> tuple[list[Outcome], int]:
    """The outcome of each case, and how many different ones were found solved already."""
    keys = [(sweep.store(case), case.lam) for case in cases]
    distinct = {key: [case] for key, case in zip(keys, cases, strict=True)}
    resumed = sum(store.holds(lam, [friction]) for store, lam in distinct)
    outcomes = {
        key: found if isinstance(found, KcalError) else next(p for p in found[0] if p.friction == friction)
        for key, found in sweep.solve(distinct, [friction], "designs")
    }
    return [outcomes[key] for key in keys], resumed
