"""The way from readings to material constants: rates, their points, the evaluation, the life check."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.results import FrozenMap
from kcal.lab import advice
from kcal.lab.bodies import Bodies
from kcal.lab.constants import LawFit
from kcal.lab.diagram import diagram_points
from kcal.lab.evaluation import Choices, Diagram, evaluate
from kcal.lab.life_check import LifeCheck, life_check
from kcal.lab.rates import METHODS, Rates
from kcal.lab.readings import Readings, in_steps, is_noise, without_repeats
from kcal.lab.result import Reduction
from kcal.lab.service import over_block, under_block
from kcal.lives.loading.block import Block
from kcal.material.laws.definition import Law
from kcal.tables import Source

_CLOSE = 1.2  # the factor within which a sound fit gives back the test's life


def _rates(readings: Readings, method: str) -> tuple[Rates, list[Caution]]:
    rates, rows = METHODS[method](readings), 7 if method == "poly7" else 2
    if not rates.rate.size:
        other = ", or take --method secant" if method == "poly7" else ""
        raise InputError(f"no stage has the {rows} readings that a {method} rate needs; add readings{other}")
    warnings = []
    if (idle := np.flatnonzero(~np.isin(readings.stage, readings.stage[rates.first]))).size:
        warnings.append(
            Caution(
                "stage-short",
                f"{idle.size} readings in stages of under {rows} give no rate, from "
                f"{readings.where(idle[0])}",
            )
        )
    if method == "linear5" and (secants := np.sum(rates.last == rates.first + 1)):
        warnings.append(
            Caution(
                "secants-taken",
                f"{secants} of {rates.rate.size} rates are secants, for want of five evenly spaced readings",
            )
        )
    return rates, warnings


def _life_check(
    bodies: Bodies, readings: Readings, rates: Rates, law: Law, used: Array, fit: LawFit
) -> tuple[LifeCheck, list[Caution]]:
    rows = np.zeros(len(readings.size), bool)
    rows[rates.first[used]] = rows[rates.last[used]] = True
    check, warnings = life_check(bodies, law, fit.constants, readings, rows), []
    if stopped := [life.specimen for life in check.specimens if life.predicted is None]:
        warnings.append(
            Caution(
                "life-check-fails",
                f"the fitted law gives no life for {', '.join(stopped[:5])}: it stops or breaks the crack",
            )
        )
    if check.ratio and not 1 / _CLOSE < check.ratio < _CLOSE:
        warnings.append(
            Caution(
                "life-check-differs",
                f"the fitted law gives {check.ratio:.2f} of the measured life; check the window and the law",
            )
        )
    return check, warnings


def reduce_readings(
    readings: Readings,
    sources: Sequence[Source],
    bodies: Bodies,
    choices: Choices,
    block: Block | None = None,
    doubts: Sequence[Caution] = (),
) -> Reduction:
    """The whole reduction of checked readings. Under a `block`, their load and R are its highest cycle's.

    `doubts` are warnings that the material is to keep.
    """
    design, source = bodies.designs[0], bodies.sources[0]
    if block is not None and bodies.sources[1:]:
        raise InputError(
            "tests under a spectrum must share their dimensions; reduce them apart, or give --set"
        )
    summed = None if block is None else over_block(choices.law, source, block)
    readings, warnings = without_repeats(readings)
    falls, notes = advice.on_falls(readings)
    warnings += notes
    step = choices.step
    if step is None and is_noise(readings):
        step = advice.LEAST_STEP
        warnings.append(
            Caution(
                "readings-averaged",
                f"noise exceeds the growth of a row: averaged over each {step} mm; --step 0 stops that",
            )
        )
    readings = in_steps(readings, step) if step else readings
    rates, notes = _rates(readings, choices.method)
    points, tips, flagged = diagram_points(readings, rates, bodies, choices.strength)
    warnings += notes + flagged
    K_max = bodies.joined(
        readings.specimen, lambda own, rows: own.K(readings.size[rows], readings.load[rows])
    )
    warnings += advice.on_steps(readings, K_max, step)

    diagram = Diagram(
        points=points,
        tips=tips,
        specimen=readings.specimen[rates.first],
        sources=tuple(sources),
        doubts=tuple(dict.fromkeys([*doubts, *(note for own in bodies.sources for note in own.notes)])),
        summed=summed,
        life_check=partial(_life_check, bodies, readings, rates, summed or choices.law),
    )
    found = evaluate(diagram, choices)
    if block is not None:
        found = under_block(found, source, block)
    shared = {
        name: value
        for name, value in design.dimensions.items()
        if all(other.dimensions[name] == value for other in bodies.designs)
    }
    friction = source.friction if len({own.friction for own in bodies.sources}) == 1 else None
    return replace(
        found,
        specimen=design.name,
        dimensions=FrozenMap(shared),
        friction=friction,
        K_from=source.about,
        falls=falls,
        material=replace(found.material, friction=friction, reduced_with=source.origin),
        warnings=(*warnings, *found.warnings),
    )
