"""`kcal calibrate`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kcal.api.calibrate import calibrate
from kcal.cli.options import add_method, add_model, add_pool, add_specimen, given
from kcal.common.results import Result


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    add_specimen(parser)
    parser.add_argument("--lam", metavar="LIST", help="crack lengths λ: 0.4,0.5,0.7 or 0.4:0.9:0.1")
    parser.add_argument(
        "--over", action="append", metavar="NAME=LIST", help="make a dimension a variable (repeatable)"
    )
    parser.add_argument(
        "--aspect", metavar="LIST", help="the same for a/c of a curved front; one value fixes it"
    )
    parser.add_argument(
        "--loading", metavar="NAMES", help="one or several, as tension,bending (default: the first)"
    )
    parser.add_argument("--friction", metavar="LIST", help="friction coefficients of the faces")
    parser.add_argument(
        "--ratio", metavar="LIST", help="load ratios R, for the effective range of rubbing faces"
    )
    parser.add_argument(
        "--yield-stress", metavar="Q", help="also follow the strip-yield zone, for the δ of the ctod law"
    )
    add_model(parser)
    add_method(parser)
    parser.add_argument("--out", metavar="DIR", help="folder for the results (default: SPECIMEN-calibration)")
    parser.add_argument(
        "--no-report", dest="report", action="store_false", help="write only calibration.json and points.csv"
    )
    add_pool(parser)


def run(args: Namespace) -> Result:
    """Calibrate."""
    return calibrate(**{"out": f"{Path(args.specimen).stem}-calibration", **given(args)}, progress=True)
