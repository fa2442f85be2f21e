"""`kcal compare`: steels in shear against opening, ranked by their cyclic toughness."""

from argparse import ArgumentParser, Namespace

from kcal.api.laboratory import compare
from kcal.common.results import Result


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "steels",
        nargs="+",
        metavar="STEEL",
        help="a material, or the folder of a reduction; or two as SHEAR,OPENING",
    )
    parser.add_argument(
        "--out", metavar="FILE", help="draw them on one growth-rate curve (.png, .svg or .pdf)"
    )


def run(args: Namespace) -> Result:
    return compare(*args.steels, out=args.out)
