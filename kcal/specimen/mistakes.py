"""Mistakes in a design file that show without a mesh."""

import keyword
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path

from kcal.common.errors import InputError, require_known
from kcal.specimen.expressions import RESERVED, Expression, reached
from kcal.specimen.format import Definition, DesignFile, Load, NamedLoading, spots, thicknesses
from kcal.specimen.handbook import FORMULAS
from kcal.specimen.loads import LOAD_KINDS
from kcal.specimen.outline import script_words

_MOST_POINTS = 1000

STRENGTHS = ("sigma_y", "tau_y")
"""The material's σ_0.2 and τ_0.3, as a design's rules call them."""


def used_by(formulas: Iterable[Expression | None], derived: Mapping[str, Expression]) -> set[str]:
    """The names in `formulas`, and in the `derived` formulas that those lead to."""
    return {name for formula in formulas if formula is not None for name in reached(formula, derived)}


def require_sense(file: DesignFile, dimensions: Iterable[str]) -> None:
    """Refuse a file whose names clash, or whose keys contradict each other."""
    symbols = [
        *dimensions,
        *file.derived,
        file.Y.size,
        file.Y.load,
        "lam",
        "x",
        "y",
        "nx",
        "ny",
        *STRENGTHS,
    ]
    for name in symbols:
        if not (name.isidentifier() and name.isascii()) or keyword.iskeyword(name) or name in RESERVED:
            raise InputError(
                f"'{name}' cannot be a name; use Latin letters, digits and _, and no function's name"
            )
        if symbols.count(name) > 1:
            raise InputError(
                f"'{name}' is defined twice (lam, x, y, nx, ny, sigma_y, tau_y, Y.size and Y.load are "
                "taken); rename it"
            )
    if not (file.crack or file.front) or not file.load:
        raise InputError("it needs at least one [[crack]], or the [front] of a solid, and one [[load]]")
    if file.front:
        _require_solid(file, symbols)
    else:
        _require_plane(file)
    require_known("loading", [load.loading for load in file.load if load.loading], file.loadings)
    if any(len(crack.via) > _MOST_POINTS for crack in file.crack):
        raise InputError(f"a crack has over {_MOST_POINTS} points in via; keep fewer, with smooth = true")
    for load in file.load:
        _require_load(file, load)
    for rule in file.rule:
        if rule.most is None and rule.least is None:
            raise InputError(f"the rule '{rule.name}' has no bound; give it most, least or both")
        used = used_by([rule.value, rule.most, rule.least], file.derived)
        require_known(
            f"name in the rule '{rule.name}'", sorted(used), sorted({*symbols} - {"x", "y", "nx", "ny"})
        )
    for support in file.support:
        if support.along is not None and support.hold not in ("grip", "roller"):
            raise InputError(f"the support '{support.on}' has along, which only a grip or a roller takes")
        if file.wrap and (support.hold in ("x", "roller", "pin") or support.along):
            raise InputError(
                f"a tube cannot be held in x alone, nor as '{support.on}' asks; hold it in y, altogether, "
                "rigid, or in a grip without along"
            )
    if file.Y.handbook is not None:
        require_known("handbook formula", [file.Y.handbook], FORMULAS)
    _require_places(file)
    _require_instruments(file, sorted({*symbols} - {"x", "y", "nx", "ny", file.Y.load, *STRENGTHS}))


def _require_load(file: DesignFile, load: Load) -> None:
    body, axes = ("solid", "x, y and z") if file.front else ("outline", "x and y")
    *keys, last = (key for key, kind in LOAD_KINDS.items() if body in kind.bodies)
    given = [kind for key, kind in LOAD_KINDS.items() if getattr(load, key) is not None]
    if len(given) != 1 or body not in given[0].bodies:
        raise InputError(f"the load on '{load.on}' needs exactly one of {', '.join(keys)} and {last}")
    counts = (3,) if file.front else (2, 3) if load.kind.quantity == "stress" else (2,)
    if load.kind.vector and len(load.components) not in counts:
        raise InputError(f"the {load.kind.key} on '{load.on}' needs its {axes} components")
    if load.half != "both" and not file.mirror:
        raise InputError(f"the load on '{load.on}' names a half; that needs mirror = true")


def _require_places(file: DesignFile) -> None:
    suffix = Path(file.outline).suffix.lower()
    if file.dxf and suffix != ".dxf":
        raise InputError(f"[dxf] says how to read a drawing, and '{file.outline}' is none; remove it")
    if file.faces and suffix == ".msh":
        raise InputError("[faces] cannot pick from an imported mesh; name its curves in the mesh")
    for name, place in file.faces.items():
        if (place.at is None) == (place.x is place.y is place.z is None):
            raise InputError(f"faces.{name} needs either at, or any of x, y and z")
        if place.at is not None and len(place.at) != (3 if file.front else 2):
            raise InputError(f"faces.{name}.at needs its {'x, y and z' if file.front else 'x and y'}")


def _require_instruments(file: DesignFile, known: list[str]) -> None:
    for key, spot in spots(file):
        if len(spot) not in ((3,) if file.front else (2, 3)):
            plane = "" if file.front else "[x, y] or "
            raise InputError(f"a point of {key} has {len(spot)} coordinates; give {plane}[x, y, z]")
        require_known(f"name in {key}", sorted(used_by(spot, file.derived)), known)
    if file.potential and len(file.potential.leads) not in ((1, 2) if file.mirror else (2,)):
        image = ", or one whose mirror image is the other" if file.mirror else ""
        raise InputError(f"potential.leads needs two leads{image}; each is a point or the name of a group")
    for name in file.gauges:
        if name in ("potential", "compliance") or not name.isidentifier():
            raise InputError(
                f"'{name}' cannot name a gauge; use letters, digits and _, and no other signal's name"
            )


def _require_plane(file: DesignFile) -> None:
    if file.thickness == "":
        raise InputError("thickness is missing; add it")
    definitions: list[Definition | NamedLoading] = [file.Y, *file.loadings.values()]
    of_solids = {
        "symmetry": bool(file.symmetry),
        "Y.aspect": bool(file.Y.aspect),
        "Y.newman_raju": bool(file.Y.newman_raju),
        "mode_c": any(own.mode_c for own in definitions),
        'mode = "III"': any(own.mode == "III" for own in definitions),
        'hold = "z"': any(support.hold == "z" for support in file.support),
    }
    for key in (key for key, given in of_solids.items() if given):
        raise InputError(f"{key} belongs to a solid, which has a [front] in place of [[crack]]; remove it")


def _require_solid(file: DesignFile, symbols: Sequence[str]) -> None:
    assert file.front is not None
    for key in ("crack", "thickness", "mirror", "zones", "groove", "wrap", "sketch"):
        if getattr(file, key):
            raise InputError(f"{key} belongs to a plane outline, and [front] to a solid; remove one")
    for support in file.support:
        if support.hold in ("roller", "pin") or support.along:
            raise InputError(
                f"the support '{support.on}' of a solid holds x, y, z or all, is rigid, or is a grip that "
                "slides normal to its face; choose one of those"
            )
    for name in {"z", "nz"} & {*symbols}:
        raise InputError(f"in a solid '{name}' is taken, as x and nx are; rename it")
    if (file.front.axes is None) == (not file.front.points):
        raise InputError("the [front] needs exactly one of axes and points")
    if 0 < len(file.front.points) < 4:
        raise InputError("front.points needs at least four points; add more")
    require_known("plane of symmetry", file.symmetry, "xyz")
    if file.Y.aspect and "aspect" not in file.dimensions:
        raise InputError("Y.aspect lists values of the dimension aspect; add that to [dimensions]")
    if file.Y.newman_raju and not {"aspect", "W"} <= {*file.dimensions}:
        raise InputError("Y.newman_raju needs the dimensions aspect and W, the plate's full width; add them")


def placing(file: DesignFile) -> list[Expression]:
    """The formulas that place the cracks, those of the first one first."""
    if front := file.front:
        return [*front.centre, *(front.axes or ()), *(value for point in front.points for value in point)]
    return [
        value for crack in file.crack for value in chain(crack.start, *crack.via, crack.tip, crack.span or ())
    ]


def followed(file: DesignFile, outline: Path, words: set[str]) -> set[str]:
    """The names that the model is built from: the script's `words`, the thickness, loads and supports."""
    built: list[Expression | None] = [*thicknesses(file).values()]
    built += [word for word in words if word in file.dimensions or word in file.derived]
    built += [value for part in (file.groove, file.wrap) if part for value in vars(part).values()]
    built += [*file.front.normal, *file.front.depth] if file.front else []
    built += [part for support in file.support for part in support.along or ()]
    for load in file.load:
        built += [*load.components, *load.options.values()]
    for crack in file.crack:
        built += [*(crack.notch if isinstance(crack.notch, tuple) else [crack.notch]), crack.gauge]
    # A crack may be placed by a length of its own; the length that defines λ belongs to the outline.
    places = used_by(placing(file), file.derived)
    own = places - used_by([file.Y.length], file.derived)
    return used_by(built, file.derived) | (own if outline.suffix.lower() == ".geo" else set())


def require_model_follows(file: DesignFile, outline: Path, changed: Iterable[str]) -> None:
    """Refuse to change a length that enters Y's definition but not the model: Y would be wrongly scaled."""
    ignored = used_by([file.Y.length, file.Y.K], file.derived) - followed(
        file, outline, script_words(outline)
    )
    for name in changed:
        if name in ignored:
            is_script = outline.suffix.lower() == ".geo"
            remedy = "use it there" if is_script else "make it again at that size, and change the design file"
            raise InputError(f"{name} cannot be changed, since '{file.outline}' does not follow it; {remedy}")
