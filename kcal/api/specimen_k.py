"""Choosing the source of K for a laboratory's tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from kcal.calibration.fixing import chosen
from kcal.calibration.loops import ratios_spanning
from kcal.calibration.model import Calibration
from kcal.calibration.sources.calibrated import from_calibration, given_calibration
from kcal.calibration.sources.interface import KSource
from kcal.calibration.sources.published import from_formula
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.files import PathLike
from kcal.common.given import unused
from kcal.common.numerics import Array
from kcal.common.units import Quantity, quantities
from kcal.material.file import Material
from kcal.material.steels import find_material
from kcal.specimen.design import Design, load_design
from kcal.specimen.format import MODELS
from kcal.specimen.handbook import FORMULAS
from kcal.specimen.proportions import beyond_formula
from kcal.specimen.stated import against_design, as_dimensions, dimensions_in
from kcal.tables.facts import Fact, against_friction, against_scale, in_words, stated

_MARGIN = 0.04  # of the possible λ: nearer its ends than this, no mesh holds the tip
_SPACING = 0.07  # in λ, between the points of a sweep


@dataclass(frozen=True)
class Tested:
    """A design, and its calibration if the user gave one, with where that came from."""

    design: Design
    calibration: Calibration | None = None
    origin: str = ""
    given_as: PathLike = ""
    changes: Mapping[str, Quantity] = field(default_factory=dict)
    """The dimensions that the user set."""
    model: str | None = None
    """The one that the user asked for."""


def find_specimen(
    specimen: PathLike | None,
    dimensions: Mapping[str, Quantity] | None,
    calibration: Calibration | PathLike | None,
    loading: str | None = None,
    model: str | None = None,
) -> Tested:
    """The specimen that one of `specimen` and `calibration` describes, under that `loading`."""
    require_known("model", filter(None, [model]), MODELS)
    if isinstance(specimen, str) and specimen.lower().endswith(".json"):
        raise InputError(f"'{specimen}' looks like a calibration; give it with --calibration")
    if calibration is None:
        if specimen is None:
            raise InputError("K needs a specimen; give --specimen NAME or --calibration FILE")
        return Tested(
            load_design(specimen, dimensions, loading),
            given_as=specimen,
            changes=dimensions or {},
            model=model,
        )
    calibration, origin = given_calibration(calibration)
    if calibration.range.aspect and "aspect" not in (dimensions or {}):
        raise InputError(
            "a test record has one crack size, and this calibration needs both a and c; give the test's "
            "shape with --set aspect=X"
        )
    calibration = chosen(calibration.under(loading), dimensions or {})
    if specimen is not None and load_design(specimen).name != calibration.specimen:
        raise InputError(
            f"the calibration is of '{calibration.specimen}', not '{specimen}'; give only one of them"
        )
    if model not in (None, calibration.model) and (model, calibration.model) != (
        "plane-stress",
        "plane-strain",
    ):
        raise InputError(
            f"the calibration is of the model {calibration.model}; drop --model, or calibrate again"
        )
    return Tested(calibration.design, calibration, origin, model=model)


@dataclass(frozen=True)
class Described:
    """The specimens of some tests as their files describe them: each distinct one with its friction.

    `which` of them each test is, what was `taken` from its file in words, and warnings.
    """

    bodies: list[tuple[Tested, float | None]]
    which: Array
    taken: list[tuple[str, ...]]
    warnings: list[Caution]


def described(
    body: Tested,
    tests: Sequence[Sequence[Fact]],
    friction: float | None,
    usual: float | None,
    *,
    elastic: bool,
) -> Described:
    """The specimen and the friction of each of the `tests`, with the facts of its file.

    Options go before facts, and facts before the defaults and the `usual` friction. E and ν count only if
    the result is `elastic`. A calibration keeps its own dimensions.
    """
    bodies: dict[Any, tuple[Tested, float | None]] = {}
    which, taken, stating, warnings = [], [], [], []
    remedy = "calibrate with --set {}=VALUE" if body.calibration else "give --set {}=VALUE"
    for own in tests:
        facts = as_dimensions(own, body.design, elastic=elastic)
        found = {} if body.calibration else dimensions_in(facts, body.design, body.changes)
        noted = stated(facts, "friction", "--friction F") if friction is None and rubs(body.design) else None
        f = next((each for each in (friction, noted, usual) if each is not None), None)
        if (key := (f, *found.items())) not in bodies:
            bodies[key] = (_changed(body, found, facts), f)
        stating.append(found)
        which.append(list(bodies).index(key))
        taken.append(in_words(facts, [*found, *([] if noted is None else ["friction"])]))
        warnings += against_design(facts, bodies[key][0].design, f"if the file is right, {remedy}")
        warnings += against_friction(facts, f if rubs(body.design) else None) + against_scale(facts)
    warnings += _on_gaps(stating, body.design)
    # Tests that note a default, and tests that note nothing, are of one specimen.
    alike = [(f, *own.design.dimensions.values()) for own, f in bodies.values()]
    firsts, same = np.unique([alike.index(each) for each in alike], return_inverse=True)
    distinct = [list(bodies.values())[i] for i in firsts]
    return Described(distinct, same[which], taken, list(dict.fromkeys(warnings)))


def _on_gaps(stating: Sequence[Mapping[str, float]], design: Design) -> list[Caution]:
    """Warnings of a dimension that some tests state to be other than the default, and others leave open."""
    changed = {
        name for own in stating for name, x in own.items() if not np.isclose(x, design.dimensions[name])
    }
    return [
        Caution(
            "dimension-assumed",
            f"only some of the tests state {name}, and the others were given the default; state it for each",
        )
        for name in sorted(changed)
        if not all(name in own for own in stating)
    ]


def _changed(body: Tested, found: Mapping[str, float], facts: Sequence[Fact]) -> Tested:
    if all(np.isclose(value, body.design.dimensions[name], 1e-9, 0) for name, value in found.items()):
        return body
    try:
        design = load_design(body.given_as, {**found, **body.changes}, body.design.loading)
    except InputError as error:
        words = ", ".join(in_words(facts, found))
        raise InputError(f"'{facts[0].file}' states {words}, and with that {error}") from None
    return replace(body, design=design)


def rubs(design: Design) -> bool:
    """Whether the design is calibrated over friction, so that a test must state its f."""
    return max(quantities(design.file.Y.friction, "number", "friction")) > 0


def from_material(
    material: Material | PathLike | None,
    design: Design | None,
    mode: str,
    strength: Quantity | None,
    friction: Quantity | None,
) -> tuple[Quantity | None, float | None]:
    """The strength in this mode: that given, or else the material's. And its friction, if the faces rub."""
    if material is None:
        return strength, None
    known = find_material(material)
    own = known.yield_stress if mode == "I" else known.shear_yield
    rubbing = known.friction if design and rubs(design) else None
    if (own is None or strength is not None) and (rubbing is None or friction is not None):
        unused(f"neither a strength nor a friction is taken from '{known.name}'", "--material")
    return own if strength is None else strength, rubbing


def formula_holds(design: Design) -> bool:
    """A standard's formula is the default for an opening specimen that has the standard's proportions."""
    return design.mode == "I" and design.handbook in FORMULAS and not beyond_formula(design)


def _sweep(design: Design, lam: Array | None) -> list[float] | None:
    """λ for a calibration over the tests' range; None for the design's own."""
    if lam is None:
        return None
    low, high = design.lam_limits
    margin = _MARGIN * (high - low)
    if lam.max() <= low + margin or lam.min() >= high - margin:
        raise InputError(
            f"the sizes run from {lam.min() * design.length:.4g} to {lam.max() * design.length:.4g} mm, and"
            f" '{design.name}' holds {low * design.length:.4g} to {high * design.length:.4g};"
            " check the unit and the dimensions"
        )
    first, last = np.clip(
        [np.floor(100 * lam.min()) / 100 - 0.005, np.ceil(100 * lam.max()) / 100 + 0.005],
        low + margin,
        high - margin,
    )
    return np.linspace(first, last, max(5, int((last - first) / _SPACING) + 2)).round(9).tolist()


def source_of_K(
    specimen: Tested,
    using: str | None,
    friction: float | None,
    lam: Array | None,
    load: float | None = None,
    ratios: Array | None = None,
) -> KSource:
    """K from the user's calibration, the published formula, or a finite-element sweep over `lam`.

    `lam` is None where the sizes are to come from the compliance, which needs finite elements. The sweep
    is made at `load`, which matters where a steady force keeps K from being in proportion to it, and it
    follows the cycles of rubbing faces over the tests' load `ratios`.
    """
    design = specimen.design
    if using is not None:
        require_known("source of K", [using], ("fe", "formula"))
    if design.mode == "I" and not rubs(design):
        if friction:
            raise InputError(f"the faces of '{design.name}' open and do not rub; drop --friction")
        friction = None
    if specimen.calibration is not None:
        if using is not None:
            raise InputError("--using chooses the K of a --specimen; with a calibration, drop it")
        least, most = specimen.calibration.friction_range
        if friction is None and least == most:
            friction = least or None
        elif rubs(design):
            specimen.calibration.Y(specimen.calibration.lam_range[0], friction)  # it must be given
        return from_calibration(specimen.calibration, friction, specimen.origin)
    if friction is None and rubs(design):
        raise InputError(f"K of '{design.name}' depends on the faces' friction; give --friction (0 for none)")
    if using == "formula" and specimen.model:
        raise InputError("a published formula has no model; drop --model, or take --using fe")
    if using == "formula" or (not (using or specimen.model) and lam is not None and formula_holds(design)):
        return from_formula(design, friction)
    from kcal.api.calibrate import calibrate  # loads Gmsh

    frictions = sorted({0.0, friction or 0.0})
    cycles = ratios_spanning(ratios) if ratios is not None and friction and design.mode != "I" else ()
    computed = calibrate(
        specimen.given_as,
        dimensions=design.dimensions,
        lam=_sweep(design, lam),
        friction=frictions,
        load=load,
        model=specimen.model,
        loading=design.loading,
        ratio=cycles or None,
    )
    return from_calibration(computed, friction, "finite elements")
