"""`kcal.reduce`: from test records to a growth-rate curve and material constants."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from kcal.api.reduce_tables import Conditions, from_points, from_records
from kcal.api.specimen_k import Tested, find_specimen, from_material
from kcal.calibration.model import Calibration
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.files import PathLike
from kcal.common.given import accounted, unused, used
from kcal.common.outputs import output_folder
from kcal.common.units import Quantities, Quantity, positive, quantity
from kcal.lab.evaluation import Choices
from kcal.lab.export import write_points, write_summary
from kcal.lab.rates import METHODS
from kcal.lab.ready import holds_points
from kcal.lab.record_columns import clock_of
from kcal.lab.records import open_tables
from kcal.lab.result import Reduction
from kcal.lab.sizing import Known
from kcal.lab.window import parse_window
from kcal.material.constants import spelt
from kcal.material.file import Material, write_material
from kcal.material.laws import named_law
from kcal.specimen.design import Design
from kcal.tables import DataTable, TableLike, TableOptions, has_columns, is_file
from kcal.tables.choosing import best
from kcal.tables.facts import Used, against, stated
from kcal.tables.statements import facts_of

_FILES = ("rates.csv", "material.toml", "reduction.json", "diagram.png", "diagram.pdf")


@accounted
def reduce(
    records: TableLike | Sequence[TableLike],
    *,
    specimen: PathLike | None = None,
    dimensions: Mapping[str, Quantity] | None = None,
    using: str | None = None,
    calibration: Calibration | PathLike | None = None,
    load: Quantity | None = None,
    ratio: Quantity | None = None,
    spectrum: TableLike | None = None,
    block_cycles: Quantity | None = None,
    friction: Quantity | None = None,
    mode: str | None = None,
    method: str = "secant",
    step: Quantity | None = None,
    window: str | Sequence[Quantity] | None = None,
    strength: Quantity | None = None,
    material: Material | PathLike | None = None,
    law: str | None = None,
    constants: Mapping[str, Quantity] | None = None,
    nominal_stress: Quantity | None = None,
    table: TableOptions | None = None,
    out: PathLike | None = None,
    loading: str | None = None,
    signal: str | None = None,
    reference: Quantities | None = None,
    reference_reading: Quantity | None = None,
    final_size: Quantities | None = None,
    residual: TableLike | None = None,
    model: str | None = None,
) -> Reduction:
    """Reduce records of cycles and crack length (or a signal) to a growth-rate curve and a growth law.

    records: one table or several. A table is a file, a dict of columns, a data frame or an array of rows.
        Tables of ready points, with the rate and ΔK or K_max, need no specimen.
    specimen, dimensions, using: K from a built-in specimen or a design file, by its published "formula" or
        by "fe". The default is the formula for an opening specimen that has one and keeps its
        proportions, and else finite elements.
    calibration: K from a calibration or its file instead. loading: that of the test, where there are several.
    load, ratio: the cycle's maximum and R, where the records have no such columns.
    spectrum: the block that the test repeated, as in `life`, with `load` as its scale.
    block_cycles: the cycles in a block of like cycles, for records that count blocks.
    friction: f of the crack faces in a shear test.
    mode: that of ready points: "I" (the default), "II" or "III".
    method: "secant", "linear5" or "poly7".
    step: average the readings over this much growth first, in mm. By default only a logger's record that
        is mostly noise is averaged, with a warning; 0 never averages.
    window: the straight part, as limits on K ("20:45") or on the rate ("1e-8:5e-7").
    strength: σ_0.2, or τ_0.3 in shear, for the rules of validity.
    material: a material whose strength and friction are taken where those are not given.
    law, constants: the law to fit (Paris by default), and constants of it to hold fixed.
    nominal_stress: the stress at `load`, for a tip-opening law on a specimen that defines none.
    signal: which of the specimen's signals the records hold, where their column does not tell.
    reference: the size at a record's first row, which fixes the gain of a voltage, a strain or a compliance;
        or, with `reference_reading`, the size at which the instrument read that. One, or one a specimen.
    final_size: each specimen's last size on the fracture surface, which corrects those from its signal.
    residual: a table of x and the residual stress, whose K shifts K_max and R.
    model: "3d", "plane-stress" or "plane-strain", for finite elements. By default it is the design's own,
        but a compliance is never that of plane strain.
    table: overrides for reading the records.
    out: a folder for rates.csv, material.toml, reduction.json, diagram.png and diagram.pdf.
    """
    several: Any = [records] if is_file(records) or has_columns(records) else records
    paths = list(several)
    body = (
        None
        if specimen is None and calibration is None
        else find_specimen(specimen, dimensions, calibration, loading, model)
    )
    design = body.design if body else None
    mode = _mode(mode, design)
    strength, usual_friction = from_material(material, design, mode, strength, friction)
    test = Conditions.checked(load, ratio, friction, nominal_stress, spectrum, block_cycles)
    known = Known.checked(signal, reference, reference_reading, final_size)
    test = replace(test, known=known, residual=residual, usual_friction=usual_friction)
    inputs = [*paths, material, calibration, specimen, spectrum, residual]
    output = None if out is None else output_folder(out, _FILES, inputs)

    tables = open_tables(paths, table or TableOptions())
    held, warnings = _with_temperature(constants or {}, tables) if law == "thermal" else (constants or {}, [])
    choices = _choices(design, mode, method, step, window, strength, law, held)
    if _are_ready(tables, body):
        if out is None and not (choices.isothermal or "flow_stress" in choices.law.constants):
            reason = "ready points have no ligament to judge; give --out, to keep it in the material file"
            unused(reason, "--strength", *(["--material"] if friction is None else []))
        result = from_points(tables, mode, test, choices)
    else:
        assert body is not None
        result = from_records(tables, body, using, test, choices)
    result = replace(result, warnings=(*warnings, *result.warnings))
    if output is None:
        return result
    result = replace(result, files=tuple(str(output.folder / name) for name in _FILES))
    return output.write(
        result, lambda folder: _write(folder, result, design.load_kind if design else "force")
    )


def _mode(given: str | None, design: Design | None) -> str:
    require_known("mode", [given or "I"], ("I", "II", "III"))
    if design and given not in (None, design.mode):
        raise InputError(f"'{design.name}' is a specimen of mode {design.mode}; drop --mode")
    return design.mode if design else given or "I"


def _are_ready(tables: Sequence[DataTable], body: Tested | None) -> bool:
    """Whether the tables hold points. With a specimen, readings go before any rates beside them."""
    ready = [holds_points(table) and not (body and best(table, clock_of(table))) for table in tables]
    if body is None and not all(ready):
        raise InputError(
            f"'{tables[ready.index(False)].path}' has no column known to be the rate, so K needs a specimen;"
            " give --specimen NAME or --calibration FILE, or for ready points --column rate=NUMBER"
        )
    if any(ready) != all(ready):
        points, readings = (tables[ready.index(kind)].path for kind in (True, False))
        raise InputError(f"'{points}' holds ready points, and '{readings}' readings; reduce them apart")
    return all(ready)


def _with_temperature(
    constants: Mapping[str, Quantity], tables: Sequence[DataTable]
) -> tuple[Mapping[str, Quantity], list[Caution]]:
    """The constants with the T that the tables state, or warnings where that is not the one given."""
    facts = [fact for table in tables for fact in facts_of(table, columns=["temperature"])]
    if "T" not in constants:
        noted = stated(facts, "temperature", "--constant T=VALUE")
        return constants if noted is None else {**constants, "T": noted}, []
    used = Used(quantity(constants["T"], "temperature", "T"), "if the file is right, drop --constant T")
    return constants, against(facts, {"temperature": used})


def _choices(
    design: Design | None,
    mode: str,
    method: str,
    step: Quantity | None,
    window: str | Sequence[Quantity] | None,
    strength: Quantity | None,
    law: str | None,
    constants: Mapping[str, Any],
) -> Choices:
    require_known("method", [method], METHODS)
    yield_stress = None if strength is None else positive(strength, "stress", "strength")
    chosen, isothermal = named_law(law or ("paris" if mode == "I" else "paris-kmax")), None
    held = spelt(constants, chosen.constants, f"the {chosen.name} law")
    if chosen.name == "thermal":  # at one temperature it is Paris's law
        isothermal = {"T": held.pop("T", None), "yield_stress": held.pop("yield_stress", yield_stress)}
        if mode != "I" or None in isothermal.values() or {"C", "n"} & set(held):
            raise InputError(
                "the thermal law fits opening tests at one T; give --constant T=VALUE and --strength"
            )
        chosen = named_law("paris")
    if design:
        used(*(f"--set {name}" for name in ("E", "nu") if name in chosen.constants and name not in held))
    return Choices(
        elastic={name: design.dimensions[name] for name in ("E", "nu")} if design else {"nu": 0.3},
        method=method,
        step=None if step is None else positive(step, "length", "step", or_zero=True),
        window=None if window is None else parse_window(window),
        strength=yield_stress,
        law=chosen,
        constants=held,
        isothermal=isothermal,
    )


def _write(folder: Path, result: Reduction, load_kind: str) -> None:
    from kcal.display.charts.kinetic import draw_diagram

    points, material, summary, *pictures = (folder / name for name in _FILES)
    draw_diagram(pictures, result)
    write_points(points, result.points, load_kind, of_blocks=result.block_cycles is not None)
    write_material(material, result.material)
    write_summary(summary, result)
