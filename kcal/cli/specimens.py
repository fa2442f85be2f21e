"""`kcal specimens`."""

from argparse import ArgumentParser, Namespace

from kcal.api.specimens import specimens
from kcal.cli.options import add_set, given
from kcal.common.results import Result


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument("specimen", nargs="?", help="a built-in name or a design file; omit it for the list")
    add_set(parser)


def run(args: Namespace) -> Result:
    """List or describe."""
    return specimens(**given(args))
