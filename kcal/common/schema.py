"""Turning the tables of a TOML or JSON file into frozen dataclasses, with errors in the file's own terms."""

import dataclasses
import functools
import math
from collections.abc import Mapping
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from kcal.common.errors import InputError, require_known, unknown
from kcal.common.results import FrozenMap

T = TypeVar("T")

_CALLED = {str: "text in quotes", float: "a number", int: "a whole number", bool: "true or false"}
_hints = functools.cache(get_type_hints)


def require_format(tables: Mapping[str, Any], newest: int) -> None:
    """Refuse a file whose `format` is later than `newest`, the last that this release reads."""
    version = tables.get("format", 1)
    if isinstance(version, bool) or not isinstance(version, int) or version < 1:
        raise InputError(f"format is {version!r}; write format = {newest}")
    if version > newest:
        raise InputError(f"its format is {version}, and this kcal reads up to {newest}; upgrade kcal")


def build(kind: type[T], table: object, where: str = "") -> T:
    """The dataclass `kind` from `table`, whose keys and types must match its fields."""
    if not isinstance(table, Mapping):
        raise InputError(f"{where or 'the file'} must be a table of keys and values")
    fields = {f.name: f for f in dataclasses.fields(kind)}  # type: ignore[arg-type]
    require_known(f"key of {where}" if where else "key", table, fields)
    prefix = f"{where}." if where else ""
    for name, f in fields.items():
        if name not in table and f.default is f.default_factory is dataclasses.MISSING:
            raise InputError(f"{prefix}{name} is missing; add it")
    hints = _hints(kind)  # type: ignore[arg-type]
    return kind(**{name: _convert(hints[name], value, prefix + name) for name, value in table.items()})


def _convert(kind: Any, value: Any, where: str) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return _convert_either(parts, value, where)
    if origin is Literal:
        if value not in parts:
            raise unknown(f"value of {where}", value, map(str, parts))
        return value
    if origin is tuple:
        any_length = parts[-1] is Ellipsis
        if not isinstance(value, list | tuple) or not (any_length or len(value) == len(parts)):
            raise InputError(f"{where} must be a list{'' if any_length else f' of {len(parts)}'} in [ ]")
        kinds = parts[:1] * len(value) if any_length else parts
        return tuple(_convert(kinds[i], item, f"{where}[{i + 1}]") for i, item in enumerate(value))
    if origin is Mapping:
        if not isinstance(value, Mapping):
            raise InputError(f"{where} must be a table of keys and values")
        return FrozenMap({k: _convert(parts[1], v, f"{where}.{k}") for k, v in value.items()})
    if dataclasses.is_dataclass(kind):
        return build(kind, value, where)  # type: ignore[arg-type]
    if kind is float and type(value) in (int, float) and math.isfinite(value):
        return float(value)
    if kind is not float and type(value) is kind:
        return value
    raise InputError(f"{where} is {value!r}; it must be {_CALLED[kind]}")


def _convert_either(kinds: tuple[Any, ...], value: Any, where: str) -> Any:
    """The first of `kinds` that fits, or the error of the last."""
    if value is None and NoneType in kinds:
        return None
    *others, last = (kind for kind in kinds if kind is not NoneType)
    for kind in others:
        try:
            return _convert(kind, value, where)
        except InputError:
            continue
    return _convert(last, value, where)
