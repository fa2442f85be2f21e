"""The facts of a table as dimensions of a design."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from kcal.common.cautions import Caution
from kcal.specimen.design import Design, declared
from kcal.tables.facts import Fact, Used, against, stated
from kcal.tables.headings import Heading
from kcal.tables.statements import SHAPE
from kcal.tables.terms import meaning

ELASTIC = {"modulus": "E", "poisson": "nu"}
"""The dimension that each elastic constant is."""

USUAL = {"width": "W", "thickness": "t", "diameter": "D"}
"""The symbols of the handbooks' closed forms."""

_SMALLEST = 0.1  # of a length's default: less, with no unit, is likelier in inches or metres


def symbols_of(design: Design) -> dict[str, str]:
    """The kind of each dimension by which a table may describe the specimen."""
    return {name: dimension.kind for name, dimension in declared(design.file).items() if dimension.modelled}


def _roles(design: Design) -> dict[str, str]:
    """The dimension that is the width, the thickness and so on: by its use, or else by what it is about."""
    file, own = design.file, symbols_of(design)
    described: dict[str, list[str]] = {}
    for name in own:
        found = meaning(declared(file)[name].about.partition(",")[0] or name)
        if found.clear and len(found.quantities) == 1 and found.traits <= {"total"}:
            described.setdefault(min(found.quantities), []).append(name)
    roles = {"width": "W"} if "W" in own and "half" not in meaning(declared(file)["W"].about).traits else {}
    roles |= {role: names[0] for role, names in described.items() if role in SHAPE and len(names) == 1}
    used = {"thickness": file.thickness, "net thickness": file.groove.neck if file.groove else None}
    return roles | {role: str(name) for role, name in used.items() if name in own} | ELASTIC


def as_dimensions(facts: Sequence[Fact], design: Design, *, elastic: bool = False) -> list[Fact]:
    """The facts under the design's names. E and ν are left out unless the result is `elastic`."""
    roles = _roles(design)
    named = (replace(fact, name=roles.get(fact.name, fact.name)) for fact in facts)
    return [fact for fact in named if elastic or fact.name not in ELASTIC.values()]


def dimensions_in(facts: Sequence[Fact], design: Design, given: Collection[str]) -> dict[str, float]:
    """The dimensions that the facts state, other than those `given`."""
    found = {}
    for name in (name for name in design.dimensions if name not in given):
        default = design.dimensions[name]
        own = [_doubted(fact, default) for fact in facts if fact.name == name]
        if any(np.isnan(fact.values).any() for fact in own) and all(fact.agrees(default) for fact in own):
            continue
        if (value := stated(own, name, f"--set {name}=VALUE")) is not None:
            found[name] = value
    return found


def _doubted(fact: Fact, default: float) -> Fact:
    is_small = fact.kind == "length" and not fact.unit and (fact.values < _SMALLEST * default).all()
    return replace(fact, values=fact.values * np.nan) if is_small else fact


def length_under(heading: Heading, design: Design) -> tuple[float, Caution | None]:
    """The size in mm at which a column of λ reads 1, and a caution if that is not the design's λ.

    Under a/W it is W, and under 2a/W half of that.
    """
    symbol = heading.name.partition("/")[2].strip(" )")
    if symbols_of(design).get(symbol) != "length":
        return design.length, None
    length = design.dimensions[symbol] / (2 if "double" in heading.traits else 1)
    if np.isclose(length, design.length):
        return length, None
    return length, (
        Caution(
            "length-assumed",
            f"'{heading.name}' was taken with {symbol} = {design.dimensions[symbol]:g} mm; if it is the size"
            f" over {design.length:g} mm, head it λ",
        )
    )


def as_used(dimensions: Mapping[str, float], remedy: str) -> dict[str, Used]:
    """Dimensions to hold facts `against`. The `remedy` may name one as {}."""
    return {name: Used(value, remedy.format(name)) for name, value in dimensions.items()}


def against_body(facts: Sequence[Fact], body: Design | Mapping[str, float]) -> list[Caution]:
    """Warnings of facts that are not those of a design, or of a closed form with these dimensions.

    A table beside the body may rightly speak of a shape that K does not rest on.
    """
    if isinstance(body, Design):
        facts, values = as_dimensions(facts, body), body.dimensions
    else:
        facts, values = [replace(fact, name=USUAL.get(fact.name, fact.name)) for fact in facts], body
    return against(facts, as_used(values, "if the file is right, take a body with that {}"))


def against_design(facts: Sequence[Fact], design: Design, remedy: str) -> list[Caution]:
    """Warnings of facts that are not the design's, and of a shape for which it has no dimension."""
    lengths = [design.dimensions[name] for name, kind in symbols_of(design).items() if kind == "length"]
    roles, values = _roles(design), design.dimensions
    is_grooved = design.file.groove is not None and (
        "net thickness" not in roles
        or values[roles["net thickness"]] != values.get(roles.get("thickness", ""))
    )
    doubtful = [f for f in facts if not f.sure and f.kind == "length" and any(map(f.agrees, lengths))]
    strange = [
        Caution(
            "note-unused",
            f"{fact}, which is none of the dimensions of '{design.name}'; if it matters, "
            f"{remedy.format('NAME')}",
        )
        for fact in facts
        if fact.name in {*SHAPE, "net thickness"} - values.keys()
        and not (is_grooved or fact.agrees(0.0) if fact.name == "grooves" else any(map(fact.agrees, lengths)))
    ]
    own = [fact for fact in facts if fact.name in values and not any(fact is each for each in doubtful)]
    return against(own, as_used(values, remedy)) + strange
