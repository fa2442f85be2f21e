"""The points of a growth-rate curve, kept as arrays so that a million of them cost little."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from kcal.common.numerics import Array


@dataclass(frozen=True, eq=False)
class Points:
    """Read-only arrays with one entry a point: `points.rate` is all rates, `points[0].rate` the first.

    Units: mm, the load's bare unit, MPa√m and m/cycle. K is NaN outside the calibration's range. `flags`
    names the rules that a point breaks; `fitted` marks the valid points of the straight middle part.
    """

    specimen: Any
    cycles: Any
    size: Any
    load: Any
    ratio: Any
    delta_K: Any
    K_max: Any
    rate: Any
    valid: Any
    fitted: Any
    flags: Any
    K_max_without_friction: Any = None
    ctod: Any = None
    """The tip opening δ in mm, if the fitted law has one."""
    K_residual: Any = None
    """K of a residual stress. `K_max`, `delta_K` and `ratio` include it."""

    def __post_init__(self) -> None:
        for column in self.columns().values():
            if isinstance(column, np.ndarray):
                column.flags.writeable = False

    def columns(self) -> dict[str, Any]:
        """The arrays by name, as `pandas.DataFrame` takes them."""
        return {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) is not None}

    def __len__(self) -> int:
        return len(self.rate)

    def __getitem__(self, index: int | slice | Array) -> "Points":
        return Points(**{name: column[index] for name, column in self.columns().items()})

    def __iter__(self) -> Iterator["Points"]:
        return (Points(**dict(zip(self.columns(), row, strict=True))) for row in as_rows(self))


def as_rows(points: Points) -> Iterator[tuple[Any, ...]]:
    """Each point in Python's own types, with None for a K that is unknown."""
    return zip(*map(_listed, points.columns().values()), strict=True)


def _listed(column: Array) -> Sequence[Any]:
    if column.dtype.kind == "f" and not np.isfinite(column).all():
        column = np.where(np.isfinite(column), column.astype(object), np.array(None))
    return column.tolist()


def flag_texts(broken: dict[str, Array]) -> Array:
    """For each point, the names of the rules that it breaks, joined by commas."""
    code = np.sum([mask.astype(np.intp) << bit for bit, mask in enumerate(broken.values())], axis=0)
    texts = [", ".join(n for bit, n in enumerate(broken) if k >> bit & 1) for k in range(1 << len(broken))]
    return np.array(texts, dtype=object)[code]
