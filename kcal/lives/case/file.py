"""A case: the arguments of `kcal.life` as the user wrote them, and the TOML file that holds them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Annotated, Any

from kcal.common.errors import InputError
from kcal.common.files import PathLike
from kcal.common.given import give
from kcal.common.schema import read_file, written_as
from kcal.material.steels import MATERIALS
from kcal.tables import TableOptions

FORMAT = 1

_Name = Annotated[Any, written_as(str)]  # in Python also a path, a function or the thing itself


@dataclass(frozen=True, kw_only=True)
class LifeCase:
    """`kcal.life` describes each field. Nothing here is converted or checked yet."""

    title: str = ""
    calibration: _Name = None
    geometry: _Name = None
    y_table: _Name = None
    mode: str | None = None
    friction: Any = None
    loading: str | None = None
    dimensions: Mapping[str, Any] = field(default_factory=dict)
    k_error: Any = None
    residual: _Name = None
    material: _Name = None
    law: _Name = None
    rates: _Name = None
    retardation: str | None = None
    constants: Mapping[str, Any] = field(default_factory=dict)
    load: Any = None
    ratio: Any = None
    spectrum: Annotated[Any, written_as(tuple[Any, ...] | str)] = None
    scale: Any = None
    plus: Mapping[str, Any] = field(default_factory=dict)
    load_iii: Any = None
    nominal_stress: Any = None
    temperature: Any = None
    phase: str | None = None
    thermal_cycle: _Name = None
    from_size: Any = field(default=None, metadata={"key": "from"})
    to_size: Any = field(default=None, metadata={"key": "to"})
    cycles: Any = None
    required_life: Any = None
    every_cycle: bool = False
    scatter: Mapping[str, Any] = field(default_factory=dict)
    samples: Any = None
    seed: Any = None
    measured: _Name = None
    fit: Any = None
    table: TableOptions = field(default_factory=TableOptions)

    def files(self) -> list[Path]:
        """The files that the case reads."""
        named = (getattr(self, name) for name in _FILES)
        return [Path(value) for value in named if isinstance(value, str | Path)]


_FILES = (
    "calibration",
    "y_table",
    "residual",
    "rates",
    "spectrum",
    "thermal_cycle",
    "measured",
    "material",
    "scale",
)
_TABLES = ("dimensions", "constants", "scatter", "plus")
# A choice made on the command line replaces the file's answer to the same question.
_ALTERNATIVES = (
    ("calibration", "geometry", "y_table"),
    ("ratio", "spectrum"),
    ("temperature", "thermal_cycle"),
    ("from_size", "required_life"),
)


def _read(path: PathLike) -> LifeCase:
    case, folder = read_file(LifeCase, path, FORMAT), Path(path).parent
    keys = [f.metadata.get("key", f.name) for f in fields(LifeCase)]
    for table in ("constants", "dimensions", "plus"):
        if stray := [name for name in getattr(case, table) if name in keys]:
            raise InputError(f"'{path}': {stray[0]} stands under [{table}]; move it above the first table")
    names = {key: name for key in _FILES if isinstance(name := getattr(case, key), str)}
    paths: dict[str, Any] = {
        key: folder / name for key, name in names.items() if _is_file_name(key, name, folder)
    }
    return replace(case, **paths)


def _is_file_name(key: str, name: str, folder: Path) -> bool:
    if key == "material":
        return name not in MATERIALS and (name.endswith(".toml") or (folder / name).is_file())
    return key != "scale" or names_a_file(name)


def names_a_file(scale: str) -> bool:
    """Whether a `scale` given as text is a file's name, and not 'compliance' or a list of numbers."""
    return Path(scale).suffix[1:2].isalpha() and "," not in scale


def case_of(path: PathLike | None, given: Mapping[str, Any]) -> LifeCase:
    """The case in the file at `path`, if any, with the `given` values that are not None in place of its own.

    A file's name inside a case is taken from the case's own folder.
    """
    case = LifeCase() if path is None else _read(path)
    changes = {key: value for key, value in given.items() if value is not None}
    for group in _ALTERNATIVES:
        if changes.keys() & group:
            changes = dict.fromkeys(group) | changes
    changes |= {key: {**getattr(case, key), **changes.get(key, {})} for key in _TABLES}
    case = replace(case, **changes)
    give(vars(case))
    return case
