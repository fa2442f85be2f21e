"""Lives against the first size or the load: a case with a list in either."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Any

import numpy as np

from kcal.common.cautions import gathered
from kcal.common.errors import InputError
from kcal.common.results import Block, Result, Table
from kcal.common.units import bare_unit, quantities
from kcal.lives.answers.analysis import analyse, sample_count
from kcal.lives.answers.results import LifeResult, shown_cycles
from kcal.lives.case.body import kind_of_load
from kcal.lives.case.file import LifeCase

_MOST = 1000


@dataclass(frozen=True)
class Lives(Result):
    """One life for each load and first size, the sizes changing fastest."""

    cases: tuple[LifeResult, ...]
    files: tuple[str, ...] = ()

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The headings, and a row for each life."""
        first = self.cases[0]
        columns: dict[str, Any] = {
            f"load [{first.load_unit}]" if first.load_unit else "load": lambda life: life.load,
            f"first {first.size_name} [mm]": lambda life: life.first_size,
            "cycles": lambda life: life.cycles,
            f"last {first.size_name} [mm]": lambda life: life.final_size,
            "stop": lambda life: life.stop,
        }
        if any(life.initiation_cycles for life in self.cases):
            columns["cycles of initiation"] = lambda life: life.initiation_cycles or 0.0
        if first.k_based:
            columns["cycles by K"] = lambda life: life.k_based.cycles
        return list(columns), [[value(life) for value in columns.values()] for life in self.cases]

    def blocks(self) -> Sequence[Block]:
        first, (header, rows) = self.cases[0], self.table()
        shared = [row for row in first.inputs.items() if all(row in c.inputs.items() for c in self.cases)]
        counts = [heading.startswith("cycles") for heading in header]
        cells = [
            [shown_cycles(v) if count else v for v, count in zip(row, counts, strict=True)] for row in rows
        ]
        shown: list[Block] = [first.title] if first.title else []
        shown += [Table(("", ""), shared), Table(header, cells)]
        return [*shown, f"Wrote {', '.join(self.files)}"] if self.files else shown


def _is_list(value: Any) -> bool:
    return bool(re.search("[,:]", value)) if isinstance(value, str) else np.iterable(value)


def is_series(case: LifeCase) -> bool:
    """Whether the case asks for several lives."""
    return _is_list(case.from_size) or _is_list(case.load)


def _listed(value: Any, name: str, kind: str | None = None) -> list[Any]:
    """The values of a list. Those with a unit keep one, since a load's kind depends on the source of K."""
    if not _is_list(value):
        return [value]
    values = value if isinstance(value, str) else list(islice(value, _MOST + 1))
    if len(values) > _MOST and not isinstance(values, str):
        raise InputError(f"{name} has over {_MOST:,} values; give fewer")
    words = re.split("[,:]", values) if isinstance(values, str) else values
    with_unit = [word for word in words if kind_of_load(word) != "number"]
    kind = kind or kind_of_load(with_unit[0]) if with_unit else "number"
    numbers = quantities(values, kind, name)
    if 0 < len(with_unit) < len(words):
        raise InputError(f"only some values of {name} have a unit; give each its unit, or none")
    return [f"{number:.15g}{bare_unit(kind)}" for number in numbers]


def series(case: LifeCase) -> Lives:
    """Every life of a case that `is_series`."""
    if case.measured is not None:
        raise InputError("a refit takes one load and one first size; refit first, then use its material")
    loads, sizes = _listed(case.load, "the load"), _listed(case.from_size, "the first size", "length")
    if (count := len(loads) * len(sizes)) > _MOST:
        raise InputError(f"the lists ask for {count:,} lives; take {_MOST:,} or fewer")
    if case.scatter:
        sample_count(case, count)
    lives, labels = [], []
    for load, size in product(loads, sizes):
        label = ", ".join(f"{n} {v}" for n, v in (("load", load), ("from", size)) if v is not None)
        labels.append(re.sub(r"\d+\.\d+", lambda number: f"{float(number[0]):.6g}", label))
        try:
            lives.append(analyse(replace(case, load=load, from_size=size))[0])
        except InputError as error:
            raise InputError(f"at {labels[-1]}: {error}") from None
    return Lives(
        tuple(lives), warnings=tuple(gathered(zip(labels, (life.warnings for life in lives), strict=True)))
    )
