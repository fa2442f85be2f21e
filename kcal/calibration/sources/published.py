"""A specimen's published formula, or a closed form, as a source of K.

>>> round(float(from_name("ct", {"W": 50, "B": 12.5}).K(25.0, 10_000.0)), 2)
34.56
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kcal.calibration.sources.interface import KSource
from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.units import SQRT_MM, bare_unit
from kcal.specimen.catalogue import ALIASES, CLOSED_FORMS, RATIOS, dimensions_of
from kcal.specimen.cautions import unit_cautions
from kcal.specimen.design import Design, declared, load_design
from kcal.specimen.expressions import names
from kcal.specimen.forms.body import root_pi
from kcal.specimen.handbook import FORMULAS
from kcal.specimen.proportions import beyond_formula, in_proportion, proportions
from kcal.specimen.usage import use_dimensions, use_named

PUBLISHED_IBEAM = "ibeam-published"
"""How material files name the I-beam's published fit."""

_CALIBRATE = "calibrate it (in reduce: --using fe)"


def nominal_stress(design: Design) -> float | None:
    """σ in MPa per unit load, if the design's K is Y σ √(πa)."""
    return _constant(design, lambda lam: design.K_per_Y(lam, 1.0) / root_pi(lam * design.length))


def written_net_stress(design: Design, friction: float) -> Callable[[Array], Array] | None:
    """That of a `KSource`, from the design's own formula, if it has one."""
    if design.file.Y.net_stress is None:
        return None
    reserve, length = plastic_reserve(design), design.length
    return lambda a: np.abs(design.net_stress(a / length, 1.0, friction)) / reserve(a / length)


def plastic_reserve(design: Design) -> Callable[[Any], Any]:
    """The collapse load over that of first yield, by λ. It is known only for a standard specimen."""
    if design.handbook is None or beyond_formula(design):
        return lambda lam: 1.0
    return FORMULAS[design.handbook].plastic_reserve


def _constant(design: Design, of_lam: Callable[[Array], Array]) -> float | None:
    one, other = of_lam(np.linspace(*design.lam_limits, 4)[1:3])
    return float(one) if np.isclose(one, other, rtol=1e-9, atol=0) else None


def from_formula(design: Design, friction: float | None) -> KSource:
    """The design's published formula."""
    if design.handbook is None:
        raise InputError(f"specimen '{design.name}' has no published formula; {_CALIBRATE}")
    formula, length = FORMULAS[design.handbook], design.length
    if friction and friction > formula.most_friction:
        raise InputError(f"the formula holds up to a friction of {formula.most_friction:g}; {_CALIBRATE}")
    Y = partial(formula.Y, friction=friction) if friction else formula.Y
    low, high = np.clip(formula.lam_range, *design.lam_limits).tolist()
    tension, level = nominal_stress(design), _constant(design, lambda lam: design.K_per_Y(lam, 1.0))
    stress = formula.bending * level / SQRT_MM / length**0.5 if formula.bending and level else tension

    def unit_K(a: Array) -> Array:
        # K/Y is nearly always a constant or σ √(πa), and those need not be worked out from its text.
        per_Y = tension * root_pi(a) if tension else level or design.K_per_Y(a / length, 1.0)
        return Y(a / length) * per_Y

    use_dimensions(design, "Y")
    use_named(design, proportions(design, design.file.model))
    of_strip = (lambda a: tension / (1 - a / length)) if tension else None
    changed, compliance = ", ".join(beyond_formula(design)), formula.compliance
    caution = Caution(
        "formula-proportions",
        f"the published formula is for other proportions ({changed}), so K may be off; {_CALIBRATE}",
    )
    return KSource(
        name=design.name,
        origin=PUBLISHED_IBEAM if design.handbook == "ibeam_published" else design.name,
        about=f"the published formula ({formula.source})",
        unit_K=unit_K,
        modes=(design.mode,),
        load_kind=design.load_kind,
        size_name=design.file.Y.size,
        size_range=(low * length, high * length),
        length=length,
        error=formula.error,
        unit_error=(lambda a: formula.miss(a / length, friction or 0.0) * unit_K(a))
        if formula.misses
        else None,
        unit_stress=None if stress is None else lambda a: stress,
        net_stress=written_net_stress(design, friction or 0.0) or of_strip,
        compliance=(lambda a: compliance(a / length)) if compliance else None,
        friction=friction,
        frictionless=from_formula(design, 0.0) if friction else None,
        notes=(*unit_cautions(design), *([caution] if changed else [])),
    )


def from_name(
    name: str, dimensions: Mapping[str, Any], mode: str | None = None, friction: float | None = None
) -> KSource:
    """A closed form, or a design by its formula. `friction` is used only by a formula that has it."""
    if name in CLOSED_FORMS:
        form, values = CLOSED_FORMS[name], dimensions_of(name, dimensions)
        source = KSource(**vars(form.build(**values)), name=name, origin=name, notes=form.cautions)
        modes = form.modes
        units = {key: "" if key in RATIOS else "mm" for key in values}
    else:
        design, values = design_of(name, dimensions)
        rubs = design.handbook is not None and FORMULAS[design.handbook].most_friction > 0
        if rubs and friction is None:
            raise InputError(f"the formula of {name} needs the friction of the crack faces; give --friction")
        source, modes = from_formula(design, friction if rubs else None), (design.mode,)
        units = {key: bare_unit(dimension.kind) for key, dimension in declared(design.file).items()}
    if mode is not None and mode not in modes:
        raise InputError(f"{name} has no mode {mode}; its modes are {', '.join(modes)}")
    shown = tuple(f"{key} = {value:g} {units[key]}".strip() for key, value in values.items())
    chosen = source.modes if len(source.modes) > 1 else (mode or modes[0],)
    return replace(source, name=str(name), dimensions=shown, modes=chosen)


def design_of(name: str, dimensions: Mapping[str, Any]) -> tuple[Design, dict[str, float]]:
    """The design, and the dimensions that were set or that its K rests on."""
    if name in ALIASES:
        values = dimensions_of(name, dimensions)
        return in_proportion(load_design(name), values), values
    design = load_design(name, dimensions)
    used = names(design.file.Y.K, design.scope()) | names(design.file.Y.length, design.scope())
    own = {key for key, dimension in declared(design.file).items() if dimension.value not in used}
    return design, {key: x for key, x in design.dimensions.items() if key in used & own or key in dimensions}
