"""No option without effect: the account of what the user gave a command, and of what became of it.

`accounted` opens the account, with every argument that differs from its default. Code that may pass over
an option says so with `unused`, and code that acts on one says `used`, which prevails whichever comes
first. Both name options by their flags, as "--phase" or "--unit size", and need not know what was given.
"""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, is_dataclass, replace
from typing import Any, ParamSpec, TypeVar

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.results import Result

P = ParamSpec("P")
R = TypeVar("R", bound=Result)

# The arguments whose flag is not their own name.
_FLAGS = {
    "dimensions": "--set",
    "constants": "--constant",
    "tolerances": "--tolerance",
    "columns": "--column",
    "units": "--unit",
    "edges": "--no-edges",
    "from_size": "--from",
    "to_size": "--to",
}
_BY_NAME = ("--set", "--over", "--constant", "--vary", "--tolerance", "--column", "--unit", "--ignore")
_OF_TABLES = ("--column", "--unit", "--ignore", "--decimal", "--encoding", "--sheet")


@dataclass
class _Account:
    used: set[str]
    given: list[str] = field(default_factory=list)
    reasons: dict[str, tuple[str, bool]] = field(default_factory=dict)
    """By option: why it may have had no effect, and whether the result is then wrong."""

    def idle(self) -> dict[tuple[str, bool], list[str]]:
        """The options that had no effect, by their reason."""
        found: dict[tuple[str, bool], list[str]] = {}
        for option in dict.fromkeys(self.given):
            names = [option, option.split()[0]]  # "--unit" stands for every "--unit ROLE"
            reason = next(filter(None, map(self.reasons.get, names)), None)
            if reason and self.used.isdisjoint(names):
                found.setdefault(reason, []).append(option)
        return found


_open: ContextVar[_Account | None] = ContextVar("account", default=None)


def accounted(command: Callable[P, R]) -> Callable[P, R]:
    """`command`, whose result has a warning for each option that was given and had no effect."""
    signature = inspect.signature(command)

    @functools.wraps(command)
    def with_account(*args: P.args, **kwargs: P.kwargs) -> R:
        outer = _open.get()
        account = _Account(outer.used if outer else set())
        token = _open.set(account)
        try:
            if outer:  # one command calls another, whose arguments are then kcal's own
                return command(*args, **kwargs)
            arguments, defaults = signature.bind(*args, **kwargs).arguments, signature.parameters
            give({name: x for name, x in arguments.items() if not _same(x, defaults[name].default)})
            unused("no table is read here", *_OF_TABLES)
            result = command(*args, **kwargs)
            require_used()
        finally:
            _open.reset(token)
        notes = [_did_nothing(options, reason) for (reason, _), options in account.idle().items()]
        return replace(result, warnings=(*notes, *result.warnings)) if notes else result

    return with_account


def give(arguments: Mapping[str, Any]) -> None:
    """Enter these arguments of a command, such as those from a case file. None is one that was left out."""
    if account := _open.get():
        account.given += _options(arguments)


def used(*options: str) -> None:
    """These options have had their effect."""
    if account := _open.get():
        account.used.update(options)


def unused(reason: str, *options: str, refuse: bool = False) -> None:
    """Unless something uses them, these options do nothing, for a `reason` that ends in its remedy, if any.

    With `refuse` the user probably meant another result than the one without them, so that is an error.
    """
    if account := _open.get():
        settled = {option for option, (_, refused) in account.reasons.items() if refused}
        account.reasons |= {option: (reason, refuse) for option in options if option not in settled}


def require_used() -> None:
    """Raise what `unused` was told to refuse. A command does so before it writes anything."""
    account = _open.get()
    for (reason, refuse), options in account.idle().items() if account else ():
        if refuse:
            raise InputError(f"{' and '.join(options)} would do nothing: {reason}")


def _did_nothing(options: list[str], reason: str) -> Caution:
    listed = f"{', '.join(options[:-1])} and {options[-1]}" if options[1:] else options[0]
    remedy = "" if ";" in reason else f"; leave {'them' if options[1:] else 'it'} out"
    return Caution("option-unused", f"{listed} did nothing: {reason}{remedy}")


def _same(value: Any, default: Any) -> bool:
    return value is default or (isinstance(value, str | int | float) and str(value) == str(default))


def _options(arguments: Mapping[str, Any]) -> Iterator[str]:
    for name, value in arguments.items():
        flag = _FLAGS.get(name, f"--{name.lower().replace('_', '-')}")
        if value is None:
            continue
        if name == "table" and is_dataclass(value):
            yield from _options(vars(value))
        elif flag in _BY_NAME:
            yield from (f"{flag} {key}" for key in value)
        else:
            yield flag
