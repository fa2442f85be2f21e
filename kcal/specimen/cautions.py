"""What a design file allows, and its author has probably not meant. None of it needs a mesh."""

import math
import re
from collections.abc import Iterator

from kcal.common.cautions import Caution
from kcal.specimen.consistency import POWERS, inconsistencies
from kcal.specimen.design import Design, declared, resolve
from kcal.specimen.expressions import Expression, has_unit, names, reached
from kcal.specimen.format import regions, thicknesses
from kcal.specimen.mistakes import placing, used_by
from kcal.specimen.outline import script_code, script_words
from kcal.specimen.usage import idle_keys

_MODULI = (1e3, 1.5e6)  # MPa: from a soft polymer to above diamond
_THINNEST, _SLENDER = 0.1, 200  # mm, and Y.length over the thickness: only both together are a foil's
_THICKEST = 100  # times Y.length
_SMALLEST = 0.5  # mm, of Y.length
_ANGLE = r"\s*-?\s*(?:2\s*\*\s*)?(\w+)(?:\s*/\s*2)?\s*"
_TAKES_RADIANS = (rf"\b(?:Sin|Cos|Tan)\s*\({_ANGLE}\)", rf"\bRotate\s*\{{[^;]*?\}}\s*,{_ANGLE}\}}")


def cautions(design: Design) -> list[Caution]:
    """The warnings of every use of this design that has its outline."""
    return [*idle_keys(design), *_degrees_in_script(design), *unit_cautions(design)]


def unit_cautions(design: Design) -> list[Caution]:
    """Those about quantities that seem to be in another unit, which need no outline."""
    sizes = _shaping(design)
    return [*_moduli(design, sizes), *_sizes(design), *dict.fromkeys(inconsistencies(design, sizes))]


def _is_meant(design: Design, formula: Expression | None) -> bool:
    """Whether it rests only on numbers that the file gives with their units."""
    dimensions = declared(design.file)
    if formula is None or has_unit(formula):
        return True
    written = {name: d.value for name, d in dimensions.items() if not has_unit(d.value)}
    roots, defaults = names(formula, {**written, **design.file.derived}), resolve(design.file, {})
    sizes = {name for name in roots & dimensions.keys() if dimensions[name].kind in POWERS}
    return bool(sizes) and all(n not in written and design.dimensions[n] == defaults[n] for n in sizes)


def _shaping(design: Design) -> set[str]:
    """The names from which the body and its cracks are drawn, as far as its outline is at hand."""
    file = design.file
    places = placing(file)
    sizes = used_by([file.Y.length, *thicknesses(file).values(), *places], file.derived)
    return sizes | (script_words(design.outline) if design.folder.is_absolute() else set())


def _moduli(design: Design, shaping: set[str]) -> Iterator[Caution]:
    file = design.file
    sizes = shaping | {name for name, given in declared(file).items() if given.kind in ("length", "angle")}
    for name, meaning in (("E", "Young's modulus"), ("nu", "Poisson's ratio")):
        if name in sizes:
            yield (
                Caution(
                    "modulus-as-size",
                    f"{name} is used as a size, but it is always {meaning}, so the material has "
                    f"{name} = {design.dimensions[name]:g} and the compliance is wrong; rename the size",
                )
            )
    for zone, region in regions(file).items():
        key, E = "E" if zone is None else f"zones.{zone}.E", design.elastic(zone)[0]
        is_own = "E" not in sizes if zone is None else region.E != "E"
        if is_own and not _MODULI[0] <= E <= _MODULI[1] and not _is_meant(design, region.E):
            unit = "GPa" if _MODULI[0] > E else "Pa or psi"
            yield (
                Caution(
                    "modulus-unit",
                    f"Young's modulus {key} is {E:g} MPa, which looks like {unit}; "
                    'write it with its unit in the design file, as in "210 GPa"',
                )
            )


def _sizes(design: Design) -> Iterator[Caution]:
    file, lam = design.file, sum(design.lam_limits) / 2
    remedy = 'write it with its unit in the design file, as in "25 mm"'
    if design.length < _SMALLEST and not _is_meant(design, file.Y.length):
        yield Caution(
            "length-unit",
            f"Y.length, {file.Y.length}, is {design.length:g} mm, which looks like metres; {remedy}",
        )
    for zone, formula in thicknesses(file).items():
        if (zone and formula == file.thickness) or {"x", "y"} & reached(formula, file.derived):
            continue
        thickness = design.value(formula, lam)
        thin = 0 < thickness < min(_THINNEST, design.length / _SLENDER)
        if (thin or thickness > _THICKEST * design.length) and not _is_meant(design, formula):
            key = "the thickness" if zone is None else f"the thickness of zones.{zone}"
            named = f", {formula}," if isinstance(formula, str) else ""
            yield (
                Caution(
                    "thickness-unit",
                    f"{key}{named} is {thickness:g} mm beside a Y.length of {design.length:g} mm, which "
                    f"looks like {'metres' if thin else 'another unit'}; {remedy}",
                )
            )


def _degrees_in_script(design: Design) -> Iterator[Caution]:
    """Angles reach a script in degrees, and Gmsh takes radians."""
    kinds, code = declared(design.file), script_code(design.outline)
    for name in dict.fromkeys(name for pattern in _TAKES_RADIANS for name in re.findall(pattern, code)):
        if name in kinds and (kinds[name].kind == "angle" or abs(design.dimensions[name]) > 2 * math.pi):
            yield (
                Caution(
                    "angle-unit",
                    f"the script '{design.file.outline}' takes {name} for radians, but is given it in "
                    f"degrees; write {name}*Pi/180 there",
                )
            )
