"""`calibration.json` and `points.csv`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from kcal.calibration.model import FORMAT, Calibration, Range
from kcal.calibration.points import Point
from kcal.calibration.shapes.domain import range_of
from kcal.calibration.shapes.model import ShapeCalibration
from kcal.calibration.shapes.rereading import reread
from kcal.calibration.signals import readings_of
from kcal.common.errors import InputError, TooNew, cause_of
from kcal.common.files import PathLike, write_csv, write_json
from kcal.common.schema import build, require_format
from kcal.common.text import parse_json, read_text

FILE_NAME = "calibration.json"
_HEADER = "lam,friction,Y,Y_error,Y_displacement,Y_middle,size,K,K_I,K_II,K_III,T,compliance,dofs"


def load_calibration(path: PathLike) -> Calibration:
    """The calibration in a `calibration.json`, or in the folder that holds one."""
    path = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    text = read_text(path)
    try:
        tables = parse_json(text, path)
        return _built(tables)
    except ValueError as error:  # JSON's errors and kcal's own
        cause = cause_of(error)
        remedy = "upgrade kcal" if isinstance(error, TooNew) else "give a file that 'kcal calibrate' wrote"
        raise InputError(f"'{path}' is not a usable calibration: {cause}; {remedy}") from None


def _built(tables: Any) -> Calibration:
    if not isinstance(tables, dict) or not tables.get("points"):
        raise InputError("it has no points")
    require_format(tables, FORMAT)
    others = tables.pop("other_loadings") if isinstance(tables.get("other_loadings"), list) else ()
    calibration = build(ShapeCalibration if "fit_c" in tables else Calibration, tables)
    _require_consistent(calibration)
    calibration = replace(reread(calibration), other_loadings=tuple(map(_built, others)))
    if len({(each.range, tuple(each.dimensions.items())) for each in calibration.each_loading()}) > 1:
        raise InputError("its loadings differ in their range or dimensions")
    return calibration


def _require_consistent(c: Calibration) -> None:
    """An edited range, formula or dimension would otherwise give plausible wrong numbers."""
    lam, f, Y, size, K = np.reshape([(p.lam, p.friction, p.Y, p.size, p.K) for p in c.points], (-1, 5)).T
    if isinstance(c, ShapeCalibration):
        _require_consistent_shapes(c)
    elif c.range != Range((min(lam), max(lam)), (min(f), max(f))):
        raise InputError("its range is not that of its points")
    elif np.abs(c.fit(lam, f) - Y).max() > 2 * (1.01 * c.fit.max_error + 1e-9) * (Y.max() or 1.0):
        raise InputError("its formula does not pass through its points")
    for name, signal in c.signals.items():
        readings = np.array([readings_of(p, c.load).get(name, np.nan) for p in c.points])
        allowed = 2 * (1.01 * signal.fit.max_error + 1e-9) * (np.abs(readings).max() or 1.0)
        if not np.abs(signal.fit(lam, f) - readings).max() <= allowed:
            raise InputError(f"its formula of '{name}' does not pass through its points")
    if len({tuple(loop.ratio for loop in p.loops) for p in c.points + c.extra_points}) > 1:
        raise InputError("its points differ in their load ratios")
    if not np.allclose([lam * c.length, Y * c.design.K_per_Y(lam, c.load)], [size, K]):
        raise InputError("its dimensions are not those of its points")


def _require_consistent_shapes(c: ShapeCalibration) -> None:
    points = c.points + c.extra_points
    if not all(p.aspect and p.aspect > 0 and p.Y_c is not None and p.front for p in points):
        raise InputError("a point lacks its aspect, its Y_c or its front")
    if c.range != range_of([(p.lam, p.aspect or 0.0) for p in points], [p.friction for p in points]):
        raise InputError("its range is not that of its points")
    if np.any(np.abs(c.misses()).max(axis=1) > [1.01 * fit.max_error + 1e-9 for fit in (c.fit, c.fit_c)]):
        raise InputError("its formula does not pass through its points")


def save_calibration(calibration: Calibration, folder: Path) -> list[Path]:
    """Write both files into `folder`."""
    paths = [folder / FILE_NAME, folder / "points.csv"]
    write_json(paths[0], calibration.to_dict())
    rows = [_row(each, point) for each in calibration.each_loading() for point in each.points]
    write_csv(paths[1], list(rows[0]), [list(row.values()) for row in rows])
    return paths


def _row(c: Calibration, p: Point) -> dict[str, Any]:
    row = {name: getattr(p, name) for name in _HEADER.split(",")}
    row["Y_fit"] = float(c.fit(p.lam, p.friction, p.aspect or 1.0))
    row |= zip(("open", "stuck", "sliding"), p.faces, strict=True)
    row |= {f"delta_Y at R = {loop.ratio:g}": loop.peak - loop.trough for loop in p.loops}
    for name, reading in readings_of(p, c.load).items():
        if name != "compliance":
            row[f"{name} reading"] = reading
            if c.signals and c.signals[name].sensitivity:
                row[f"{name} per mm"] = float(c.sensitivity(name, p.lam, p.friction))
    if p.Y_c is not None:
        row |= {"aspect": p.aspect, "Y_c": p.Y_c}
    if isinstance(c, ShapeCalibration):
        row["Y_c_fit"] = float(c.Y_c(p.lam, p.friction, p.aspect))
    return row | ({"loading": c.loading} if c.loading else {})
