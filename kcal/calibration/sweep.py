"""Making a calibration: solving the cracks of its plan, and then those that its fits ask for."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from kcal.calibration.cases import Sweep
from kcal.calibration.domain import Place, middle_place, place_of, range_of_points
from kcal.calibration.family import Family
from kcal.calibration.fitting.on_grid import OnGrid
from kcal.calibration.fitting.scattered import Scattered
from kcal.calibration.model import Calibration
from kcal.calibration.plan import CalibrationPlan
from kcal.calibration.points import Point, draw, middle
from kcal.calibration.record import FORMAT, MeshSummary
from kcal.common.cautions import gathered
from kcal.common.results import FrozenMap
from kcal.common.version import __version__
from kcal.specimen.settings import Settings

_OF_THE_MODE = {"other-mode-dominates", "mode-vanishes"}


def run(sweep: Sweep, plan: CalibrationPlan) -> Calibration:
    """The calibration under the first loading, with the others in it."""
    families, drawn = plan.families(), middle_place(plan.asked)
    first = zip(families, plan.settings, _points(sweep, plan, plan.places, plan.frictions), strict=True)
    # A grid in λ and f has short formulas with the physics of friction in them; more variables need a series.
    each: list[Any] = [
        Scattered(family, own.load, points)
        if plan.names
        else OnGrid(family.design, own.load, points, plan.frictions)
        for family, own, points in first
    ]
    tested = (
        _halved(plan.frictions) if plan.names else plan.frictions
    )  # a series is in doubt between them too
    while places := each[0].wanted(each):
        unseen = _points(sweep, plan, places, tested)
        each = [own.with_points(new) for own, new in zip(each, unseen, strict=True)]
    tasks = {i: (case.design, case.lam, case.settings) for i, case in enumerate(plan.cases(drawn))}
    arriving = replace(sweep, progress=False).run(draw, tasks)
    fields = [_fields(plan, *own) for own in zip(families, plan.settings, each, strict=True)]
    drawings = sweep.all_of(arriving, lambda _: plan.words(drawn))
    return _joined([Calibration(**own, drawing=drawings[i]) for i, own in enumerate(fields)])


def _halved(values: Sequence[float]) -> list[float]:
    return sorted({*values, *itertools.starmap(middle, itertools.pairwise(values))})


def _points(
    sweep: Sweep, plan: CalibrationPlan, places: Sequence[Place], frictions: Sequence[float]
) -> list[list[Point]]:
    """Those of each loading. A grid also keeps the friction values at which the faces begin to stick."""
    found = sweep.all_of(sweep.solve({place: plan.cases(place) for place in places}, frictions), plan.words)
    wanted = {*(frictions if plan.names else _halved(frictions))}
    return [
        [replace(p, at=FrozenMap(plan.at(at))) for at in places for p in found[at][i] if p.friction in wanted]
        for i in range(len(plan.settings))
    ]


def _fields(
    plan: CalibrationPlan, family: Family, settings: Settings, fitted: OnGrid | Scattered
) -> dict[str, Any]:
    """All of a calibration but its drawing."""
    design, points, places = family.design, fitted.points, {*plan.asked}
    is_asked = [place_of(p, plan.names) in places and p.friction in plan.asked_frictions for p in points]
    asked = tuple(itertools.compress(points, is_asked))
    fits = fitted.fields(asked)
    # Over dimensions the mode may change from point to point, and each has its own formula.
    passing = _OF_THE_MODE - set.intersection(*({own.code for own in p.warnings} for p in asked))
    said = (
        (
            f"{plan.words(place_of(p, plan.names))}, f = {p.friction:g}",
            [own for own in p.warnings if not (plan.names and own.code in passing)],
        )
        for p in asked
    )
    return fits | {
        "format": FORMAT,
        "kcal_version": __version__,
        "specimen": design.name,
        "dimensions": design.dimensions,
        "following": family.following,
        "model": settings.model,
        "load": settings.load,
        "proportional": all(p.proportional for p in points),
        "gap": settings.gap,
        "face_compliance": settings.face_compliance,
        "mesh": MeshSummary(settings.density, settings.tol, max(p.dofs for p in points)),
        "range": range_of_points(points),
        "points": asked,
        "extra_points": tuple(p for p, own in zip(points, is_asked, strict=True) if not own),
        "design_file": design.file,
        "solver": settings.solver,
        "k_from": settings.k_from,
        "loading": design.loading,
        "yield_stress": settings.yield_stress,
        "warnings": (*gathered(said), *fits["warnings"]),
    }


def _joined(each: Sequence[Calibration]) -> Calibration:
    """The first with the others in it, and with their warnings under their names."""
    shared = [text for text in each[0].warnings if all(text in other.warnings for other in each)]
    own = [text.worded(f"{c.loading}: {text}") for c in each for text in c.warnings if text not in shared]
    return replace(each[0], other_loadings=tuple(each[1:]), warnings=(*shared, *own))
