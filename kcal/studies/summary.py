"""From a study's solved cases to its result."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from kcal.calibration.cases import Case
from kcal.calibration.points import Point, no_drive
from kcal.checks.criteria import unloaded_checks
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, KcalError, SolveError
from kcal.common.results import FrozenMap
from kcal.common.units import bare_unit
from kcal.common.version import __version__
from kcal.studies.cases import Outcome
from kcal.studies.plan import Entry, Plan, Station
from kcal.studies.result import FORMAT, Study, StudyPoint, ToleranceError
from kcal.studies.sensitivity import Sensitivity, kind_of, slopes


def summarise(
    plan: Plan, outcomes: Sequence[Outcome], friction: float, seed: int | None, resumed: int
) -> Study:
    """The study whose `plan.cases` had these outcomes."""
    arriving = iter(outcomes)
    points = [_point(row, next(arriving) if isinstance(row.case, Case) else row.case) for row in plan.rows]
    if all(point.status == "invalid" for point in points):
        raise InputError(points[0].problem)
    notes, sensitivities, errors = [*_problems(points), *plan.notes], [], []
    for station in plan.stations:
        found, doubts = _sensitivities(station, arriving)
        sensitivities += found
        notes += doubts
        errors += _total(station, found)
    for case, outcome in zip(plan.cases, outcomes, strict=True):
        if isinstance(outcome, Point) and (reason := no_drive(case.design, outcome, case.settings.load)):
            notes.append(Caution("mode-vanishes", f"where Y is zero, {reason}"))
    design, settings = plan.stations[0].centre.design, plan.stations[0].centre.settings
    return Study(
        format=FORMAT,
        kcal_version=__version__,
        specimen=design.name,
        dimensions=design.dimensions,
        model=settings.model,
        density=settings.density,
        friction=friction,
        gap=settings.gap,
        face_compliance=settings.face_compliance,
        load=settings.load,
        load_unit=bare_unit(design.load_kind),
        varied=FrozenMap({name: bare_unit(kind_of(design, name)) for name in plan.rows[0].changes}),
        seed=seed,
        points=tuple(points),
        sensitivities=tuple(sensitivities),
        K_errors=tuple(errors),
        complete=not any(isinstance(outcome, SolveError) for outcome in outcomes),
        resumed=resumed,
        loading=design.loading,
        warnings=tuple(dict.fromkeys(notes)),
    )


def _point(row: Entry, outcome: Outcome) -> StudyPoint:
    changes = FrozenMap(row.changes)
    if isinstance(outcome, KcalError):
        status = "invalid" if isinstance(outcome, InputError) else "failed"
        return StudyPoint(changes, row.lam, status, problem=str(outcome))
    assert isinstance(row.case, Case)
    fails = tuple(check.name for check in unloaded_checks(row.case.design, outcome) if check.passed is False)
    return StudyPoint(
        changes, row.lam, "solved", outcome.Y, outcome.Y_error, outcome.K, fails, Y_c=outcome.Y_c
    )


def _problems(points: Sequence[StudyPoint]) -> Iterator[Caution]:
    endings = {"invalid": "cannot be built", "failed": "failed, and a new run tries them again"}
    for status, said in endings.items():
        if these := [point for point in points if point.status == status]:
            where = ", ".join(f"{n} = {x:g}" for n, x in (*these[0].dimensions.items(), ("λ", these[0].lam)))
            yield Caution(
                "rows-failed",
                f"{len(these)} of {len(points)} rows {said}; the first, {where}: {these[0].problem}",
            )


def _sensitivities(station: Station, arriving: Iterator[Outcome]) -> tuple[list[Sensitivity], list[Caution]]:
    design, lam = station.centre.design, station.centre.lam
    solved = [[next(arriving) for _ in probed.cases] for probed in station.probes]
    found, notes, growth = [], [], (0.0, 0.0)
    for probed, outcomes in zip(station.probes, solved, strict=True):
        name, is_size = probed.name, probed.name == design.file.Y.size
        points = [outcome for outcome in outcomes if isinstance(outcome, Point) and outcome.Y > 0]
        if len(points) < len(outcomes):
            why = next((o for o in outcomes if isinstance(o, KcalError)), "Y is zero there, or close by")
            lost = "anything" if is_size else name
            notes.append(
                Caution("no-sensitivity", f"at λ = {lam:g} there is no sensitivity to {lost}: {why}")
            )
            if is_size:  # every dK rests on it
                break
            continue
        dY, dY_error, dK, dK_error = slopes(probed, points, growth)
        growth = (dY * design.length, dY_error * design.length) if is_size else growth
        band = station.tolerances.get(name)
        if band and band > 1.001 * np.abs(probed.offsets).max():
            notes.append(
                Caution(
                    "tolerance-extrapolated",
                    f"the tolerance of {name} is wider than the steps taken, so its effect is extrapolated",
                )
            )
        moved = probed.cases[0 if probed.centre else -1].design.dimensions
        with_it = tuple(n for n, x in design.dimensions.items() if n != name and moved[n] != x)
        unit, change = bare_unit(kind_of(design, name)), band and dK * band
        one = Sensitivity(name, lam, probed.value, unit, dY, dY_error, dK, dK_error, band, change, with_it)
        found.append(one)
    if not station.tolerances.keys() <= {s.name for s in found}:
        notes.append(
            Caution(
                "no-error-of-K", f"at λ = {lam:g} the error of K is not given, since a sensitivity is missing"
            )
        )
    return found, notes


def _total(station: Station, found: Sequence[Sensitivity]) -> list[ToleranceError]:
    parts = [(abs(s.dK) * s.tolerance, s.dK_error * s.tolerance) for s in found if s.tolerance]
    if not parts or len(parts) < len(station.tolerances):
        return []
    changes, doubts = zip(*parts, strict=True)
    return [ToleranceError(station.centre.lam, sum(changes), math.hypot(*changes), sum(doubts))]
