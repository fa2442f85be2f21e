"""K-calibrations of fatigue specimens, fatigue lives and the reduction of test records.

The names in `__all__` are the public interface; the packages beneath may change between releases.
Each name is imported on first use, so that a life never loads Gmsh or VTK.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from kcal.common.errors import InputError, KcalError, SolveError
from kcal.common.version import __version__

if TYPE_CHECKING:
    pass

_HOMES: dict[str, str] = {}

__all__ = [
    "InputError",
    "KcalError",
    "SolveError",
    "__version__",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kcal' has no attribute {name!r}")
    return getattr(import_module(f"kcal.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
