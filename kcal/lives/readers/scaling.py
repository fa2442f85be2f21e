"""The scale of a spectrum, as the user gives it and as its table states it."""

from dataclasses import replace

import numpy as np

from kcal.common.numerics import Array
from kcal.lives.readers.reader import Reader
from kcal.tables.facts import Used, against, against_loads, of_load, stated
from kcal.tables.stated import require_possible


def scale_of(
    high: Array, low: Array, load: float | None, kind: str, unit: str, reader: Reader
) -> float | None:
    """The factor on the spectrum that was just read, whose cycles run from `low` to `high` in this `unit`.

    It is the user's `load`; or else that which makes plain numbers the loads that the table states; or None.
    """
    if "spectrum" not in reader.tables:
        return load
    table, taken = reader.tables["spectrum"]
    facts = of_load(reader.facts("spectrum"), kind)
    if load is None and not unit:
        loads = [fact for fact in facts if fact.unit and fact.kind == kind]
        peak = stated(loads, "max", "--load") if high.max() > 0 else None
        load = stated(loads, "scale", "--load") or (peak and peak / float(high.max()))
    factor = load or 1.0
    if not unit and not table.options.units:
        role = taken.source.columns[0].role
        require_possible(factor * np.r_[high, low], kind, f"the spectrum '{table.path}'", role)
    remedy = "if its numbers do not hold that already, give it as --load; if they do, remove the note"
    scaled = [fact for fact in facts if fact.name == "scale" and not (fact.values == 1).all()]
    reader.warnings += against(scaled, {"scale": Used(factor, remedy)})
    # A note with no unit, or beside loads that have one, speaks of the numbers as they stand.
    as_written = [
        replace(fact, kind="number") if not fact.unit else fact for fact in facts if unit or not fact.unit
    ]
    for own, times in ((as_written, 1.0), ([fact for fact in facts if fact.unit and not unit], factor)):
        ends = [fact for fact in own if fact.name in ("max", "min")]
        others = [fact for fact in own if fact.name not in ("max", "min")]
        whole = times * np.r_[high, high.max()], times * np.r_[low, low.min()]
        remedy = "mend the note, or if it is right change the loads or --load"
        reader.warnings += against_loads(ends, whole[0][-1], whole[1][-1], remedy)
        reader.warnings += against_loads(others, *whole, remedy)
    return load
