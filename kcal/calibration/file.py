"""`calibration.json` and `points.csv`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from kcal.calibration.accuracy import every_fit, shares
from kcal.calibration.domain import columns_of, range_of_points
from kcal.calibration.model import Calibration
from kcal.calibration.outputs import outputs_of
from kcal.calibration.points import Point
from kcal.calibration.record import FORMAT
from kcal.calibration.shapes.rereading import reread
from kcal.calibration.signals import readings_of
from kcal.common.errors import InputError, TooNew, cause_of
from kcal.common.files import PathLike, write_csv, write_json
from kcal.common.results import FrozenMap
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
    calibration = _with_variables(build(Calibration, tables))
    _require_consistent(calibration)
    calibration = replace(reread(calibration), other_loadings=tuple(map(_built, others)))
    if len({(each.range, tuple(each.dimensions.items())) for each in calibration.each_loading()}) > 1:
        raise InputError("its loadings differ in their range or dimensions")
    return calibration


def _with_variables(c: Calibration) -> Calibration:
    """A file over shapes that does not yet name the aspect as its variable."""
    if not c.range.aspect or c.range.over:
        return c
    points, extra = (
        tuple(replace(p, at=FrozenMap({"aspect": p.aspect})) for p in own)
        for own in (c.points, c.extra_points)
    )
    return replace(
        c, points=points, extra_points=extra, range=replace(c.range, over={"aspect": c.range.aspect})
    )


def _require_consistent(c: Calibration) -> None:
    """An edited range, formula or dimension would otherwise give plausible wrong numbers."""
    points = c.points + c.extra_points
    if any(
        p.at.keys() != points[0].at.keys() or not {*p.at, *c.following} <= c.dimensions.keys() for p in points
    ):
        raise InputError("its points differ in their variables, or those are not its dimensions")
    if c.range.aspect and not all(
        p.aspect == p.at.get("aspect") and (p.aspect or 0) > 0 and p.front for p in points
    ):
        raise InputError("a point lacks its aspect or its front")
    if c.range != range_of_points(points) or (c.range.aspect and not c.fit_c):
        raise InputError("its range is not that of its points")
    at, (Y, size, K) = columns_of(points), np.transpose([(p.Y, p.size, p.K) for p in points])
    lam, f = at.pop("lam"), at.pop("f")
    if not np.allclose([lam * c.family.length(at), Y * c.family.K_per_Y(lam, c.load, at)], [size, K]):
        raise InputError("its dimensions are not those of its points")
    for name, (misses, _) in shares(c).items():
        if not np.abs(misses).max() <= 2 * every_fit(c)[name].max_error + 1e-9:
            raise InputError("its formula does not pass through its points")
    for name, signal in c.signals.items():
        readings = np.array([readings_of(p, c.load).get(name, np.nan) for p in points])
        allowed = 2 * (1.01 * signal.fit.max_error + 1e-9) * (np.abs(readings).max() or 1.0)
        if not np.abs(signal.fit(lam, f, **at) - readings).max() <= allowed:
            raise InputError(f"its formula of '{name}' does not pass through its points")
    if len({tuple(loop.ratio for loop in p.loops) for p in points}) > 1:
        raise InputError("its points differ in their load ratios")


def save_calibration(calibration: Calibration, folder: Path) -> list[Path]:
    """Write both files into `folder`."""
    paths = [folder / FILE_NAME, folder / "points.csv"]
    write_json(paths[0], calibration.to_dict())
    rows = [_row(each, point) for each in calibration.each_loading() for point in each.points]
    header = list({name: None for row in rows for name in row})
    write_csv(paths[1], header, [[row.get(name) for name in header] for row in rows])
    return paths


def _row(c: Calibration, p: Point) -> dict[str, Any]:
    row = {name: getattr(p, name) for name in _HEADER.split(",")}
    row["Y_fit"] = float(c.fit(p.lam, p.friction, **p.at))
    row |= zip(("open", "stuck", "sliding"), p.faces, strict=True)
    row |= {f"delta_Y at R = {loop.ratio:g}": loop.peak - loop.trough for loop in p.loops}
    for name, reading in readings_of(p, c.load).items():
        if name != "compliance":
            row[f"{name} reading"] = reading
            if c.signals and c.signals[name].sensitivity:
                row[f"{name} per mm"] = float(c.sensitivity(name, p.lam, p.friction))
    if p.Y_c is not None:
        row |= {"aspect": p.aspect, "Y_c": p.Y_c}
    row |= {f"at {name}" if name in row and name != "aspect" else name: x for name, x in p.at.items()}
    if c.range.over:
        found = outputs_of([p], c.family, c.load)
        for name, fit in list(every_fit(c).items())[1:]:
            row |= {name: float(found[name][0]), f"{name}_fit": float(fit(p.lam, p.friction, **p.at))}
    return row | ({"loading": c.loading} if c.loading else {})
