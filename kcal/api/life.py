"""`kcal.life`: the growth of a crack from a source of K, a law and a loading."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from kcal.calibration.model import Calibration
from kcal.common.files import PathLike, write_csv, write_json
from kcal.common.given import accounted
from kcal.common.outputs import Output, output_file, output_folder
from kcal.common.units import Quantities, Quantity
from kcal.lives.answers.analysis import analyse
from kcal.lives.answers.results import LifeResult
from kcal.lives.answers.series import Lives, is_series, series
from kcal.lives.case.file import LifeCase, case_of
from kcal.material.file import Material, write_material
from kcal.tables import TableLike, TableOptions

_FILES, _REFIT = ("life.json", "life.csv", "life.png"), "refit.toml"
_SINGLE = {".csv": r"^cycles,.*rate \[m/cycle\]", ".json": '"final_size"', ".png": "", ".svg": "", ".pdf": ""}
"""The suffixes of a single file, each with its mark."""


@accounted
def life(
    case: PathLike | None = None,
    *,
    calibration: PathLike | Calibration | None = None,
    geometry: str | Callable[..., Any] | None = None,
    y_table: TableLike | None = None,
    mode: str | None = None,
    friction: Quantity | None = None,
    loading: str | None = None,
    dimensions: Mapping[str, Quantity] | None = None,
    k_error: Quantity | None = None,
    residual: TableLike | None = None,
    material: PathLike | Material | None = None,
    law: str | Callable[..., Any] | None = None,
    rates: TableLike | None = None,
    retardation: str | None = None,
    constants: Mapping[str, Quantities] | None = None,
    load: Quantities | None = None,
    ratio: Quantity | None = None,
    spectrum: TableLike | None = None,
    scale: TableLike | Callable[..., Any] | None = None,
    plus: Mapping[str, Quantity] | None = None,
    load_iii: Quantity | None = None,
    nominal_stress: Quantity | None = None,
    temperature: Quantities | None = None,
    phase: str | None = None,
    thermal_cycle: TableLike | None = None,
    from_size: Quantities | None = None,
    to_size: Quantity | None = None,
    cycles: Quantity | None = None,
    required_life: Quantity | None = None,
    every_cycle: bool | None = None,
    scatter: Mapping[str, str] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    measured: TableLike | None = None,
    fit: str | Iterable[str] | None = None,
    table: TableOptions | None = None,
    out: PathLike | None = None,
) -> LifeResult | Lives:
    """Grow a crack to the first of fracture, arrest, the asked size or cycles, and the end of K's range.

    An argument overrides the same key of the TOML file `case`. Numbers are in mm, N, N·m, MPa, MPa√m,
    m/cycle and °C, or text with a unit. A table is a file, a dict of columns, a data frame or an array.

    The source of K, one of:
        calibration: a calibration or its file, at `friction` (the material's by default) and under `loading`.
            One over several shapes grows a and c, from the aspect = a/c in `dimensions`.
        geometry: a closed form's name, with `dimensions` and `mode`; or a function K(size, load).
        y_table: a table of size and Y, for K = Y σ √(πa).
        `k_error` replaces the source's own relative error, which gives the band.
        residual: a table of x and the residual stress, whose K from a calibration shifts K_max and R.
    The law:
        material: a built-in name or a file. law: a name, or a function rate(delta_K, R).
        rates: a rate table. retardation: 'wheeler' or 'willenborg'. constants: values for all of these.
    The loading:
        load: the cycle's maximum, at `ratio`; or the scale of `spectrum`, a repeating signal or block table.
        scale: a factor on the load: 'compliance', coefficients c0, c1, ..., a table, or a function of size.
        plus: further loadings of the calibration, each with its load at `load`. They act in phase.
        load_iii: the mode III stress in mode 'II+III'. nominal_stress: the stress at `load`, for δ.
        temperature: one value, or two with `phase` 'in' or 'out'; or a sampled `thermal_cycle`.
    The question:
        from_size, with `to_size` for the life to a size or `cycles` for the size after so many;
        or required_life, for the largest first size that lasts it. Cycles may be '200 blocks'.
        A list in from_size or load gives `cases`, a life for each.
        every_cycle: sum each cycle singly, however slow the growth.
        scatter: 'normal:SD', 'lognormal:SIGMA' or 'uniform:LOW:HIGH' by constant or 'from', over
        `samples` (1000) from `seed` (0). measured: an a(N) table to which the constants `fit` are refitted.
    out: a folder for life.json, life.csv and life.png; or one .json, .csv, .png, .svg or .pdf file.
    """
    given = {name: value for name, value in locals().items() if name not in ("case", "out")}
    whole = case_of(case, given)
    output = None if out is None else _output(Path(out), whole, case)
    result: LifeResult | Lives
    result, secondary = (series(whole), None) if is_series(whole) else analyse(whole)
    if output is None:
        return result
    names = [name for name in output.names if secondary or name != _REFIT]
    result = replace(result, files=tuple(str(output.folder / name) for name in names))

    def write(folder: Path) -> None:
        for name in names:
            _write(folder / name, result, secondary)

    return output.write(result, write)


def _output(out: Path, case: LifeCase, case_file: PathLike | None) -> Output:
    inputs = [case_file, *case.files()]
    inputs += [path / "calibration.json" for path in case.files()]  # a calibration may be named by its folder
    if out.suffix.lower() in _SINGLE:
        return output_file(out, list(_SINGLE), inputs, _SINGLE[out.suffix.lower()])
    return output_folder(out, [*_FILES, _REFIT] if case.fit else _FILES, inputs)


def _write(path: Path, result: LifeResult | Lives, secondary: Material | None) -> None:
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_json(path, result.to_dict())
    elif suffix == ".csv":
        write_csv(path, *result.table())
    elif secondary and suffix == ".toml":
        write_material(path, secondary)
    else:
        from kcal.display.charts.life import plot_life
        from kcal.display.charts.lives import plot_lives

        if isinstance(result, Lives):
            plot_lives(path, result)
        else:
            plot_life(path, result)
