"""The experimental calibration: Y from the loads that break specimens of known toughness."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcal.calibration.sources.interface import KSource
from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.results import Block, Result, Table
from kcal.common.units import bare_unit
from kcal.specimen.design import Design
from kcal.specimen.stated import length_under, symbols_of
from kcal.tables import LAM, SIZE, DataTable, Source, TableLike, TableOptions, Taken, load_column, read_table
from kcal.tables.facts import Fact, of_specimen
from kcal.tables.statements import facts_of


@dataclass(frozen=True)
class Fracture:
    """One test: Y = K_c/(K/Y at the fracture load), and its deviation from the computed Y, as a fraction.

    It is not `valid` if its ligament had yielded: if the load is above the `collapse_load`, or where that is
    not known, if the `net_stress` in MPa is above the strength.
    """

    lam: float
    load: float
    Y: float
    Y_computed: float | None
    deviation: float | None
    collapse_load: float | None = None
    net_stress: float | None = None
    valid: bool | None = None


@dataclass(frozen=True, kw_only=True)
class Experiment(Result):
    """Measured Y beside the computed curve. `toughness` is in MPa√m, and loads are in `load_unit`."""

    specimen: str
    toughness: float
    friction: float | None
    K_from: str
    load_unit: str
    source: Source
    points: tuple[Fracture, ...]

    def blocks(self) -> Sequence[Block]:
        rubbing = "" if self.friction is None else f" at f = {self.friction:g}"
        rows = [
            [p.lam, p.load, f"{p.Y:.3f}"]
            + ([None] * 2 if p.deviation is None else [f"{p.Y_computed:.3f}", f"{100 * p.deviation:+.1f} %"])
            for p in self.points
        ]
        header = ["λ", f"load, {self.load_unit}", "Y measured", "Y computed", "deviation"]
        if any(p.valid is not None for p in self.points):
            by_load = any(p.collapse_load for p in self.points)
            header += [f"collapse, {self.load_unit}" if by_load else "net stress, MPa", ""]
            for cells, p in zip(rows, self.points, strict=True):
                limit = p.collapse_load if by_load else p.net_stress
                cells += [limit and f"{limit:.5g}", "ligament yielded" if p.valid is False else ""]
        return [
            f"Read {self.source}\nY of {self.specimen}{rubbing} from {self.K_from}",
            Table(header, rows),
        ]


@dataclass(frozen=True)
class Fractures:
    """A table of tests: the size or λ of each, its fracture load, and what else the file states of it."""

    table: DataTable
    taken: Taken
    facts: list[list[Fact]]

    def on(self, design: Design, rows: Array) -> tuple[Array, Array, list[Caution]]:
        """λ and the load of the tests in these rows, which are of this design; and warnings."""
        table, taken = self.table, self.taken
        length, caution = 1.0, None
        if "lam" in taken:
            length, caution = length_under(table.headings[taken.source.columns[0].column - 1], design)
        lam = (
            taken["lam"][rows] * (length / design.length)
            if "lam" in taken
            else taken["size"][rows] / design.length
        )
        for row, value in zip(rows.tolist(), lam, strict=True):
            try:
                design.require_lam(value)
            except InputError as error:
                raise InputError(f"{table.where(row)}: {error}") from None
            if (force := taken["load"][row]) <= 0:
                raise InputError(f"{table.where(row)}: the load is {force:g}; give its magnitude at fracture")
        return lam, taken["load"][rows], [caution.worded(f"'{table.path}': {caution}")] if caution else []


def read_fractures(tests: TableLike, options: TableOptions, design: Design) -> Fractures:
    """The tests in a table, which gives λ or the size."""
    table = read_table(tests, options, least=2, name="tests")
    load = replace(load_column(design.load_kind), better=("fracture",))
    by_size = "size" in options.columns or (table.find(LAM) is None and table.find(SIZE) is not None)
    taken = table.take(SIZE if by_size else LAM, load)
    facts = facts_of(table, taken, symbols_of(design))
    return Fractures(table, taken, [of_specimen(facts, [row]) for row in range(len(table.lines))])


def experimental_calibration(
    lam: Array, load: Array, toughness: float, design: Design, source: KSource, read: Source
) -> Experiment:
    """Y = K_c t0 √H/P_c for the I-beam, and likewise by each design's own definition of Y."""
    source.require_load(load, 1e-3)
    per_Y = design.K_per_Y(lam, load)
    measured, computed = toughness / per_Y, source.K(lam * design.length, load) / per_Y
    points = tuple(
        Fracture(x, P, Y, known, Y / known - 1) if known > 0 else Fracture(x, P, Y, None, None)
        for x, P, Y, known in np.column_stack([lam, load, measured, computed]).tolist()
    )
    outside = ", ".join(f"{p.lam:g}" for p in points if p.Y_computed is None)
    return Experiment(
        specimen=design.name,
        toughness=toughness,
        friction=source.friction,
        K_from=source.about,
        load_unit=bare_unit(design.load_kind),
        source=read,
        points=points,
        warnings=(Caution("outside-range", f"there is no computed Y at λ = {outside}"),) if outside else (),
    )


def judged(
    experiment: Experiment, source: KSource, strength: float | None, collapse: Sequence[float] | None
) -> Experiment:
    """With the tests flagged whose ligament had yielded at this `strength`, by their `collapse` loads."""
    points, unchecked = (
        list(experiment.points),
        Caution("plasticity-unchecked", "whether the ligaments had yielded was not checked"),
    )
    if strength is None:
        return replace(
            experiment,
            warnings=(
                *experiment.warnings,
                Caution("plasticity-unchecked", f"{unchecked}; give --strength or --material"),
            ),
        )
    for i, p in enumerate(points):
        size = p.lam * (source.length or 0.0)
        if collapse is not None:
            points[i] = replace(p, collapse_load=collapse[i], valid=p.load < collapse[i])
        elif source.measured and source.covers(size):
            stress = float(source.measured(np.array(size))[1]) * p.load
            points[i] = replace(p, net_stress=stress, valid=stress <= strength)
    yielded, unknown = (
        ", ".join(f"{p.lam:g}" for p in points if p.valid is valid) for valid in (False, None)
    )
    warnings = []
    if yielded:
        text = f"at λ = {yielded} the ligament had yielded, so those are not valid K tests"
        warnings.append(Caution("ligament-yielded", text))
    if unknown:
        text = f"at λ = {unknown} {unchecked}; give --specimen, or calibrate there"
        warnings.append(Caution("plasticity-unchecked", text))
    return replace(experiment, points=tuple(points), warnings=(*experiment.warnings, *warnings))
