"""Options that several commands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any

from kcal.common.errors import InputError

_REPEATED = {
    "set": "dimensions",
    "constant": "constants",
    "scatter": "scatter",
    "plus": "plus",
    "over": "over",
}  # flags of NAME=VALUE


def add_set(parser: ArgumentParser) -> None:
    """Add `--set NAME=VALUE`; read it with `assignments(args.set, "--set")`."""
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="change a dimension (repeatable)"
    )


def add_specimen(parser: ArgumentParser) -> None:
    """Add the specimen and its dimensions."""
    parser.add_argument("specimen", help="a built-in name (see 'kcal specimens') or a design file")
    add_set(parser)


def add_loading(parser: ArgumentParser) -> None:
    """Add the choice among a specimen's loadings."""
    parser.add_argument(
        "--loading", metavar="NAME", help="one of the specimen's loadings (default: its first)"
    )


def add_point(parser: ArgumentParser, *, required: bool = True) -> None:
    """Add one crack length and one friction value."""
    parser.add_argument("--lam", required=required, metavar="X", help="relative crack length λ")
    parser.add_argument("--friction", metavar="F", help="friction coefficient of the faces (default 0)")


def add_model(parser: ArgumentParser, *, tol: bool = True) -> None:
    """Add the options of `choose_settings`."""
    parser.add_argument("--load", metavar="Q", help="force, torque or stress, as the specimen takes")
    parser.add_argument("--model", metavar="NAME", help="3d, plane-stress or plane-strain")
    parser.add_argument(
        "--density", metavar="D", help="fix the mesh density: 1 is usual, 2 halves every element"
    )
    if tol:
        parser.add_argument("--tol", metavar="REL", help="refine until the relative error of Y is below this")
    parser.add_argument(
        "--gap", metavar="SIZE", help="wear gap between the faces; Y then depends on the load"
    )
    parser.add_argument("--face-compliance", metavar="C", help="closure of the faces per pressure, mm/MPa")


def add_method(parser: ArgumentParser) -> None:
    """Add the choice of solver, and of the method for K."""
    parser.add_argument("--solver", metavar="NAME", help="fast (default), or skfem for scikit-fem's own")
    parser.add_argument("--k-from", metavar="METHOD", help="energy (default) or displacement")


def add_pool(parser: ArgumentParser) -> None:
    """Where many solves are done."""
    parser.add_argument("--jobs", metavar="N", help="worker processes (default: one a core)")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="solve on this Dask cluster, such as tcp://127.0.0.1:8786"
    )


def given(args: Namespace) -> dict[str, Any]:
    """The options that the user gave, as keyword arguments of the public function."""
    options = {name: value for name, value in vars(args).items() if value is not None and name != "json"}
    for flag, argument in _REPEATED.items():
        if flag in options:
            options[argument] = assignments(options.pop(flag), f"--{flag}")
    return options


def assignments(pairs: Iterable[str], option: str) -> dict[str, str]:
    """The values of a repeatable `NAME=VALUE` option, by name."""
    values: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise InputError(f"{option} '{pair}' is incomplete; write NAME=VALUE")
        if name in values:
            raise InputError(f"{option} gives {name} twice; keep one")
        values[name] = value
    return values
