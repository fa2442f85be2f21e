"""`kcal export`."""

from argparse import ArgumentParser, Namespace

from kcal.api.export import FORMATS, export
from kcal.cli.options import add_loading, add_set, given
from kcal.common.results import Result


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    suffixes = "; ".join(f"{name} ({', '.join(own)})" for name, own in FORMATS.items())
    parser.add_argument("calibration", help="a calibration.json, or the folder that holds one")
    parser.add_argument("--format", metavar="NAME", help=f"by default from the suffix of --out: {suffixes}")
    parser.add_argument("--out", metavar="FILE", help="where to write it; without this it is printed")
    parser.add_argument("--friction", metavar="F", help="keep only this friction coefficient")
    add_loading(parser)
    add_set(parser)


def run(args: Namespace) -> Result:
    """Export."""
    return export(**given(args))
