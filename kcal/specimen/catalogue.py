"""Every built-in specimen by name: the designs in `geometries/`, the closed forms, and their other names."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known, unknown
from kcal.common.files import PathLike
from kcal.common.text import read_toml
from kcal.common.units import positive
from kcal.specimen.forms import bars, ellipses, plates
from kcal.specimen.forms.body import CrackedBody

_PACKAGE = Path(__file__).parents[1]
# Inside the package in a wheel, beside it in a checkout.
GEOMETRIES = next(p for p in (_PACKAGE / "geometries", _PACKAGE.parent / "geometries") if p.is_dir())

PLANE_OUTLINES, SOLID_OUTLINES = (".geo", ".dxf", ".msh"), (".geo", ".step", ".stp")

RATIOS = {"A", "aspect", "nu", "back", "side"}  # every other dimension of a closed form is a length
_MAY_BE_ZERO = {"nu", "back", "side"}


@dataclass(frozen=True)
class ClosedForm:
    """How to build a body: its dimensions with their defaults (None if there is none), and its modes."""

    build: Callable[..., CrackedBody]
    dimensions: Mapping[str, float | None]
    modes: tuple[str, ...] = ("I",)
    cautions: tuple[Caution, ...] = ()


@dataclass(frozen=True)
class Alias:
    """Another name of a design, with the only dimensions that its formula takes under that name.

    With `by_stress` the load of a strip is the stress P/(B W).
    """

    design: str
    dimensions: Mapping[str, float | None]
    by_stress: bool = False


CLOSED_FORMS = {
    "infinite-plate": ClosedForm(plates.infinite_plate, {}, ("I", "II", "III", "II+III")),
    "notched-strip": ClosedForm(plates.notched_strip, {"W": None, "depth": None, "r": None, "l_p": None}),
    "penny": ClosedForm(ellipses.penny, {}),
    "ellipse": ClosedForm(ellipses.in_tension, {"aspect": None}),
    "ellipse-area": ClosedForm(ellipses.equal_area, {"aspect": None}),
    "torsion-bar": ClosedForm(ellipses.torsion_bar, {"D": None, "aspect": None, "nu": 0.3}, ("II",)),
    "rotating-bar": ClosedForm(
        bars.rotating_bar, {"D": None, "back": 1.0, "side": 1.0, "A": 1.12}, cautions=(bars.TOO_HIGH,)
    ),
}
ALIASES = {
    "centre-crack": Alias("mt", {"W": None}, by_stress=True),
    "edge-crack": Alias("sent", {"W": None}, by_stress=True),
    "double-edge-crack": Alias("dent", {"W": None}, by_stress=True),
    "three-point-bend": Alias("seb", {"W": None, "B": None}),
    "ibeam-published": Alias("ibeam", {"H": 27.8, "t0": 1.1, "b": 72.0}),
}


def catalogue() -> list[str]:
    """The names of the built-in designs."""
    return sorted(path.stem for path in GEOMETRIES.glob("*.toml"))


def with_formula() -> list[str]:
    """The built-in specimens whose K needs no mesh."""
    return [*(name for name in catalogue() if "handbook" in find_design(name)[1]["Y"]), *CLOSED_FORMS]


def find_design(specimen: PathLike) -> tuple[Path, dict[str, Any]]:
    """The file of a built-in design, under any of its names, or of a user's; and its tables."""
    alias = ALIASES.get(specimen) if isinstance(specimen, str) else None
    name = alias.design if alias else specimen
    path = GEOMETRIES / f"{name}.toml" if name in catalogue() else Path(name)
    if not path.is_file() and Path(f"{name}.toml").is_file():
        raise InputError(f"'{name}' is not a built-in specimen; for your own design write {name}.toml")
    if not path.is_file() and name in CLOSED_FORMS:
        raise InputError(f"'{name}' is a closed form, which has no mesh; give it to kcal life as --geometry")
    if not path.is_file() and not path.suffix and len(path.parts) <= 1:
        raise unknown("specimen", str(name), [*catalogue(), *CLOSED_FORMS, *ALIASES])
    if path.suffix.lower() in (*PLANE_OUTLINES, *SOLID_OUTLINES):
        raise InputError(
            f"'{path}' is only an outline; give the design file (.toml) that names it, with the crack and "
            "the loads"
        )
    tables = read_toml(path)
    if alias and alias.by_stress:
        tables["Y"] |= {"load": "sigma", "load_kind": "stress", "default_load": 100}
        tables["derived"] = {"P": "sigma*B*W"}
    return path, tables


def dimensions_of(name: str, given: Mapping[str, Any]) -> dict[str, float]:
    """All dimensions of a closed form or an alias, in the bare units."""
    defaults = (CLOSED_FORMS.get(name) or ALIASES[name]).dimensions
    require_known(f"{name} dimension", given, defaults)
    values = {**defaults, **given}
    if missing := [key for key, value in values.items() if value is None]:
        raise InputError(f"{name} needs {', '.join(missing)}; set each as a dimension, NAME=VALUE")
    return {
        key: positive(value, "number" if key in RATIOS else "length", key, or_zero=key in _MAY_BE_ZERO)
        for key, value in values.items()
    }
