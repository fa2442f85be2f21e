"""Turning the tables of a TOML or JSON file into frozen dataclasses, with errors in the file's own terms.

A field's type says what the file may hold. `Any` takes anything, and `Annotated[T, read]` leaves the value to
`read(value, key)`. A field whose key is no Python name gives it as `metadata={"key": ...}`.
"""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, TooNew, require_known, unknown
from kcal.common.files import PathLike
from kcal.common.results import FrozenMap
from kcal.common.text import read_toml

T = TypeVar("T")

_CALLED = {str: "text in quotes", float: "a number", int: "a whole number", bool: "true or false"}
_hints = functools.cache(functools.partial(get_type_hints, include_extras=True))


def require_format(tables: Mapping[str, Any], newest: int) -> None:
    """Refuse a file whose `format` is later than `newest`, the last that this release reads."""
    version = tables.get("format", 1)
    if isinstance(version, bool) or not isinstance(version, int) or version < 1:
        raise InputError(f"format is {version!r}; write format = {newest}")
    if version > newest:
        raise TooNew(f"its format is {version}, and this kcal reads up to {newest}; upgrade kcal")


def read_file(kind: type[T], path: PathLike, newest: int, **defaults: Any) -> T:
    """The dataclass `kind` from a TOML file of a format up to `newest`. An error names the file."""
    tables = defaults | read_toml(path)
    try:
        require_format(tables, newest)
        return build(kind, {key: value for key, value in tables.items() if key != "format"})
    except InputError as error:
        raise InputError(f"'{path}': {error}") from None


def written_as(kind: Any) -> Callable[[Any, str], Any]:
    """The reader of a field that may hold more in Python than the `kind` that a file may give it."""
    return functools.partial(_convert, kind)


def build(kind: type[T], table: object, where: str = "") -> T:
    """The dataclass `kind` from `table`, whose keys and types must match its fields."""
    if not isinstance(table, Mapping):
        raise InputError(f"{where or 'the file'} must be a table of keys and values")
    fields = {f.metadata.get("key", f.name): f for f in dataclasses.fields(kind)}  # type: ignore[arg-type]
    if "warnings" in fields and "cautions" in table:  # the same warnings, with their codes
        table = {"warnings" if key == "cautions" else key: table[key] for key in table if key != "warnings"}
    require_known(f"key of {where}" if where else "key", table, fields)
    prefix = f"{where}." if where else ""
    for name, f in fields.items():
        if name not in table and f.default is f.default_factory is dataclasses.MISSING:
            raise InputError(f"{prefix}{name} is missing; add it")
    hints = _hints(kind)  # type: ignore[arg-type]
    names = {key: fields[key].name for key in table}
    return kind(**{name: _convert(hints[name], table[key], prefix + key) for key, name in names.items()})


def _convert(kind: Any, value: Any, where: str) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if kind is Any:
        return value
    if origin is Annotated:
        return parts[1](value, where)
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
    if kind is Caution:
        return _caution(value, where)
    if dataclasses.is_dataclass(kind):
        return build(kind, value, where)  # type: ignore[arg-type]
    if kind is float and type(value) in (int, float) and math.isfinite(value):
        return float(value)
    if kind is not float and type(value) is kind:
        return value
    raise InputError(f"{where} is {value!r}; it must be {_CALLED[kind]}")


def _caution(value: Any, where: str) -> Caution:
    """From its code, message and values; or from the text alone that earlier releases stored."""
    if not isinstance(value, Mapping):
        return Caution("stored", _convert(str, value, where))
    code, message = (_convert(str, value.get(key), f"{where}.{key}") for key in ("code", "message"))
    values = {key: x for key, x in value.items() if key not in ("code", "message") and type(x) is float}
    return Caution(code, message, **values)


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
