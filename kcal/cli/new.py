"""`kcal new`."""

from argparse import ArgumentParser, Namespace

from kcal.api.new import new
from kcal.cli.options import given
from kcal.common.results import Result


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument("name", help="NAME.toml and NAME.geo are written; neither may exist")
    parser.add_argument("--like", metavar="SPECIMEN", help="copy this built-in specimen, not the starter")


def run(args: Namespace) -> Result:
    """Write the files."""
    return new(**given(args))
