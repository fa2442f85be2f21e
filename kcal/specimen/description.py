"""A design, and the catalogue, described for people and for JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from kcal.common.results import Block, FrozenMap, Result, Table
from kcal.common.units import bare_unit, quantities
from kcal.specimen.catalogue import CLOSED_FORMS
from kcal.specimen.design import Design, declared
from kcal.specimen.expressions import reached


@dataclass(frozen=True)
class Specimen(Result):
    """One specimen: its dimensions in the bare units, its ranges and its definition of Y."""

    name: str
    title: str
    mode: str
    model: str
    definition: str
    load_unit: str
    lam_limits: tuple[float, float]
    lam: tuple[float, ...]
    friction: tuple[float, ...]
    dimensions: Mapping[str, float]
    units: Mapping[str, str]
    meanings: Mapping[str, str]
    assumptions: tuple[str, ...]
    loadings: Mapping[str, str] = field(default_factory=dict)
    aspect: tuple[float, ...] = ()

    def dimension_table(self) -> Table:
        """Name, value, unit and meaning of each dimension."""
        rows = [
            (name, value, self.units[name], self.meanings[name]) for name, value in self.dimensions.items()
        ]
        return Table(("name", "value", "unit", "meaning"), rows)

    def blocks(self) -> list[Block]:
        """Definition, dimensions and assumptions."""
        lam, friction, aspect = (
            ", ".join(f"{v:g}" for v in own) for own in (self.lam, self.friction, self.aspect)
        )
        return [
            f"{self.name}: {self.title}\n{self.definition}\n"
            f"λ may lie between {self.lam_limits[0]:.4g} and {self.lam_limits[1]:.4g}.\n"
            f"Defaults: model {self.model}; λ = {lam}; f = {friction}"
            + (f"; aspect = {aspect}" if aspect else ""),
            self.dimension_table(),
            *([Table(("loading", ""), list(self.loadings.items()))] if self.loadings else []),
            *(["\n".join(f"- {line}" for line in self.assumptions)] if self.assumptions else []),
        ]


@dataclass(frozen=True)
class Catalogue(Result):
    """The built-in specimens."""

    specimens: tuple[Specimen, ...]
    closed_forms: tuple[str, ...] = tuple(CLOSED_FORMS)

    def blocks(self) -> list[Block]:
        """One row each."""
        rows = [(s.name, s.mode, s.model, s.title) for s in self.specimens]
        return [
            Table(("name", "mode", "model", "specimen"), rows),
            "'kcal specimens NAME' shows one in full.",
            f"Closed forms, for 'kcal life --geometry': {', '.join(self.closed_forms)}.",
        ]


def definition(design: Design) -> str:
    """How Y and λ are defined, with the derived names that those formulas use."""
    Y, derived = design.file.Y, design.file.derived
    length = Y.length if str(Y.length).isidentifier() else f"({Y.length})"
    used = reached(Y.K, derived) | reached(Y.length, derived)
    where = "".join(f", {name} = {formula}" for name, formula in derived.items() if name in used)
    return (
        f"Y = K_{Y.mode}/({Y.K}), λ = {Y.size}/{length}{where} "
        f"(K in MPa√mm, lengths in mm, {Y.load} in {bare_unit(design.load_kind)})"
    )


def describe(design: Design) -> Specimen:
    """The description of `design`."""
    file, dimensions = design.file, declared(design.file)
    return Specimen(
        name=design.name,
        title=file.title,
        mode=design.mode,
        model=file.model,
        definition=definition(design),
        load_unit=bare_unit(design.load_kind),
        lam_limits=design.lam_limits,
        lam=quantities(file.Y.lam, "number", "Y.lam"),
        friction=quantities(file.Y.friction, "number", "Y.friction"),
        dimensions=design.dimensions,
        units=FrozenMap({name: bare_unit(d.kind) for name, d in dimensions.items()}),
        meanings=FrozenMap({name: d.about for name, d in dimensions.items()}),
        assumptions=file.assumptions,
        loadings=FrozenMap({name: loading.about for name, loading in file.loadings.items()}),
        aspect=quantities(file.Y.aspect, "number", "Y.aspect") if file.Y.aspect else (),
    )
