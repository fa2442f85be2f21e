"""What the tables of a case state, held against the crack that the case describes."""

from collections.abc import Mapping

import numpy as np

from kcal.calibration.sources.published import design_of
from kcal.common.cautions import Caution
from kcal.lives.case.file import LifeCase
from kcal.lives.readers import Reader
from kcal.lives.solver.crack import GrowingCrack
from kcal.specimen.catalogue import CLOSED_FORMS, dimensions_of
from kcal.specimen.design import Design
from kcal.tables.facts import Used, against, against_loads, of_load
from kcal.tables.loads import MEASURES


def _body(case: LifeCase, crack: GrowingCrack) -> Design | Mapping[str, float]:
    if crack.geometry.design:
        return crack.geometry.design
    if case.geometry is None or callable(case.geometry):
        return {}
    if case.geometry in CLOSED_FORMS:
        return dimensions_of(case.geometry, case.dimensions)
    return design_of(case.geometry, case.dimensions)[0]


def against_case(case: LifeCase, crack: GrowingCrack, reader: Reader) -> list[Caution]:
    """Warnings of dimensions, friction, loads and temperatures in the tables that are not the case's."""
    if not reader.tables:
        return []
    body, block = crack.geometry, crack.block
    warnings = reader.against(_body(case, crack), body.friction)
    # These two tables describe the very loading of the case.
    facts = reader.facts("measured", columns=[*MEASURES, "ratio", "temperature"]) + reader.facts(
        "thermal cycle"
    )
    if case.scale is None:
        remedy = "if the file is right, change --load and --ratio"
        warnings += against_loads(of_load(facts, body.load_kind), block.peak, block.peak * block.R, remedy)
    if crack.heat:
        used = Used(np.array(crack.heat.temperature), "if the file is right, change the temperature")
        warnings += against(facts, {"temperature": used})
    return warnings
