"""Several of a design's loadings that act together, as one."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from kcal.common.errors import InputError
from kcal.common.units import Quantity, quantity
from kcal.specimen.design import Design, under
from kcal.specimen.format import Load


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

    def scaled(part: Any) -> str:
        return at(part, factor) if load.loading else f"{at(part, factor)} - {at(part, 0.0)}"

    parts = tuple(map(scaled, load.components))
    value: dict[str, Any] = {load.kind.key: parts if load.kind.vector else parts[0]}
    return replace(load, loading=design.loading, **value)
