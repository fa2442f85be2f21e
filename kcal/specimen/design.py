"""A design with its dimensions chosen: everything about a specimen that needs no mesh."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from kcal.common.errors import InputError, require_known
from kcal.common.files import PathLike
from kcal.common.given import unused
from kcal.common.results import FrozenMap
from kcal.common.schema import build, require_format
from kcal.common.spelling import is_familiar
from kcal.common.units import SQRT_MM, Quantity, positive, quantities, quantity, written_unit
from kcal.specimen.catalogue import PLANE_OUTLINES, SOLID_OUTLINES, find_design
from kcal.specimen.expressions import MOST_NAMES, Expression, evaluate, names
from kcal.specimen.format import FORMAT, Crack, DesignFile, Dimension, Load, OwnFormula, regions
from kcal.specimen.loads.definition import LoadedSurface
from kcal.specimen.mistakes import placing, require_model_follows, require_sense, used_by

SETTING = ("--set", "--over", "--vary", "--tolerance")
"""The options that change a dimension."""

_ELASTIC = {
    "E": Dimension(210e3, "Young's modulus", "stress"),
    "nu": Dimension(0.3, "Poisson's ratio", "number", "not negative"),
}


@dataclass(frozen=True)
class Design:
    """A specimen: its file, the folder that holds its outline, and its dimensions in the bare units."""

    name: str
    file: DesignFile
    folder: Path
    dimensions: Mapping[str, float]
    written: DesignFile | None = None
    """The file as its author wrote it: with all of its loadings, and before its crack grew."""

    def scope(self, lam: Any = None, load: Any = None, **more: Any) -> dict[str, Any]:
        """Every name that a formula may use at this λ and load."""
        scope = self._names | more
        if lam is not None:
            scope |= {"lam": lam, self.file.Y.size: lam * self.length}
        if load is not None:
            scope[self.file.Y.load] = load
        return scope

    @cached_property
    def _names(self) -> dict[str, Any]:
        return {**self.dimensions, **self.file.derived}

    def value(self, expression: Expression, lam: Any = None, load: Any = None, **more: Any) -> Any:
        """The value of one of the design's formulas."""
        return evaluate(expression, self.scope(lam, load, **more))

    @property
    def outline(self) -> Path:
        """The Gmsh script, drawing or imported mesh of the uncracked outline."""
        return self.folder / self.file.outline

    @property
    def is_imported_mesh(self) -> bool:
        """Whether the outline is a mesh, not a script."""
        return self.outline.suffix.lower() == ".msh"

    @property
    def is_solid(self) -> bool:
        """Whether it is a volume with a curved front, and not an outline with a thickness."""
        return self.file.front is not None

    @property
    def loading(self) -> str | None:
        """The name of the loading that it is under, if it has several."""
        return next(iter(self.file.loadings), None)

    @property
    def mode(self) -> str:
        """The mode that Y describes: I, II or, in a solid, III."""
        return self.file.Y.mode

    @property
    def load_kind(self) -> str:
        """The kind of quantity that the load is: force, torque or stress."""
        return self.file.Y.load_kind

    @property
    def default_load(self) -> float:
        """The load where none is given."""
        return quantity(self.file.Y.default_load, self.load_kind, "Y.default_load")

    @property
    def handbook(self) -> str | None:
        """The name of its published formula in `handbook.FORMULAS`."""
        return self.file.Y.handbook

    @cached_property
    def length(self) -> float:
        """Crack size over λ, in mm."""
        return float(self.value(self.file.Y.length))

    @property
    def lam_limits(self) -> tuple[float, float]:
        """The open interval of λ in which the specimen exists."""
        low, high = self.file.Y.limits
        return float(self.value(low)), float(self.value(high))

    def require_lam(self, lam: float) -> None:
        """Refuse a crack that the specimen cannot hold."""
        low, high = self.lam_limits
        if not low + 1e-9 < lam < high - 1e-9:
            about = self.file.Y.limits_about or "the crack must end inside the specimen"
            raise InputError(f"λ = {lam:g} is impossible: {about}; take λ between {low:.4g} and {high:.4g}")
        Y, first = self.file.Y, placing(replace(self.file, crack=self.file.crack[:1]))
        moves = {Y.size, "lam"} & used_by(first, self.file.derived)
        if not moves and quantities(Y.lam, "number", "Y.lam") != (lam,):
            what = "its front" if self.is_solid else "its span" if self.file.crack[0].via else "its tip"
            raise InputError(
                f"the first crack of '{self.name}' is the same at every λ; "
                f"write {what} in terms of {Y.size}, or give its one λ as Y.lam"
            )

    def notch(self, crack: Crack, lam: float, length: float) -> tuple[float, float]:
        """Where the machined slit of a crack of this `length` begins and ends, in mm from its start."""
        if isinstance(crack.notch, tuple):
            offset = max(self.value(crack.span[0], lam), 0.0) if crack.span else 0.0
            first, last = (float(self.value(end, lam) - offset) for end in crack.notch)
            return first, last
        notch = float(self.value(crack.notch, lam))
        first = (length - notch) / 2 if crack.tips == 2 else 0.0
        return first, first + notch

    def traction(self, load: Load, surface: LoadedSurface, lam: float, level: float) -> np.ndarray:
        """What one of its loads puts on that surface, in MPa as (point, direction), at this `level`."""
        kind, at = load.kind, dict[str, np.ndarray]()
        if kind.quantity == "stress":
            for axis, place, normal in zip("xyz", surface.points.T, surface.normal.T, strict=False):
                at |= {axis: place, f"n{axis}": normal}
        zero = np.zeros(len(surface.points)) if at else 0.0
        value = np.stack([self.value(part, lam, level, **at) + zero for part in load.components], axis=-1)
        options = {name: self.value(formula, lam) for name, formula in load.options.items()}
        try:
            return kind.traction(surface, value, **options)
        except InputError as error:
            raise InputError(f"the {kind.key} on '{load.on}': {error}") from None

    def K_per_Y(self, lam: Any, load: Any) -> Any:
        """K/Y in MPa√m, for the magnitude of `load`."""
        return self.value(self.file.Y.K, lam, np.abs(load)) * SQRT_MM * np.ones_like(lam, dtype=float)

    def ligament(self, lam: Any) -> Any:
        """The uncracked length in mm, where no model is at hand: the design's own, or length − size."""
        given = self.file.Y.ligament
        return (1 - lam) * self.length if given is None else self.value(given, lam)

    def net_stress(self, lam: Any, load: Any, friction: float = 0.0) -> Any:
        """The nominal stress on the ligament in MPa (shear for mode II), or None if the design has none."""
        given = self.file.Y.net_stress
        return (
            None if given is None else self.value(given, lam, np.abs(load), **self.rubbing(given, friction))
        )

    def rubbing(self, formula: Expression, friction: float) -> dict[str, float]:
        """The friction under its name f, if the formula uses that and the design has no f of its own."""
        return {"f": friction} if "f" in names(formula, self.scope()) - self.scope().keys() else {}

    def elastic(self, zone: str | None) -> tuple[float, float]:
        """Young's modulus in MPa and Poisson's ratio of a zone, or of the body."""
        region, key = regions(self.file)[zone], f"zones.{zone}"
        E = region.E or 0.0
        if _is_formula(E, self.scope()):
            E = float(self.value(E))
        nu = float(self.value(region.nu or 0.0))
        if not 0 <= nu < 0.5:
            raise InputError(f"{key}.nu is {nu:g}; Poisson's ratio must be from 0 to below 0.5")
        return positive(E, "stress", f"{key}.E"), nu

    def reference(self, lam: Any, friction: float) -> Any:
        """Y by the design's own reference formula; NaN where that does not hold.

        A formula without f holds only without friction, unless it is of a crack that opens.
        """
        own, lam = self.file.reference, np.asarray(lam, dtype=float)
        Y = np.full(lam.shape, np.nan)
        if own is None:
            return Y
        low, high = (self.value(end) for end in own.lam) if own.lam else self.lam_limits
        rubs = self.rubbing(own.Y, friction)
        holds = (lam >= low - 1e-9) & (lam <= high + 1e-9) & (bool(rubs) or not friction or self.mode == "I")
        Y[holds] = self.value(own.Y, lam[holds], **rubs)
        return Y


def declared(file: DesignFile) -> dict[str, Dimension]:
    """Every dimension of the design, with E and nu."""
    own = {
        name: given if isinstance(given, Dimension) else _bare(name, given)
        for name, given in file.dimensions.items()
    }
    return own | {name: dimension for name, dimension in _ELASTIC.items() if name not in own}


def _bare(name: str, value: Expression) -> Dimension:
    like = _ELASTIC.get(name, Dimension(value))
    return Dimension(value, like.about, like.kind, like.sign)


def load_design(
    specimen: PathLike, dimensions: Mapping[str, Quantity] | None = None, loading: str | None = None
) -> Design:
    """A built-in specimen by name, or a design file, with `dimensions` changed and under one `loading`."""
    path, tables = find_design(specimen)
    design = make_design(path.stem, tables, path.resolve().parent, dimensions, loading)
    if not design.outline.is_file():
        raise InputError(f"design '{design.name}': its outline '{design.outline}' is missing; check the name")
    suffixes = SOLID_OUTLINES if design.is_solid else PLANE_OUTLINES
    if design.outline.suffix.lower() not in suffixes:
        body = "a solid, which has a [front]" if design.is_solid else "a plate, which has [[crack]]"
        raise InputError(
            f"design '{design.name}': the outline of {body}, must be a {' or a '.join(suffixes)}; "
            "export it as one of those, or Merge it in a .geo"
        )
    if dimensions:
        defaults, kinds = resolve(design.file, {}), declared(design.file)
        changed = [n for n, x in design.dimensions.items() if x != defaults[n] and kinds[n].kind == "length"]
        require_model_follows(design.file, design.outline, changed)
        options = (f"{flag} {name}" for flag in SETTING for name in dimensions)
        unused(f"nothing that is computed here for '{design.name}' depends on that", *options)
    return design


def make_design(
    name: str,
    tables: Mapping[str, Any],
    folder: Path,
    dimensions: Mapping[str, Quantity] | None = None,
    loading: str | None = None,
) -> Design:
    """A design from the tables of its file, checked against its limits."""
    try:
        require_format(tables, FORMAT)
        file = build(DesignFile, tables)
        if len(file.dimensions) + len(file.derived) > MOST_NAMES:
            raise InputError(f"it has over {MOST_NAMES} dimensions and derived names; keep fewer")
        require_sense(file, declared(file))
    except InputError as error:
        raise InputError(f"design '{name}': {error}") from None
    design = Design(name, under(file, loading), folder, FrozenMap(resolve(file, dimensions or {})), file)
    if design.dimensions["nu"] >= 0.5:
        raise InputError(f"nu is {design.dimensions['nu']:g}; Poisson's ratio must be below 0.5")
    for limit in file.limit:
        if not design.value(limit.require):
            used = sorted(names(limit.require, design.scope()))
            values = ", ".join(f"{n} = {design.value(n):g}" for n in used)
            raise InputError(f"{limit.message}: {limit.require} is needed, but {values}")
    positive(design.length, "length", "Y.length")
    lam = sum(design.lam_limits) / 2
    for line in file.sketch:  # a slip here must not wait for the report, which comes after all the solving
        for coordinate in (*line.start, *line.end):
            design.value(coordinate, lam)
    design.value(file.Y.ligament or 0.0, lam, 1.0)  # nor one here for a check or a life
    design.net_stress(lam, 1.0)
    for zone in file.zones:
        design.elastic(zone)
    if file.reference:
        _require_reference(design, file.reference)
    single, double = design.K_per_Y(lam, 1.0), design.K_per_Y(lam, 2.0)
    if not (single > 0 and np.isclose(double, 2 * single, rtol=1e-9, atol=0)):
        raise InputError(f"design '{name}': Y.K must be positive and proportional to the load {file.Y.load}")
    return design


def _is_formula(value: Quantity, names: Collection[str]) -> bool:
    """Whether a dimension is given by others, and not as a number with a unit: 2*t is not two tonnes."""
    if not isinstance(value, str):
        return False
    if not re.match(r"\s*[-+−]?[.\d]", value):
        return True
    unit = written_unit(value)
    signs = [
        any(word in names for word in re.findall(r"\w+", unit)),
        unit.startswith(tuple("+-*/^")),
        not is_familiar(unit),
    ]
    return sum(signs) >= 2


def _require_reference(design: Design, own: OwnFormula) -> None:
    low, high = (design.value(end) for end in own.lam) if own.lam else design.lam_limits
    if low >= high:
        raise InputError(f"reference.lam is [{low:g}, {high:g}]; give the least λ and then the greatest")
    if own.within is not None and not 0 < own.within < 1:
        raise InputError(f"reference.within is {own.within:g}; it is a share of Y, so write 1 % as 0.01")
    try:
        design.reference((low + high) / 2, 0.0)
    except InputError as error:
        raise InputError(f"reference.Y: {error}") from None


def under(file: DesignFile, loading: str | None) -> DesignFile:
    """The file with that loading first, with its loads alone, and with its own definition of Y."""
    if loading is not None and not file.loadings:
        raise InputError(f"this specimen has one loading only; leave out the loading '{loading}'")
    file = replace(file, model="3d") if file.front else file
    if not file.loadings:
        return file
    name = next(iter(file.loadings)) if loading is None else loading
    require_known("loading", [name], file.loadings)
    own = {key: value for key, value in vars(file.loadings[name]).items() if value and key != "about"}
    loads = tuple(load for load in file.load if load.loading in (None, name))
    if not loads:
        raise InputError(f"the loading '{name}' has no load; name it in a [[load]]")
    loadings = FrozenMap({name: file.loadings[name], **file.loadings})
    return replace(file, Y=replace(file.Y, **own), load=loads, loadings=loadings)


def resolve(file: DesignFile, changes: Mapping[str, Quantity]) -> dict[str, float]:
    """Every dimension in its bare unit, with `changes` made."""
    dimensions = declared(file)
    require_known("dimension", changes, dimensions)
    scope: dict[str, Any] = {}
    for name, dimension in dimensions.items():
        if name not in changes and _is_formula(dimension.value, [*dimensions, *file.derived]):
            scope[name] = dimension.value
        else:
            scope[name] = quantity(changes.get(name, dimension.value), dimension.kind, name)
    values = {name: float(evaluate(given, scope)) for name, given in scope.items()}
    for name, dimension in dimensions.items():
        if dimension.sign != "any":
            positive(f"{values[name]:g}", dimension.kind, name, or_zero=dimension.sign == "not negative")
    return values
