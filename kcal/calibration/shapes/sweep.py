"""Solving a crack of many shapes in parallel, under several loadings at once, and fitting it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from kcal.calibration.cluster import Pool
from kcal.calibration.drawing import draw
from kcal.calibration.points import Point, compute_loadings
from kcal.calibration.shapes.domain import Place, drawn_place, range_of
from kcal.calibration.shapes.ends import fit_compliance, fit_ends, most_doubtful
from kcal.calibration.shapes.model import ShapeCalibration
from kcal.calibration.shapes.plan import ShapePlan
from kcal.calibration.store import Store, fingerprint
from kcal.calibration.sweep import recorded, summarised
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, KcalError, SolveError
from kcal.common.progress import with_progress
from kcal.common.results import percent
from kcal.specimen.settings import MOST_ERROR

_TESTS = 4  # cracks solved in each round, where the fit is most in doubt
_ROUNDS = 3


@dataclass(frozen=True)
class ShapeSweep:
    """What to solve, with what, and the `folder` that keeps the finished points."""

    plan: ShapePlan
    workers: Pool
    folder: Path | None
    progress: bool = False

    def points(self, places: Sequence[Place]) -> list[list[Point]]:
        """Those of each loading. What finishes is kept, even if others fail."""
        frictions, settings = self.plan.frictions, self.plan.settings
        designs = {aspect: self.plan.designs_at(aspect) for _, aspect in places}
        stores = {
            aspect: [Store(self.folder, fingerprint(*pair)) for pair in zip(own, settings, strict=True)]
            for aspect, own in designs.items()
        }
        kept = {(lam, aspect): [store.read(lam) for store in stores[aspect]] for lam, aspect in places}
        missing = [at for at in places if any({*frictions} - {p.friction for p in own} for own in kept[at])]
        tasks = [(designs[aspect], lam, frictions, settings) for lam, aspect in missing]
        failures: dict[Place, KcalError] = {}
        for index, result in with_progress(
            self.workers.run(compute_loadings, tasks), len(tasks), "cracks", self.progress
        ):
            lam, aspect = place = missing[index]
            if isinstance(result, InputError):
                raise InputError(f"at λ = {lam:g} and aspect {aspect:g}: {result}")
            if isinstance(result, KcalError):
                failures[place] = result
                continue
            kept[place] = result
            for store, own in zip(stores[aspect], result, strict=True):
                store.write(lam, own)
        if failures:
            rest = "; the other points are kept, so the same command resumes" if self.folder else ""
            where = ", ".join(f"({lam:g}, {aspect:g})" for lam, aspect in sorted(failures))
            raise SolveError(f"(λ, aspect) = {where} failed: {failures[min(failures)]}{rest}")
        return [
            [p for place in places for p in kept[place][i] if p.friction in frictions]
            for i in range(len(settings))
        ]


def run(sweep: ShapeSweep) -> list[ShapeCalibration]:
    """The calibration under each loading.

    After the grid, a few cracks are solved where the fit is most in doubt. Its miss there, before it takes
    them in, is the test of it; and while that is too large, more follow.
    """
    plan = sweep.plan
    bounds, points = range_of(plan.places, plan.frictions), sweep.points(plan.places)
    each = [fit_ends(own, bounds, plan.ends) for own in points]
    for _ in range(_ROUNDS):
        unseen = sweep.points(most_doubtful(each, _TESTS))
        tested = [ends.misses(own) for ends, own in zip(each, unseen, strict=True)]
        points = [[*own, *more] for own, more in zip(points, unseen, strict=True)]
        each = [fit_ends(own, bounds, plan.ends) for own in points]
        fits = [ends.fits(misses) for ends, misses in zip(each, tested, strict=True)]
        if max(fit.cv_error or 0.0 for pair in fits for fit in pair) <= MOST_ERROR:
            break
    lam, aspect = drawn_place(plan.asked)
    pairs = zip(plan.designs_at(aspect), plan.settings, strict=True)
    drawings = dict(sweep.workers.run(draw, [(design, lam, settings) for design, settings in pairs]))
    calibrations = []
    for i, design in enumerate(plan.designs_at(None)):
        if isinstance(drawings[i], KcalError):
            raise drawings[i]
        asked = [
            p for p in points[i] if (p.lam, p.aspect) in plan.asked and p.friction in plan.asked_frictions
        ]
        worst = max(fit.between for fit in fits[i])
        doubt = Caution(
            "fit-error",
            f"the fit may miss by {percent(worst)} between points; narrow the range of λ, aspect or f",
        )
        calibrations.append(
            ShapeCalibration(
                **recorded(design, plan.settings[i], points[i], asked),
                range=range_of([(p.lam, p.aspect or 0.0) for p in points[i]], plan.frictions),
                fit=fits[i][0],
                fit_c=fits[i][1],
                four_term_fit=None,
                compliance_fit=fit_compliance(points[i], plan.ends),
                drawing=drawings[i],
                warnings=(*summarised(asked), *[doubt] * (worst > 2 * MOST_ERROR)),
            )
        )
    return calibrations
