"""Every kind of load by its key in a [[load]]. A kind is a module here with `KINDS`, named in `_MODULES`."""

from importlib import import_module

from kcal.specimen.loads.definition import LoadKind

_MODULES = ("force", "pin", "traction", "moment")

_KINDS = [kind for name in _MODULES for kind in import_module(f"{__name__}.{name}").KINDS]

LOAD_KINDS: dict[str, LoadKind] = {kind.key: kind for kind in _KINDS}
assert len(LOAD_KINDS) == len(_KINDS), "two kinds of load have one key"
