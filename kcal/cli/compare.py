"""`kcal compare`: steels in shear against opening, ranked by their cyclic toughness."""

from argparse import ArgumentParser, Namespace

from kcal.api.laboratory import compare
from kcal.common.results import Result


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "steels", nargs="+", metavar="STEEL", help="a material's name or file, or two as SHEAR,OPENING"
    )


def run(args: Namespace) -> Result:
    return compare(*args.steels)
