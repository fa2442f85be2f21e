"""What a calibration will solve, settled and checked before any of it starts."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcal.calibration.cases import Case
from kcal.calibration.domain import Place, middle_place, short
from kcal.calibration.family import At, Family
from kcal.calibration.fitting.on_grid import filled, filled_lams
from kcal.calibration.shapes.domain import grid, longest_crack, require_same_body
from kcal.common.errors import InputError, require_known
from kcal.common.files import PathLike
from kcal.common.units import Quantities, Quantity, positive, quantities
from kcal.specimen.design import Design, declared, load_design
from kcal.specimen.expressions import has_unit, reached
from kcal.specimen.settings import Settings, friction_values, lam_values, require_job

_WIDEST_LAM = 0.25  # the widest gap between points, as a share of the upper limit of λ
_WIDEST_RATIO = 2.0  # and as a ratio of a positive variable
_WIDEST_ANGLE = 30.0
_FEWEST = 4  # values each way: fewer would not show how Y bends
_TAKEN = ("f", "lam", "friction", "size", "load", "mode", "name", "reading", "compliance", "math")


@dataclass(frozen=True)
class CalibrationPlan:
    """The cracks and friction values `asked` for, and the `places` and `frictions` that a fit needs.

    `designs_at` gives the design under each loading, and `settings` go with those. The dimensions `names` are
    variables, and those that are `fixed` were given as variables of one value.
    """

    designs_at: Callable[[At], Sequence[Design]]
    settings: Sequence[Settings]
    asked: Sequence[Place]
    asked_frictions: Sequence[float]
    places: Sequence[Place]
    frictions: Sequence[float]
    names: tuple[str, ...]
    fixed: Mapping[str, float]
    following: tuple[str, ...]

    def at(self, place: Place) -> dict[str, float]:
        """The value of each variable there."""
        return {**dict(zip(self.names, place[1:], strict=True)), **self.fixed}

    def cases(self, place: Place) -> list[Case]:
        """That crack under each loading."""
        pairs = zip(self.designs_at(self.at(place)), self.settings, strict=True)
        return [Case(design, place[0], settings) for design, settings in pairs]

    def words(self, place: Place) -> str:
        """That crack, for a message."""
        return ", ".join(f"{name} = {x:g}" for name, x in zip(("λ", *self.names), place, strict=True))

    def families(self) -> list[Family]:
        """Under each loading, about the middle of the range. A curved front keeps the design's own aspect."""
        at = self.at(middle_place(self.asked))
        if "aspect" in self.names and self.designs_at(at)[0].is_solid:
            del at["aspect"]
        return [Family(design, self.following) for design in self.designs_at(at)]


def variable_values(
    specimen: PathLike, over: Mapping[str, Quantities], given: Mapping[str, Quantity], shapes: bool
) -> dict[str, list[float]]:
    """The rising values of each variable. A curved front has its own list of aspects, unless one is `given`.

    With `shapes` the user means the aspect of a curved front.
    """
    design = load_design(specimen, None if over else given)  # what is given may suit only the lists
    dimensions = declared(design.file)
    if shapes and not (design.is_solid and "aspect" in dimensions):
        raise InputError(f"'{design.name}' has no curved front with a dimension aspect; leave out --aspect")
    for name in over:
        if name in ("lam", "friction"):
            raise InputError(f"{name} is a variable of every calibration; give its values with --{name}")
        require_known("dimension", [name], dimensions)
        if name in given:
            raise InputError(f"{name} is given twice; keep its list, and drop it from --set")
        if name in _TAKEN:
            raise InputError(f"the name {name} has another meaning in a calibration; rename that dimension")
    own = {"aspect": design.file.Y.aspect} if design.file.Y.aspect and "aspect" not in given else {}
    lists = sorted({**own, **over}.items(), key=lambda pair: pair[0] != "aspect")
    found = {name: sorted(set(quantities(values, dimensions[name].kind, name))) for name, values in lists}
    if design.is_solid and "aspect" in found:
        positive(found["aspect"][0], "number", "aspect")
    return found


def make_plan(
    designs_at: Callable[[At], Sequence[Design]],
    settings: Sequence[Settings],
    lam: Quantities | None,
    friction: Quantities | None,
    over: Mapping[str, Sequence[float]] | None = None,
    *,
    given: Sequence[str] = (),
    whole: bool = True,
) -> CalibrationPlan:
    """The plan `over` these values of each variable, where the user has `given` other dimensions.

    Unless the grid is wanted `whole`, it is cut off where a curved front would be too long for the body.
    """
    fixed = {name: own[0] for name, own in (over or {}).items() if len(own) == 1}
    varied = {name: own for name, own in (over or {}).items() if len(own) > 1}
    design = designs_at({name: own[-1] for name, own in (over or {}).items()})[0]
    lams, frictions = lam_values(design, lam), friction_values(design, friction)
    count = len(lams) * len(frictions) * len(settings) * math.prod(map(len, varied.values()))
    require_job(count * max(len(settings[0].ratios), 1), "values of λ, friction, load ratio or a dimension")
    asked = list(itertools.product(lams, *varied.values()))
    plan = CalibrationPlan(
        designs_at, settings, asked, frictions, asked, filled(frictions), (*varied,), fixed, ()
    )
    if not varied:
        return replace(plan, places=[(value,) for value in filled_lams(lams, design.lam_limits)])
    if settings[0].yield_stress:
        raise InputError(f"a strip-yield zone is followed at one {plan.names[0]} only; give that with --set")
    dimensions = declared(design.file)
    more = {name: _filled_out(own, dimensions[name].kind) for name, own in varied.items()}
    more_lams = _with_middles(lams, _WIDEST_LAM * design.lam_limits[1])
    require_job(len(more_lams) * len(plan.frictions) * math.prod(map(len, more.values())), "variables")
    plan = replace(plan, places=list(itertools.product(more_lams, *more.values())))
    if design.is_solid and "aspect" in varied:
        plan = _of_shapes(plan, whole)
    _require_possible(plan)
    formulas = {name: d.value for name, d in dimensions.items() if name not in (*given, *fixed, *varied)}
    formulas = {name: text for name, text in formulas.items() if not has_unit(text)}
    following = (name for name, text in formulas.items() if reached(text, formulas) & varied.keys())
    return replace(plan, following=tuple(following))


def _of_shapes(plan: CalibrationPlan, whole: bool) -> CalibrationPlan:
    """The same without the fronts that are too long, and with some on the edge that this leaves."""
    if plan.settings[0].ratios:
        raise InputError(
            "--ratio follows the cycle at the end of a only, which needs one shape; give one --aspect"
        )
    (lams, aspects), (more_lams, more_aspects) = (
        [sorted({place[i] for place in own}) for i in (0, 1)] for own in (plan.asked, plan.places)
    )
    others, more_others = (sorted({place[2:] for place in own}) for own in (plan.asked, plan.places))
    bodies = {rest: plan.cases((lams[-1], aspects[-1], *rest))[0].design for rest in more_others}
    longest = np.inf if whole else max(min(map(longest_crack, bodies.values())), lams[-1] / aspects[-1])
    asked = grid(lams, aspects, longest)
    shapes = sorted({*asked, *grid(more_lams, more_aspects, max(x / q for x, q in asked), near=asked)})
    plan = replace(
        plan,
        asked=[shape + rest for shape in asked for rest in others],
        places=[shape + rest for shape in shapes for rest in more_others],
    )
    _require_possible(plan)
    for place in plan.places:
        require_same_body(bodies[place[2:]], plan.cases(place)[0].design, place[0])
    return plan


def _require_possible(plan: CalibrationPlan) -> None:
    for place in plan.places:
        design = plan.cases(place)[0].design
        try:
            design.require_lam(place[0])
        except InputError as error:
            where = "".join(f"at {name} {design.dimensions[name]:g}, " for name in plan.names)
            raise InputError(f"{where}{error}") from None


def _filled_out(values: Sequence[float], kind: str) -> list[float]:
    """The values of a variable, with those that the fit needs between them."""
    if kind == "angle" or values[0] <= 0:
        return _with_middles(values, _WIDEST_ANGLE if kind == "angle" else np.inf)
    return _with_middles(values, math.log(_WIDEST_RATIO), math.log, math.exp)


def _with_middles(
    values: Sequence[float],
    widest: float,
    forth: Callable[[float], float] = float,
    back: Callable[[float], float] = float,
) -> list[float]:
    """With enough values, and no gap above `widest`, on the scale to which `forth` leads."""
    now, found = [*map(forth, values)], {*values}
    while (gaps := np.diff(now)).size and (gaps.max() > widest * (1 + 1e-6) or len(now) < _FEWEST):
        i = int(gaps.argmax())
        now.insert(i + 1, (now[i] + now[i + 1]) / 2)
        value = back(now[i + 1])
        found.add(short(value) if now[i] < forth(short(value)) < now[i + 2] else value)
    return sorted(found)
