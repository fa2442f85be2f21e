"""Several of a design's loadings that act together, as one."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from kcal.common.errors import InputError
from kcal.common.units import Quantity, quantity
from kcal.specimen.design import Design, under
from kcal.specimen.format import Load

_AMOUNTS = ("force", "pin", "traction", "torque", "moment")


def superposed(design: Design, load: float, plus: Mapping[str, Quantity]) -> Design:
    """The design with the loads of further loadings, each of which has its value in `plus` at this `load`."""
    loads = design.file.load
    for name, value in plus.items():
        if name == design.loading:
            raise InputError(f"--load is already that of {name}; name another loading in --plus")
        other = under(design.written or design.file, name)
        factor = quantity(value, other.Y.load_kind, f"the load of {name}") / load
        loads += tuple(_times(design, own, factor) for own in other.load)
    return replace(design, file=replace(design.file, load=loads))


def _times(design: Design, load: Load, factor: float) -> Load:
    """At so many times the design's load. The steady part of one that all loadings share is there already."""
    symbol, derived = design.file.Y.load, design.file.derived

    def at(formula: Any, share: float) -> str:
        def written_out(word: re.Match[str]) -> str:
            if word[0] in derived:
                return at(derived[word[0]], share)
            return f"({share!r}*{symbol})" if word[0] == symbol else word[0]

        return "(" + re.sub(r"\b[A-Za-z_]\w*", written_out, str(formula)) + ")"

    def scaled(amount: Any) -> Any:
        if isinstance(amount, tuple):
            return tuple(map(scaled, amount))
        return at(amount, factor) if load.loading else f"{at(amount, factor)} - {at(amount, 0.0)}"

    amounts = {key: scaled(value) for key in _AMOUNTS if (value := getattr(load, key)) is not None}
    return replace(load, loading=design.loading, **amounts)
