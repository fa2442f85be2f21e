"""Quantities as users write them (`9.81kN`, `2in`), converted to kcal's bare units."""

import itertools
import math
import re
from collections.abc import Iterable
from functools import cache
from numbers import Real
from typing import Any, NamedTuple

from kcal.common.errors import InputError
from kcal.common.spelling import UNCLEAR, expression, words_of

Quantity = float | str
"""A number in the bare unit of its kind, or text with a unit."""

Quantities = Quantity | Iterable[Quantity]
"""One quantity, several, or text such as `0.4,0.5` and `0.4:0.9:0.1`."""

SQRT_MM = math.sqrt(1e-3)
"""MPa√mm, the unit of K in a model built in N and mm, in MPa√m."""

_KGF, _LBF, _INCH = 9.80665, 4.4482216152605, 25.4
_KSI = 1e3 * _LBF / _INCH**2

UNITS: dict[str, dict[str, float]] = {
    "number": {"": 1.0, "%": 0.01},
    "length": {"mm": 1.0, "m": 1e3, "cm": 10.0, "µm": 1e-3, "in": _INCH},
    "force": {"N": 1.0, "kN": 1e3, "MN": 1e6, "kgf": _KGF, "lbf": _LBF, "kip": 1e3 * _LBF},
    "torque": {"N·m": 1.0, "N·mm": 1e-3, "kN·m": 1e3, "kgf·m": _KGF, "lbf·in": _LBF * _INCH / 1e3},
    "stress": {
        "MPa": 1.0,
        "GPa": 1e3,
        "Pa": 1e-6,
        "N/mm²": 1.0,
        "kgf/mm²": _KGF,
        "psi": _KSI / 1e3,
        "ksi": _KSI,
    },
    "stress intensity": {
        "MPa√m": 1.0,
        "MPa√mm": SQRT_MM,
        "N/mm^1.5": SQRT_MM,
        "ksi√in": _KSI * math.sqrt(_INCH / 1e3),
    },
    "rate": {"m/cycle": 1.0, "mm/cycle": 1e-3, "in/cycle": _INCH / 1e3},
    "compliance": {"mm/N": 1.0, "mm/kN": 1e-3},
    "face compliance": {"mm/MPa": 1.0},
    "cycles": {"cycles": 1.0, "kcycles": 1e3, "Mcycles": 1e6, "segments": 0.5},
    "angle": {"deg": 1.0, "rad": 180 / math.pi},
    "temperature": {"°C": 1.0, "K": 1.0, "°F": 5 / 9},
    "time": {"s": 1.0, "ms": 1e-3, "h": 3600.0},
    "frequency": {"Hz": 1.0},
    "voltage": {"V": 1.0, "mV": 1e-3, "µV": 1e-6},
    "current": {"A": 1.0, "mA": 1e-3},
}
"""The common units of each kind, the bare one first. They spare the half second that Pint takes to load."""

COMPLIANCE_UNITS = {"N": "mm/N", "N·m": "rad/(N·m)", "MPa": "mm/MPa"}
"""The unit of a specimen's compliance, by the unit of its load."""

_ZERO = {"K": -273.15, "°F": -160 / 9}
_NUMBER = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")
_MOST_VALUES = 10_000


class UnitScale(NamedTuple):
    """What a unit measures. A value x in that unit is `size` x + `zero` in the bare one."""

    kind: str
    size: float
    zero: float = 0.0


class Automatic(float):
    """Tells a default from the same number given on purpose."""


AUTOMATIC = Automatic(1.0)
"""The default density of a mesh: 1, and more wherever the error is too large."""


def bare_unit(kind: str) -> str:
    """The unit of a number of this kind that carries none."""
    return next(iter(UNITS[kind]))


@cache
def _common() -> dict[str | None, UnitScale]:
    return {
        expression(unit): UnitScale(kind, size, _ZERO.get(unit, 0.0))
        for kind, units in UNITS.items()
        for unit, size in units.items()
        if unit
    }


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("load_cycle = [load_cycle]")
    registry.define("half_cycle = load_cycle / 2")
    registry.define("microstrain = 1e-6")
    return registry


@cache
def _by_pint(written: str) -> UnitScale | None:
    registry = _registry()
    try:
        unit = registry.parse_units(written)
        root = registry.get_root_units(unit)[1]  # unlike dimensions, these tell an angle from a number
        for kind in UNITS:
            bare = registry.parse_units(expression(bare_unit(kind)) or "")
            if registry.get_root_units(bare)[1] == root:
                zero, one = (registry.convert(x, unit, bare) for x in (0.0, 1.0))
                return UnitScale(kind, float(f"{one - zero:.15g}"), zero)
    except Exception:  # Pint's parser raises errors of many types
        return None
    return None


def scale_of(unit: str, *, common: bool = False) -> UnitScale | None:
    """The kind and size of any unit, or None. With `common`, only of those in `UNITS`, however spelt."""
    written = expression(unit)
    if written is None or UNCLEAR.keys() & words_of(unit):
        return None
    return _common().get(written) or (None if common else _by_pint(written))


def unit_scale(unit: str, kind: str, name: str) -> UnitScale:
    """The scale of a unit that must be of this kind. No unit at all is the bare one."""
    scale = scale_of(unit) if unit else UnitScale(kind, 1.0)
    if scale and scale.kind == kind:
        return scale
    if unclear := next((word for word in words_of(unit) if word in UNCLEAR), None):
        raise InputError(f"{name}: '{unclear}' can be taken in two ways; write {UNCLEAR[unclear]}")
    cause = f"is a unit of {scale.kind}" if scale else f"is not a known unit of {kind}"
    remedy = "give a plain number" if kind == "number" else f"use one such as {', '.join(UNITS[kind])}"
    raise InputError(f"{name}: '{unit}' {cause}; {remedy}")


def written_unit(value: object) -> str:
    """The unit that a quantity carries, or ""."""
    match = _NUMBER.fullmatch(value.replace("−", "-")) if isinstance(value, str) else None
    return match[2] if match else ""


def quantity(value: object, kind: str, name: str) -> float:
    """`value` as a finite number in the bare unit of `kind`. `name` is what an error calls it."""
    number = math.nan
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
    elif isinstance(value, str) and (match := _NUMBER.fullmatch(value.replace("−", "-"))):
        number, unit = float(match[1]), match[2]
        if unit.startswith(","):
            raise InputError(f"{name}: '{value}' has a comma; give one number, with a decimal point")
        if unit:
            scale = unit_scale(unit, kind, name)
            number = number * scale.size + scale.zero
    if not math.isfinite(number):
        unit = f" in {bare_unit(kind)}, or with its unit" if bare_unit(kind) else ""
        raise InputError(f"{name}: {value!r} is not a finite number; give one{unit}")
    return number


def positive(value: object, kind: str, name: str, *, or_zero: bool = False) -> float:
    """A `quantity` that must be above zero, or with `or_zero` not below it."""
    number = quantity(value, kind, name)
    if number < 0 or (number == 0 and not or_zero):
        raise InputError(f"{name} is {value}; it must be {'zero or more' if or_zero else 'more than zero'}")
    return number


def whole(value: object, name: str, least: int = 1) -> int:
    """`value` as an integer of at least `least`."""
    number = quantity(value, "number", name)
    if number != int(number) or number < least:
        raise InputError(f"{name} is {value}; it must be a whole number, {least} or more")
    return int(number)


def quantities(values: Quantities, kind: str, name: str) -> tuple[float, ...]:
    """A list of quantities. Text is `0.4,0.5,0.7` or `start:stop:step`, with the stop included."""
    if isinstance(values, str):
        _require_plain_list(values, kind, name)
        found = (number for part in values.split(",") for number in _expand(part, kind, name))
    else:
        found = (quantity(v, kind, name) for v in (values if isinstance(values, Iterable) else [values]))
    numbers = tuple(itertools.islice(found, _MOST_VALUES + 2))  # a range includes both of its ends
    if len(numbers) > _MOST_VALUES + 1:
        raise InputError(f"{name} has over {_MOST_VALUES} values; give fewer")
    if not numbers:
        raise InputError(f"{name} is empty; give at least one value")
    return numbers


def _require_plain_list(text: str, kind: str, name: str) -> None:
    """Refuse a list that may be a number with a decimal comma, or whose last unit may be meant for all."""
    decimal = r"(?<![\d.])0,(?!1$)\d|,0\d" if kind == "number" else r",0\d"  # 0,1 is an ordinary list
    if "." not in text and re.search(decimal, text):
        raise InputError(
            f"{name}: a comma separates values, and '{text}' looks like a decimal comma;"
            " write decimals with a point, as in 0.5 or 0.0,5.0"
        )
    *others, last = re.split("[,:]", text)
    if (unit := written_unit(last)) and unit_scale(unit, kind, name) != UnitScale(kind, 1.0):
        bare = [part for part in others if not written_unit(part) and quantity(part, kind, name)]
        if bare:
            raise InputError(
                f"{name}: in '{text}', {bare[0].strip()} has no unit; a comma separates values,"
                " so give each its unit, and write decimals with a point"
            )


def _expand(text: str, kind: str, name: str) -> list[float]:
    numbers = [quantity(part, kind, name) for part in text.split(":")]
    if len(numbers) == 1:
        return numbers
    if len(numbers) != 3 or numbers[2] <= 0 or numbers[1] < numbers[0]:
        raise InputError(f"{name}: '{text}' is not a rising range; write start:stop:step, as in 0.4:0.9:0.1")
    start, stop, step = numbers
    steps = (stop - start) / step
    if steps > _MOST_VALUES:
        raise InputError(f"{name}: '{text}' has over {_MOST_VALUES} values; take a larger step")
    # Twelve digits, so that 0.1:0.3:0.1 holds 0.3 itself. A last, shorter step reaches the stop.
    return [float(f"{start + i * step:.12g}") for i in range(math.ceil(steps - 1e-9))] + [stop]
