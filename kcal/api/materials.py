"""`kcal.materials`: the built-in growth constants, with their source and range."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcal.common.errors import InputError
from kcal.common.files import PathLike
from kcal.common.given import accounted
from kcal.common.outputs import output_file
from kcal.common.results import Block, Result, Table
from kcal.common.units import bare_unit
from kcal.material.file import PROPERTIES, Material, write_material
from kcal.material.laws import LAWS
from kcal.material.steels import MATERIALS, find_material


def _span(ends: tuple[float, float] | None) -> str | None:
    return None if ends is None else " to ".join(dict.fromkeys(f"{end:.4g}" for end in ends))


def _numbers(material: Material) -> str:
    return ", ".join(f"{name} {_values(value, '/')}" for name, value in material.constants.items())


def _values(value: object, separator: str = ", ") -> str:
    return separator.join(f"{number:.5g}" for number in np.atleast_1d(np.asarray(value)))


def _range(material: Material) -> str | None:
    if "T" in material.constants:
        return f"{_span((material.constants['T'][0], material.constants['T'][-1]))} °C"
    return material.K_range and f"{_span(material.K_range)} MPa√m"


def _details(material: Material) -> list[Block]:
    law = LAWS[material.law]
    facts = {
        "law": f"{law.name}: {law.equation}",
        "at R < 0": law.negative_R,
        "mode": material.mode,
        "tested at R": _span(material.ratio),
        "range": _range(material),
        "reduced with": material.reduced_with,
        "source": material.source,
    }
    rows = [
        (name, _values(value), law.constants[name].unit, law.constants[name].about)
        for name, value in material.constants.items()
    ]
    rows += [
        (name, _values(value), bare_unit(kind), "")
        for name, kind in PROPERTIES.items()
        if (value := getattr(material, name)) is not None
    ]
    known = Table(("", ""), [row for row in facts.items() if row[1]])
    return [material.name, known, Table(("constant", "value", "unit", ""), rows), *material.notes]


@dataclass(frozen=True)
class MaterialsResult(Result):
    """Materials, each of which `kcal.life` takes as its `material`."""

    materials: tuple[Material, ...]

    def blocks(self) -> Sequence[Block]:
        if len(self.materials) == 1:
            return _details(self.materials[0])
        origins = [(m.name, m.law, m.mode, _span(m.ratio), _range(m), m.source) for m in self.materials]
        return [
            Table(("name", "law", "mode", "R", "range", "source"), origins),
            Table(
                ("name", "constants (mm, MPa, MPa√m, m/cycle, °C)"),
                [(m.name, _numbers(m)) for m in self.materials],
            ),
            "'kcal materials NAME' shows one in full.",
        ]


@accounted
def materials(name: PathLike | None = None, *, out: PathLike | None = None) -> MaterialsResult:
    """All built-in materials, or the one with this name or in this file.

    `out` writes that one as a material file, to start your own from.
    """
    if name is None:
        if out is not None:
            raise InputError("a material file holds one material; name the one to write")
        return MaterialsResult(tuple(MATERIALS.values()))
    material = find_material(name)
    result = MaterialsResult((material,))
    if out is None:
        return result
    inputs = [] if name in MATERIALS else [name]
    output = output_file(out, [".toml"], inputs, r"(?m)^format = \d+\s+name = .*\s+law = ")
    return output.write_file(result, lambda path: write_material(path, material))
