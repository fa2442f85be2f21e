"""Options that several commands share."""

from argparse import ArgumentParser
from collections.abc import Iterable

from kcal.common.errors import InputError


def add_set(parser: ArgumentParser) -> None:
    """Add `--set NAME=VALUE`; read it with `assignments(args.set, "--set")`."""
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="change a dimension (repeatable)"
    )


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
