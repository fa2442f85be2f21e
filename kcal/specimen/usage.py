"""What each dimension of a design acts on, and the dimensions and keys that act on nothing."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.given import used
from kcal.specimen.design import SETTING, Design, declared, resolve
from kcal.specimen.expressions import Expression, has_unit, names, reached
from kcal.specimen.format import DesignFile, regions, spots
from kcal.specimen.loads import LOAD_KINDS
from kcal.specimen.mistakes import followed, placing, used_by
from kcal.specimen.outline import script_words, shaping_words


def use_dimensions(design: Design, *parts: str) -> None:
    """Account for the dimensions that act on these `parts` of the design, which are keys of `_formulas`."""
    formulas = _formulas(design)
    use_named(design, _resting_on(design.file, [text for part in parts for text in formulas[part]]))


def use_named(design: Design, dimensions: Iterable[str]) -> None:
    """Account for these dimensions, and for those without whose new value a limit would not hold."""
    defaults, needed = resolve(design.file, {}), set(dimensions)
    for name in design.dimensions.keys() - needed:
        unset = replace(design, dimensions={**design.dimensions, name: defaults[name]})
        if design.dimensions[name] != defaults[name]:
            with suppress(InputError):
                needed |= {name for limit in design.file.limit if not unset.value(limit.require)}
    used(*(f"{flag} {name}" for flag in SETTING for name in needed))


def _formulas(design: Design) -> dict[str, list[Expression | None]]:
    """Every formula of the design but for its limits, by the part that it belongs to."""
    file, Y = design.file, design.file.Y
    grooves = [file.groove.radius, file.groove.angle] if file.groove else []
    flat = replace(file, groove=file.groove and replace(file.groove, radius=0.0, angle=0.0))
    model: list[Expression | None] = [*followed(flat, design.outline, script_words(design.outline))]
    model += [*placing(file), *file.symmetry.values(), file.dxf.gap if file.dxf else None]
    model += [part for place in file.faces.values() for key in vars(place).values() for part in _each(key)]
    model += [*Y.limits, Y.ligament, Y.net_stress, *(["aspect", "W"] if Y.newman_raju else [])]
    instruments: list[Expression | None] = [part for _, spot in spots(file) for part in spot]
    return {
        "Y": [Y.length, Y.K],
        "model": model,
        "material": [part for region in regions(file).values() for part in (region.E, region.nu)],
        "grooves": [*grooves],
        "instruments": instruments + [region.conductivity for region in regions(file).values()],
        "reference": [file.reference.Y, *_each(file.reference.lam)] if file.reference else [],
        "rules": [part for rule in file.rule for part in (rule.value, rule.most, rule.least)],
        "sketch": [part for line in file.sketch for part in (*line.start, *line.end)],
    }


def _each(value: Expression | tuple[Expression, ...] | None) -> tuple[Expression | None, ...]:
    return value if isinstance(value, tuple) else (value,)


def _defaults(file: DesignFile) -> dict[str, Expression]:
    """The defaults of the dimensions, but for those that carry a unit."""
    return {name: own.value for name, own in declared(file).items() if not has_unit(own.value)}


def _resting_on(file: DesignFile, formulas: Iterable[Expression | None]) -> set[str]:
    """The names in these formulas, in the derived ones that they lead to, and in those names' defaults."""
    plain = (text for text in formulas if not has_unit(text))
    return used_by(plain, {**_defaults(file), **file.derived})


def idle_keys(design: Design) -> list[Caution]:
    """A warning for each dimension and key of the file, under any of its loadings, that changes nothing."""
    written = replace(design, file=design.written or design.file)
    unscripted = dict(_unscripted(written))
    others = [
        Caution("key-unused", f"{key} does nothing: {reason}; remove it")
        for key, reason in _without_effect(written)
    ]
    return [*(dict(_unused(written)) | unscripted).values(), *others]


def _unused(design: Design) -> Iterator[tuple[str, Caution]]:
    """The names that no formula and no script uses."""
    file = design.file
    formulas = [text for part in _formulas(design).values() for text in part]
    formulas += [*(own.K for own in file.loadings.values()), *(limit.require for limit in file.limit)]
    reading = _resting_on(file, formulas)
    for name, dimension in declared(file).items():
        # One that only repeats others, as R = "D/2" does, is there to be read.
        if name not in reading and dimension.modelled and not _repeats(file, name, reading):
            constants = ", and the material has only E and nu" if dimension.kind != "length" else ""
            cause = f"nothing in the design uses the dimension {name}{constants}"
            yield name, Caution("dimension-unused", f"{cause}; remove it, or mark it with modelled = false")


def _repeats(file: DesignFile, name: str, others: set[str]) -> bool:
    defaults = _defaults(file)
    return isinstance(text := defaults.get(name), str) and set() < names(text, defaults) <= others


def _unscripted(design: Design) -> Iterator[tuple[str, Caution]]:
    """Sizes that change nothing in the model. Only a script can follow one; --set says so."""
    file, defaults = design.file, _defaults(design.file)
    if design.outline.suffix.lower() != ".geo":
        return
    words = script_words(design.outline)
    direct = followed(file, design.outline, shaping_words(design.outline))
    direct |= used_by((part for _, spot in spots(file) for part in spot), file.derived)
    shaping = direct | {name for own in direct & defaults.keys() for name in reached(defaults[own], defaults)}
    defining = used_by([file.Y.length, file.Y.K], file.derived)
    for name, dimension in declared(file).items():
        twins = [word for word in sorted(words - design.scope(0.0).keys()) if word.lower() == name.lower()]
        missed = not (name in shaping or _repeats(file, name, shaping)) or (twins and name not in direct)
        if missed and dimension.modelled and dimension.kind in ("length", "angle"):
            has = f" (it has {twins[0]})" if twins else ""
            effect = ", so Y may be scaled for another size than the model's" if name in defining else ""
            cause = f"the script '{file.outline}' does not use {name}{has}{effect}"
            yield (
                name,
                Caution("dimension-unused", f"{cause}; use it there, or mark it with modelled = false"),
            )


def _without_effect(design: Design) -> Iterator[tuple[str, str]]:
    """Keys that act only beside another one, which is missing; each with the reason."""
    file = design.file
    for load, kind in itertools.product(file.load, LOAD_KINDS.values()):
        for name, default in kind.options.items():
            if name not in load.options and getattr(load, name) != default:
                yield f"the {name} of the load on '{load.on}'", f"only a {kind.key} takes that key"
    for number, crack in enumerate(file.crack, 1):
        if crack.smooth and not crack.via:
            yield f"crack[{number}].smooth", "the crack has no points in via"
        if crack.gauge is not None and number > 1:
            yield f"crack[{number}].gauge", "the compliance is that of the first crack"
    for zone, region in regions(file).items():
        if region.conductivity != 1 and not file.potential:
            yield f"zones.{zone}.conductivity", "the design has no [potential]"
    if file.front and file.model == "plane-stress":
        yield "model", "a solid has only the model 3d"
    leads = file.potential.leads if file.potential else ()
    acted_on = {*leads, *(load.on for load in file.load), *(support.on for support in file.support)}
    for name in sorted(file.faces.keys() - acted_on):
        yield f"faces.{name}", "no load, support or lead is on it"
