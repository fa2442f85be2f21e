"""The source of K that a case names: a calibration, a Y table, a closed form or the user's function."""

from dataclasses import replace
from typing import Any

from kcal.calibration.fixing import chosen
from kcal.calibration.model import Calibration
from kcal.calibration.sources.calibrated import from_calibration, given_calibration
from kcal.calibration.sources.interface import KSource
from kcal.calibration.sources.published import PUBLISHED_IBEAM, from_name
from kcal.calibration.sources.residual import with_residual
from kcal.calibration.sources.shapes import from_shapes
from kcal.calibration.sources.sums import either_way, summed
from kcal.calibration.sources.users import from_function, from_table
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.units import bare_unit, positive, quantity
from kcal.lives.case.file import LifeCase
from kcal.lives.readers import Reader, read_residual, read_Y
from kcal.material.file import MODES, Material


def source_of_K(case: LifeCase, material: Material | None, reader: Reader) -> KSource:
    """The geometry of a case. Its friction, and its mode if it has a choice, default to the material's."""
    if sum(value is not None for value in (case.calibration, case.geometry, case.y_table)) != 1:
        raise InputError("a life needs one source of K; give one of --calibration, --geometry and --y-table")
    require_known("mode", [case.mode or "I"], (*MODES, "II+III"))
    asked = None if case.friction is None else positive(case.friction, "number", "friction", or_zero=True)
    friction = asked if asked is not None or material is None else material.friction
    tested = material.mode if material else None
    if case.calibration is not None:
        body = _calibrated(case, asked, friction, reader)
    elif isinstance(case.geometry, KSource):  # that of a crack which kcal has grown
        body = case.geometry
    elif case.loading is not None or case.plus:
        raise InputError("only a calibration has named loadings; leave out --loading and --plus")
    elif case.y_table is not None or callable(case.geometry):
        body = replace(_users(case, reader), modes=(case.mode or "I",))
    else:
        free = case.geometry == "infinite-plate"
        mode = case.mode or (("II+III" if case.load_iii is not None else tested) if free else None)
        body = from_name(case.geometry, case.dimensions, mode, friction)
    if asked and body.friction is None:
        raise InputError(f"{body.name} has no friction of the crack faces; leave --friction out")
    if material and material.reduced_with == body.origin == PUBLISHED_IBEAM:
        body = replace(
            body, unit_error=None
        )  # the fit's bias is in the constants too: only its scatter is left
    if case.k_error is not None:
        body = replace(body, error=positive(case.k_error, "number", "k_error", or_zero=True), unit_error=None)
    if body.error >= 1:
        raise InputError(f"the relative error of K is {body.error:g}; give k_error as a fraction, as in 0.02")
    if case.residual is None:
        return body
    sizes = (size for size in (case.from_size, case.to_size) if size is not None)
    reach = max((positive(size, "length", "the size", or_zero=True) for size in sizes), default=0.0)
    return with_residual(body, read_residual(case.residual, reader), reach)


def _calibrated(case: LifeCase, asked: float | None, friction: float | None, reader: Reader) -> KSource:
    whole, about, aspect = _at_dimensions(case, reader)
    calibration = whole.under(case.loading)
    if case.mode not in (None, calibration.mode):
        raise InputError(f"the calibration is in mode {calibration.mode}, not {case.mode}; leave --mode out")

    def source_of(own: Calibration) -> KSource:
        low, high = own.friction_range
        # An open crack does not rub, whatever the material.
        f = asked if own.mode == "I" else low if friction is None and low == high else friction
        source = from_shapes(own, f, about, aspect) if aspect else from_calibration(own, f, about)
        return replace(source, friction=None) if own.mode == "I" and not asked else source

    body = source_of(calibration)
    if not case.plus:
        return either_way(body)
    if calibration.loading in case.plus:
        raise InputError(f"--load is already that of {calibration.loading}; name another loading in --plus")
    load = 1.0 if case.load is None else load_on(body, case.load, any_sign=True)
    parts, words = [(body, load / abs(load))], []
    for name, value in case.plus.items():
        source = source_of(whole.under(name))
        Q = quantity(value, source.load_kind, f"the load of {name}")
        parts.append((source, Q / abs(load)))
        words.append(f"plus {Q:g} {bare_unit(source.load_kind)} of {name}")
    words[-1] += f" for each {load:g} {bare_unit(body.load_kind)} of {calibration.loading}"
    return replace(summed(parts), dimensions=(*words, *body.dimensions))


def _at_dimensions(case: LifeCase, reader: Reader) -> tuple[Calibration, str, float | None]:
    """The calibration at the case's dimensions, its origin, and the first a/c if its shape may change."""
    whole, about = given_calibration(case.calibration)
    given = dict(case.dimensions)
    if not whole.range.aspect:
        return chosen(whole, given), about, None
    if "aspect" not in given:
        words = (
            f"no first shape was given: a/c = {whole.dimensions['aspect']:g} was taken; give --set aspect=X"
        )
        reader.warnings.append(Caution("aspect-assumed", words))
    aspect = positive(given.pop("aspect", whole.dimensions["aspect"]), "number", "aspect")
    return chosen(whole, given, ["aspect"]), about, aspect


def _users(case: LifeCase, reader: Reader) -> KSource:
    if case.y_table is not None:
        require_known("Y table dimension", case.dimensions, ["length"])
        length = positive(case.dimensions["length"], "length", "length") if case.dimensions else None
        source = from_table(*read_Y(case.y_table, reader, length))
        return replace(source, dimensions=(f"length = {length:g} mm",) if length else ())
    require_known("dimension of your function", case.dimensions, [])
    kind = kind_of_load(case.load)
    load = 1.0 if case.load is None else positive(case.load, kind, "load")
    known = next(size for size in (case.from_size, case.to_size, 1.0) if size is not None)
    return from_function(case.geometry, load, kind, positive(known, "length", "the size"))


def kind_of_load(load: Any) -> str:
    """The kind that the unit of `load` shows; 'number' if it has none."""
    for kind in ("number", "stress", "force", "torque"):
        try:
            quantity(1.0 if load is None else load, kind, "load")
        except InputError:
            continue
        return kind
    return "force"


def load_on(body: KSource, load: Any, *, any_sign: bool = False) -> float:
    """`load` in the body's own bare unit, positive in the sense of the load under which its K was found.

    A bar's stress may be given as a moment.
    """
    per_moment = body.stress_per_moment if kind_of_load(load) == "torque" else None
    kind = "torque" if per_moment else body.load_kind
    value = body.sense * quantity(load, kind, "load") * (per_moment or 1.0)
    if value == 0 or (value < 0 and not any_sign):
        if body.compressive:
            raise InputError(f"{body.name} was made in compression; give a negative load")
        positive(load, kind, "load")
    body.require_load(value, 1e-6)
    return abs(body.fixed_load) if body.fixed_load else value
