"""Warnings: as data with a stable code, gathered over many cases, and raised for callers in Python."""

import functools
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ParamSpec, TypeVar

from kcal.common.errors import KcalWarning

P = ParamSpec("P")
T = TypeVar("T")


class Caution(str):
    """A warning, which reads as its message. Programs act on its stable `code`, and its `values`.

    Of the values, `error` ranks warnings of one kind, and `lam` shows that the message names its own place.
    """

    code: str
    values: Mapping[str, float]

    def __new__(cls, code: str, message: str, **values: float) -> "Caution":
        caution = super().__new__(cls, message)
        caution.code, caution.values = code, values
        return caution

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.code, str(self)

    def worded(self, message: str) -> "Caution":
        """The same in other words."""
        return Caution(self.code, message, **self.values)

    def to_dict(self) -> dict[str, Any]:
        """As `--json` prints it."""
        return {"code": self.code, "message": str(self), **self.values}


def gathered(cases: Iterable[tuple[str, Iterable[Caution]]]) -> list[Caution]:
    """One warning of each kind, from cases that each have a place in words and their own warnings.

    It is that with the largest error, or else the first. It names its place, unless all cases share it.
    """
    cases, kinds = list(cases), dict[tuple[str, int], list[tuple[Caution, str]]]()
    for place, cautions in cases:
        seen = Counter[str]()  # one case may have several of a code, as for two dimensions
        for caution in cautions:
            kinds.setdefault((caution.code, seen[caution.code]), []).append((caution, place))
            seen[caution.code] += 1
    found = []
    for alike in kinds.values():
        worst, place = max(alike, key=lambda own: own[0].values.get("error", 0.0))
        is_shared = len(alike) == len(cases) and all(caution == worst for caution, _ in alike)
        where = "" if "lam" in worst.values else f" ({place})"
        more = f"; likewise at {len(alike) - 1} more" if alike[1:] else ""
        found.append(worst if is_shared else worst.worded(f"{worst}{where}{more}"))
    return found


def warning_caller(function: Callable[P, T]) -> Callable[P, T]:
    """`function`, raising each warning of its result as a `KcalWarning` at the caller's line.

    Only the names in the `kcal` package itself are wrapped. The command line and kcal's own calls use
    the plain functions, so nothing is said twice.
    """

    @functools.wraps(function)
    def public(*args: P.args, **kwargs: P.kwargs) -> T:
        result = function(*args, **kwargs)
        for warning in getattr(result, "warnings", ()):
            warnings.warn(KcalWarning(warning), stacklevel=2)
        return result

    public.__module__ = "kcal"  # where pickle finds it
    return public
