"""`calibration.json` and `points.csv`."""

import json
from pathlib import Path

import numpy as np

from kcal.calibration.model import FORMAT, Calibration
from kcal.common.errors import InputError
from kcal.common.files import PathLike, write_csv, write_json
from kcal.common.schema import build, require_format
from kcal.common.text import read_text

FILE_NAME = "calibration.json"
_COLUMNS = (
    "lam",
    "friction",
    "Y",
    "Y_error",
    "Y_displacement",
    "Y_middle",
    "size",
    "K",
    "K_I",
    "K_II",
    "K_III",
    "T",
    "compliance",
    "dofs",
)


def load_calibration(path: PathLike) -> Calibration:
    """The calibration in a `calibration.json`, or in the folder that holds one."""
    path = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    text = read_text(path)
    try:
        tables = json.loads(text)
        if not isinstance(tables, dict) or "points" not in tables:
            raise InputError("it has no points")
        require_format(tables, FORMAT)
        calibration = build(Calibration, tables)
        _require_consistent(calibration)
    except ValueError as error:  # JSON's errors and kcal's own
        remedy = "" if "upgrade" in str(error) else "; give a file that 'kcal calibrate' wrote"
        raise InputError(
            f"'{path}' is not a usable calibration: {str(error).split(';')[0] if remedy else error}{remedy}"
        ) from None
    return calibration


def _require_consistent(calibration: Calibration) -> None:
    """An edited range, formula or dimension would otherwise give plausible wrong numbers."""
    points = calibration.points
    lam, f, Y = (np.array([getattr(p, name) for p in points]) for name in ("lam", "friction", "Y"))
    if not points or (calibration.lam_range, calibration.friction_range) != (
        (min(lam), max(lam)),
        (min(f), max(f)),
    ):
        raise InputError("its range is not that of its points")
    if (
        np.abs(calibration.fit(lam, f) - Y).max()
        > (1.01 * calibration.fit.max_error + 1e-9) * (Y.max() or 1.0) * 2
    ):
        raise InputError("its formula does not pass through its points")
    sizes, K = np.array([(p.size, p.K) for p in points]).T
    if not np.allclose(
        [lam * calibration.length, Y * calibration.design.K_per_Y(lam, calibration.load)], [sizes, K]
    ):
        raise InputError("its dimensions are not those of its points")


def save_calibration(calibration: Calibration, folder: Path) -> list[Path]:
    """Write both files into `folder`."""
    paths = [folder / FILE_NAME, folder / "points.csv"]
    write_json(paths[0], calibration.to_dict())
    rows = (
        [*(getattr(p, name) for name in _COLUMNS), float(calibration.Y(p.lam, p.friction)), *p.faces]
        for p in calibration.points
    )
    write_csv(paths[1], [*_COLUMNS, "Y_fit", "open", "stuck", "sliding"], rows)
    return paths
