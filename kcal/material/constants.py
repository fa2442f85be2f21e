"""The constants of a law: what each is, and how users' values are read and checked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, unknown
from kcal.common.spelling import is_american
from kcal.common.units import bare_unit, quantities, quantity, unit_scale, written_unit

Constants = Mapping[str, Any]
"""Values by name, in the bare units: numbers, or tuples of numbers for a tabulated law."""

_SYNONYMS = {"K_c": "K_fc", "K_fc": "K_c"}
# The unit of K after that of a rate: "mm/cycle for K in MPa√m", or "(mm/cycle)/(MPa√m)^n".
_FOR = r"(?:\s+(?:for|with|at)\s+|\s*[;@]\s*|,\s*(?=[^\W\d]))(?:(?:Δ|d|delta[ _]?)?K\s+in\s+)?(?P<K>.+)"
_OVER = r"\s*/\s*\((?P<base>.+)\)\s*(?:\^|\*\*)\s*(?:[nm]|\(n\s*-\s*1\))"
_WITH_K = re.compile(rf"(?P<rate>.+?)(?:{_FOR}|{_OVER})")


@dataclass(frozen=True)
class Constant:
    """One constant of a law. `kind` is a kind of `common.units`; `sign` is '+', '0+' or 'any'.

    It must be given unless it has a `default` or is `optional`; with `many` it is a list.
    """

    kind: str
    about: str
    sign: str = "+"
    default: float | None = None
    optional: bool = False
    many: bool = False
    below: str | float | None = None
    """A number, or the name of another constant, that it must stay below."""
    above: float | None = None
    critical: bool = False
    """Whether it says when the crack breaks."""
    K_power: int | None = None
    """For a factor such as Paris's C, which multiplies K^(n + K_power) and so depends on the unit of K."""

    @property
    def unit(self) -> str:
        """Its bare unit, in words."""
        return bare_unit(self.kind) + ("" if self.K_power is None else " for K in MPa√m")

    def read(self, name: str, value: Any) -> Any:
        """`value`, as a user wrote it, in the bare unit."""
        numbers = quantities(value, self.kind, name) if self.many else (quantity(value, self.kind, name),)
        least = min(numbers)
        if (self.sign == "+" and least <= 0) or (self.sign == "0+" and least < 0):
            raise InputError(
                f"{name} is {least:g}; it must be {'more than zero' if self.sign == '+' else 'zero or more'}"
            )
        return numbers if self.many else numbers[0]


def spelt(
    given: Mapping[str, Any], wanted: Mapping[str, Constant], owner: str, known: Constants | None = None
) -> dict[str, Any]:
    """`given` in the bare units and under the names in `wanted`. K_c and K_fc name one toughness.

    `known` may hold the exponent n, without which a factor cannot change its unit of K.
    """
    values: dict[str, Any] = {}
    K_units = {}
    for written, value in given.items():
        name = written if written in wanted else _SYNONYMS.get(written, written)
        if name not in wanted:
            raise unknown(f"{owner} constant", written, wanted)
        if name in values:
            raise InputError("K_c and K_fc are the same toughness; give one of them")
        if wanted[name].K_power is not None:
            value, K_units[name] = _without_K(name, value)
        values[name] = wanted[name].read(written, value)
    for name, sizes in K_units.items():
        if set(sizes) != {1.0}:
            values[name] = _for_bare_K(name, wanted[name], sizes, {**(known or {}), **values})
    return values


def _without_K(name: str, value: Any) -> tuple[Any, list[float]]:
    """A factor without its unit of K, and the size of that unit in MPa√m; of each, in a list."""
    if isinstance(value, list | tuple) and value:
        parts = [_without_K(name, each) for each in value]
        return [rate for rate, _ in parts], [size for _, sizes in parts for size in sizes]
    if match := isinstance(value, str) and _WITH_K.fullmatch(value.strip()):
        return match["rate"], [unit_scale(match["K"] or match["base"], "stress intensity", name).size]
    if isinstance(value, str) and is_american(written_unit(value)):
        raise InputError(f"{name} depends on the unit of K too; write '{value} for K in ksi√in', or MPa√m")
    return value, [1.0]


def _for_bare_K(name: str, constant: Constant, sizes: list[float], values: Constants) -> Any:
    """C K^n is the same rate in any unit of K, so C in MPa√m is C/size^n."""
    if np.shape(values.get("n", ())) != np.shape(values[name]):
        raise InputError(f"{name} is for another unit of K, so it needs its exponent; give one n for each")
    with np.errstate(all="ignore"):
        factor = np.divide(values[name], np.power(sizes, np.add(values["n"], constant.K_power or 0)))
    return constant.read(name, factor.tolist() if constant.many else float(factor[0]))


def unstated_K(given: Mapping[str, Any], wanted: Mapping[str, Constant]) -> list[Caution]:
    """A warning for each factor that is given in another unit of rate, but without its unit of K."""
    return [
        Caution(
            "unit-assumed",
            f"{name} = {value} was taken for K in MPa√m; to say so or to change that,"
            f" write {name}='{value} for K in MPa√m' or '{value} for K in N/mm^1.5'",
        )
        for name, value in given.items()
        if name in wanted and wanted[name].K_power is not None
        if written_unit(value) not in ("", "m/cycle") and not _WITH_K.fullmatch(value.strip())
    ]


def completed(given: Mapping[str, Any], wanted: Mapping[str, Constant], owner: str) -> dict[str, Any]:
    """`given` in the bare units, with the defaults of `wanted`; an error if one is unknown or missing."""
    values = {name: c.default for name, c in wanted.items() if c.default is not None}
    values |= spelt(given, wanted, owner)
    missing = [f"{name} ({c.about})" for name, c in wanted.items() if not (c.optional or name in values)]
    if missing:
        raise InputError(f"{owner} needs {', '.join(missing)}; give each as a constant, NAME=VALUE")
    require_ordered(values, wanted)
    return {name: values[name] for name in wanted if name in values}


def require_ordered(values: Constants, wanted: Mapping[str, Constant]) -> None:
    """Refuse a value on the wrong side of its bound, such as a threshold above the toughness."""
    for name, constant in wanted.items():
        value, most = values.get(name), values.get(str(constant.below), constant.below)
        if value is None:
            continue
        if isinstance(most, float) and value >= most:
            bound = f"{constant.below} = {most:g}" if constant.below in values else f"{most:g}"
            raise InputError(f"{name} = {value:g} is not below {bound}; check {constant.about} and its unit")
        if constant.above is not None and value <= constant.above:
            raise InputError(f"{name} = {value:g} is not above {constant.above:g}; check {constant.about}")


FACTOR = Constant("rate", "the rate in m/cycle at 1 MPa√m", K_power=0)
EXPONENT = Constant("number", "the exponent")
THRESHOLD = Constant(
    "stress intensity", "the threshold, in the law's own measure of K", "0+", 0.0, below="K_fc"
)
TOUGHNESS = Constant("stress intensity", "K_max at fracture", critical=True)
FRACTURE = Constant("stress intensity", "K_max at fracture", critical=True, optional=True)
