"""Formulas that cannot mean what they say: the wrong dimension, a unit converted twice, or radians.

A formula's dimension is found by trial. With every length doubled and every force kept, a quantity in
N·mm^p grows by 2^p.
"""

import ast
import itertools
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from kcal.common.cautions import Caution
from kcal.specimen.design import Design, declared
from kcal.specimen.expressions import Expression, evaluate, parse, reached
from kcal.specimen.format import Dimension
from kcal.specimen.mistakes import placing, used_by

POWERS = {"length": 1, "stress": -2, "torque": 1}
"""Of length in each kind of quantity, beside force."""

_UNITS = {-2.0: "MPa", -1.0: "N/mm", 0.0: "N", 1.0: "N·mm"}
_PLACE = {"x": 0.83, "y": 0.61, "z": 0.47}  # times Y.length: nowhere in particular
_NORMAL = {"nx": 0.48, "ny": 0.64, "nz": 0.6}
_MOST_OPEN = 6  # names of no stated kind whose every reading is tried


@dataclass(frozen=True)
class _Formula:
    """One that is proportional to the load, and must be in N·mm^`power`."""

    key: str
    text: str
    power: float
    is_torque: bool = False


def inconsistencies(design: Design, sizes: Collection[str]) -> Iterator[Caution]:
    """One line for each such formula. The names in `sizes` are known to shape the body."""
    formulas = _of_the_load(design)
    if not {"E", "nu"} & used_by([design.file.Y.K, design.file.Y.length], design.file.derived):
        for formula in formulas:
            yield from itertools.islice(_wrong_units(design, formula, sizes), 1)
    yield from _radians(design)


def _of_the_load(design: Design) -> list[_Formula]:
    file = design.file
    found = [_Formula("Y.K", file.Y.K, -1.5)]
    for load in file.load:
        key, quantity = load.kind.key, load.kind.quantity
        found += [
            _Formula(f"the {key} on '{load.on}'", part, POWERS.get(quantity, 0), quantity == "torque")
            for part in load.components
            if isinstance(part, str) and file.Y.load in reached(part, file.derived)
        ]
    return found


def _wrong_units(design: Design, formula: _Formula, sizes: Collection[str]) -> Iterator[Caution]:
    Y, named = design.file.Y, f"{formula.key}, {formula.text},"
    powers = [_power(design, formula.text, numbers) for numbers in _readings(design, formula.text, sizes)]
    if None not in powers and formula.power not in powers:
        power = powers[0] or 0.0
        has = _unit(power) if (2 * power).is_integer() else "no one unit"
        fitting = POWERS.get(design.load_kind, 0) + formula.power - power
        meant = next((kind for kind in ("force", "stress", "torque") if POWERS.get(kind, 0) == fitting), None)
        hint = f'; or, if {Y.load} is a {meant}, write Y.load_kind = "{meant}"' if meant else ""
        yield (
            Caution(
                "formula-dimension",
                f"{named} has the wrong dimension: {has} in place of {_unit(formula.power)}, so Y is no pure "
                f"number; mend it, write each length in it by name, and give each dimension its kind{hint}",
            )
        )
    factors = _factors(design, formula.text)
    if (design.load_kind == "torque") == formula.is_torque:
        if factors & {1e3, 1e-3}:
            yield Caution(
                "formula-converts",
                f"{named} seems to convert units, which kcal does itself; write it in N and mm",
            )
    elif all(0.01 < factor < 100 for factor in factors):
        remedy = "divide it" if formula.is_torque else f"multiply {Y.load} in it"
        yield Caution("torque-unit", f"{named} mixes mm with a torque, which is in N·m; {remedy} by 1000")


def _unit(power: float) -> str:
    return _UNITS.get(power, f"N·mm^{power:g}")


def _readings(design: Design, text: str, sizes: Collection[str]) -> Iterator[set[str]]:
    """Each set of names that may be pure numbers, since the file gives them no kind; first the empty one."""
    file = design.file
    unstated = {name for name, given in file.dimensions.items() if not isinstance(given, Dimension)}
    angles = {name for angle in _angles(design, text) for name in reached(ast.unparse(angle), file.derived)}
    lengths = (set(sizes) - angles) | reached(file.Y.length, file.derived)
    open_names = sorted(unstated & reached(text, file.derived) - lengths)[:_MOST_OPEN]
    for count in range(len(open_names) + 1):
        yield from map(set, itertools.combinations(open_names, count))


def _power(design: Design, text: str, numbers: set[str]) -> float | None:
    """That of length in the part of a formula that grows with the load. None if the trial shows nothing."""
    kinds, lam = declared(design.file), sum(design.lam_limits) / 2

    def at(scale: float) -> float:
        dimensions = {
            name: value if name in numbers else value * scale ** POWERS.get(kinds[name].kind, 0)
            for name, value in design.dimensions.items()
        }
        scaled, length = replace(design, dimensions=dimensions), scale * design.length
        place = {axis: share * length for axis, share in _PLACE.items()} | _NORMAL
        loaded, unloaded = (
            evaluate(text, {**place, **scaled.scope(lam, load), design.file.Y.size: lam * length})
            for load in (scale ** POWERS.get(design.load_kind, 0), 0.0)
        )
        return float(loaded - unloaded)

    try:
        single = at(1.0)
    except ValueError:
        return None
    try:
        return round(math.log2(at(2.0) / single), 6) + 0.0 if single else None
    except ValueError:  # it has no value at the other size, as when an angle is taken for a length
        return math.nan


def _nodes(design: Design, text: Expression) -> Iterator[ast.AST]:
    """Those of a formula, and of the derived ones that it leads to."""
    derived = design.file.derived
    for formula in (text, *(derived[name] for name in sorted(reached(text, derived) & derived.keys()))):
        if isinstance(formula, str):
            yield from ast.walk(parse(formula))


def _factors(design: Design, text: str) -> set[float]:
    """The numbers, other than zero, by which anything in it is multiplied or divided."""
    operations = [node for node in _nodes(design, text) if isinstance(node, ast.BinOp)]
    sides = [side for n in operations if isinstance(n.op, ast.Mult | ast.Div) for side in (n.left, n.right)]
    unsigned = [side.operand if isinstance(side, ast.UnaryOp) else side for side in sides]
    values = [side.value for side in unsigned if isinstance(side, ast.Constant)]
    return {value for value in values if isinstance(value, int | float) and value}


def _angles(design: Design, text: Expression) -> Iterator[ast.expr]:
    """The arguments of its sines, cosines and tangents."""
    for node in _nodes(design, text):
        match node:
            case ast.Call(func=ast.Name(id="sin" | "cos" | "tan"), args=[angle]):
                yield angle


def _radians(design: Design) -> Iterator[Caution]:
    """An angle with π among its factors is in radians. One turned into degrees has π in a denominator."""
    file = design.file
    places = {"[front]" if design.is_solid else "[[crack]]": list(placing(file))}
    places["reference.Y"] = [file.reference.Y] if file.reference else []
    places["Y.net_stress"] = [file.Y.net_stress or 0.0]
    places |= {f"derived.{name}": [text] for name, text in file.derived.items()}
    for formula in _of_the_load(design):
        places.setdefault(formula.key, []).append(formula.text)
    found: dict[str, str] = {}
    for key, texts in places.items():
        for angle in (ast.unparse(angle) for text in texts for angle in _angles(design, text)):
            nodes = list(_nodes(design, angle))
            below = [n.right for n in nodes if isinstance(n, ast.BinOp) and isinstance(n.op, ast.Div)]
            if _has_pi(nodes) and not _has_pi([part for node in below for part in ast.walk(node)]):
                found.setdefault(angle, key)
    for angle, key in found.items():
        yield (
            Caution(
                "angle-unit",
                f"the angle {angle} in {key} looks like radians, but sin, cos and tan take degrees in a "
                "design file; write 180 for pi",
            )
        )


def _has_pi(nodes: list[ast.AST]) -> bool:
    return any(isinstance(node, ast.Name) and node.id == "pi" for node in nodes)
