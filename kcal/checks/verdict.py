"""Whether a specimen will work: every check at its worst, and the crack lengths that pass them all."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from kcal.calibration.points import no_drive
from kcal.checks.criteria import Check, at_least, check_table, point_checks, worst
from kcal.checks.loading import Strengths, highest_load, load_checks
from kcal.common.cautions import Caution, gathered
from kcal.common.results import Block, FrozenMap, Result, Table
from kcal.common.units import bare_unit
from kcal.fracture.kink import opening_kink
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings

if TYPE_CHECKING:
    from kcal.checks.trial import Trial


@dataclass(frozen=True)
class CheckedPoint:
    """One crack length and friction value. Loads are in their bare unit.

    `K` (MPa√m) and `T` (MPa) are at the load checked, and `kink` is the direction in degrees of an opening
    branch. `load_needed` gives the target K; above `highest_load` a check fails. `failed` names the checks.
    The `ligament` is measured, in mm.
    """

    lam: float
    friction: float
    Y: float
    K: float | None
    T: float | None
    kink: float
    load_needed: float | None
    highest_load: float | None
    failed: tuple[str, ...]
    ligament: float


@dataclass(frozen=True)
class Verdict(Result):
    """The `checks` that were made, and those `skipped`, which count neither as passed nor as failed.

    `usable_lam` holds the ends of the longest run of crack lengths that fail no check at any friction.
    """

    specimen: str
    dimensions: Mapping[str, float]
    model: str
    load: float | None
    load_unit: str
    target_K: float | None
    strengths: Mapping[str, float]
    passed: bool
    checks: tuple[Check, ...]
    skipped: tuple[Check, ...]
    usable_lam: tuple[float, float] | None
    points: tuple[CheckedPoint, ...]
    loading: str | None = None

    @property
    def ok(self) -> bool:
        """False if any check failed."""
        return self.passed

    def blocks(self) -> list[Block]:
        """The conditions, the checks, the points and the conclusion."""
        conditions = [
            *([] if self.load is None else [f"load {self.load:g} {self.load_unit}"]),
            *([] if self.target_K is None else [f"target K {self.target_K:g} MPa√m"]),
            *(f"{name} = {value:g} MPa" for name, value in self.strengths.items()),
        ]
        failed = [check.name for check in self.checks if not check.passed]
        outcome = f"FAILED: {', '.join(failed)}." if failed else f"All {len(self.checks)} checks made passed."
        if self.warnings and not failed:
            outcome = outcome.replace(".", ", but heed the warnings.")
        usable = "None of these crack lengths passes every check."
        if self.usable_lam:
            low, high = self.usable_lam
            usable = f"Usable: λ = {low:g}" + (f" to {high:g}." if high > low else ".")
        return [
            ", ".join([self.specimen, self.loading or self.model, *conditions]),
            check_table([*self.checks, *self.skipped]),
            self._point_table(),
            " ".join([outcome, *([f"{len(self.skipped)} skipped."] if self.skipped else []), usable]),
        ]

    def _point_table(self) -> Table:
        columns = {
            "lam": "λ",
            "friction": "f",
            "Y": "Y",
            "K": "K, MPa√m",
            "T": "T, MPa",
            "ligament": "ligament, mm",
        }
        columns["load_needed"] = f"load needed, {self.load_unit}"
        columns["highest_load"] = f"highest load, {self.load_unit}"
        shown = [name for name in columns if any(getattr(p, name) is not None for p in self.points)]

        def cell(value: float | None) -> float | None:
            return None if value is None else float(f"{value:.4g}")

        rows = [[*(cell(getattr(p, n)) for n in shown), ", ".join(p.failed) or "none"] for p in self.points]
        return Table([*(columns[name] for name in shown), "fails"], rows)


def judge(
    design: Design,
    settings: Settings,
    trials: Sequence["Trial"],
    load: float | None,
    target: float | None,
    strengths: Strengths,
) -> Verdict:
    """Judge `trials`, in rising λ, at `load` or else at the load that each needs for the `target` K."""
    found: list[Check] = []
    points = []
    for trial in trials:
        point, here = trial.point, trial.needed if load is None else load
        checks = [*point_checks(design, point), *load_checks(design, trial, here, strengths)]
        checks += [trial.stability] if trial.stability else []
        if target is not None and trial.needed is None:
            checks.append(Check("target K", False, 0.0, 1.0, "loads that give it: there is none", "least"))
        found += [replace(check, lam=point.lam, friction=point.friction) for check in checks]
        points.append(
            CheckedPoint(
                lam=point.lam,
                friction=point.friction,
                Y=point.Y,
                K=here and point.Y * float(design.K_per_Y(point.lam, here)),
                T=None if point.T is None else here and point.T * here / trial.load,
                kink=opening_kink(point.K_I, point.K_II),
                load_needed=trial.needed,
                highest_load=highest_load(design, trial, strengths),
                failed=tuple(check.name for check in checks if check.passed is False),
                ligament=trial.measures.ligament,
            )
        )
    run = _longest_run(points)
    usable = at_least("usable range", len(run), 1, "neighbouring crack lengths that pass every check")
    made = [check for check in (*worst(found), usable) if check.passed is not None]
    names = {check.name for check in made}
    # A check made at some points only is not wholly passed, so it is listed among the skipped as well.
    left = {c.name: c for c in found if c.passed is None}
    return Verdict(
        specimen=design.name,
        dimensions=design.dimensions,
        model=settings.model,
        load=load,
        load_unit=bare_unit(design.load_kind),
        target_K=target,
        strengths=FrozenMap(strengths),
        passed=all(check.passed for check in made),
        checks=tuple(made),
        skipped=tuple(c if c.name in names else replace(c, lam=None, friction=None) for c in left.values()),
        usable_lam=(run[0], run[-1]) if run else None,
        points=tuple(points),
        loading=design.loading,
        warnings=tuple(_warnings(design, trials, made)),
    )


def _longest_run(points: Sequence[CheckedPoint]) -> list[float]:
    failing = {point.lam for point in points if point.failed}
    runs = itertools.groupby(sorted({point.lam for point in points}), key=failing.__contains__)
    return max((list(run) for fails, run in runs if not fails), key=len, default=[])


def _warnings(design: Design, trials: Sequence["Trial"], checks: Sequence[Check]) -> list[Caution]:
    found = gathered((f"λ = {t.point.lam:g}, f = {t.point.friction:g}", t.warnings) for t in trials)
    reasons = dict.fromkeys(filter(None, (no_drive(design, trial.point, trial.load) for trial in trials)))
    found += [Caution("mode-vanishes", f"where Y is zero, {reason}") for reason in reasons]
    said = any(check.name == "kink angle" and not check.passed for check in checks)
    if design.mode == "II" and design.file.groove is None and not (design.is_solid or said):
        found.append(
            Caution(
                "no-groove",
                "no groove guides the crack, and in most materials a shear crack then kinks into mode I",
            )
        )
    if not all(trial.point.proportional for trial in trials):
        found.append(
            Caution(
                "not-proportional",
                "with a gap or a steady load, Y depends on the load, so no highest load is given",
            )
        )
    return found
