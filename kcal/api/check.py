"""`kcal.check`."""

from collections.abc import Mapping
from dataclasses import replace

from kcal.calibration.cases import Sweep
from kcal.checks.loading import strength_name
from kcal.checks.verdict import Verdict, judge
from kcal.common.cautions import Caution
from kcal.common.files import PathLike
from kcal.common.given import accounted
from kcal.common.units import AUTOMATIC, Quantities, Quantity, positive, whole
from kcal.common.workers import Workers, cores
from kcal.material.file import Material
from kcal.material.steels import find_material
from kcal.specimen.design import load_design
from kcal.specimen.settings import choose_settings, grid_values
from kcal.specimen.usage import use_dimensions


@accounted
def check(
    specimen: PathLike,
    *,
    lam: Quantities | None = None,
    friction: Quantities | None = None,
    load: Quantity | None = None,
    target_K: Quantity | None = None,
    material: Material | PathLike | None = None,
    strength: Quantity | None = None,
    dimensions: Mapping[str, Quantity] | None = None,
    model: str | None = None,
    density: Quantity = AUTOMATIC,
    tol: Quantity | None = None,
    gap: Quantity = 0.0,
    face_compliance: Quantity = 0.0,
    jobs: int | None = None,
    progress: bool = False,
    loading: str | None = None,
) -> Verdict:
    """Pass or fail `specimen` at the crack lengths `lam`, by default its own, and find their usable range.

    Yielding and the notches are checked at `load`, or else at the load that gives `target_K` (MPa√m).
    `strength` is σ_0.2, or τ_0.3 in shear. It and `friction` default to those of `material`.
    A check that lacks its load or strength is skipped. The other arguments are those of `calibrate`.
    """
    design = load_design(specimen, dimensions, loading)
    settings = choose_settings(
        design, model=model, load=load, density=density, tol=tol, gap=gap, face_compliance=face_compliance
    )
    use_dimensions(design, "reference", "rules")
    target = None if target_K is None else positive(target_K, "stress intensity", "target K")
    strengths: dict[str, float] = {}
    notes = []
    if material is not None:
        known = find_material(material)
        given = {"sigma_y": known.yield_stress, "tau_y": known.shear_yield}
        strengths = {name: value for name, value in given.items() if value is not None}
        friction = known.friction if friction is None and design.mode != "I" else friction
        if strength is None and strength_name(design) not in strengths:
            notes.append(
                Caution(
                    "strength-missing",
                    f"the material '{known.name}' has no {strength_name(design)}; give --strength",
                )
            )
    if strength is not None:
        strengths[strength_name(design)] = positive(strength, "stress", "strength")
    lams, frictions = grid_values(design, lam, friction)

    from kcal.checks.stability import with_stability
    from kcal.checks.trial import try_out

    tasks = {value: (design, value, frictions, settings, target, load is None) for value in lams}
    with Workers(min(cores() if jobs is None else whole(jobs, "jobs"), len(tasks))) as workers:
        sweep = Sweep(workers, progress=progress)
        trials = sweep.all_of(sweep.run(try_out, tasks), "λ = {:g}".format)
    ordered = with_stability(design, settings, [trial for value in lams for trial in trials[value]])
    verdict = judge(design, settings, ordered, None if load is None else settings.load, target, strengths)
    return replace(verdict, warnings=(*notes, *verdict.warnings))
