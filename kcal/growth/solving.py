"""What a life needs of one solve."""

from dataclasses import replace

from kcal.analysis.condensed import CondensedSpecimen, factors_of, interface_of
from kcal.analysis.geometry import measure
from kcal.calibration.loops import loop_of
from kcal.fem.path import is_proportional
from kcal.fracture.cycle import run_cycle
from kcal.fracture.field import Field
from kcal.growth.driving import Driving
from kcal.growth.plan import GrowthPlan


def driving_of(
    plan: GrowthPlan, tip: CondensedSpecimen, field: Field, compliance: float, size: float, ligament: float
) -> Driving:
    """All but its K, which the caller knows best. The net section is measured only for a stated law."""
    settings, fatigue = plan.settings, plan.fatigue
    interface, mode = (
        interface_of(plan.friction, settings),
        "II" if tip.design.mode == "I" else tip.design.mode,
    )
    first = factors_of(field, settings).K(mode) or 1.0
    cycles = (run_cycle(tip, interface, settings.load, R, mode, settings.k_from) for R in fatigue.ratios)
    measures = measure(tip.geometry, field) if fatigue.stated else None
    return Driving(
        size=plan.landed(size),
        K=0.0,
        highest=0.0,
        ligament=min(ligament, measures.ligament) if measures else ligament,
        net_stress=measures.net_stress if measures else None,
        compliance=compliance,
        proportional=is_proportional(tip.body, interface),
        loops=tuple(replace(loop_of(cycle, first), error=0.0) for cycle in cycles),
        weight=tip.instruments.weight,
    )
