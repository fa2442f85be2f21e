"""`kcal solve`."""

from argparse import ArgumentParser, Namespace

from kcal.api.solve import solve
from kcal.cli.options import add_loading, add_method, add_model, add_point, add_specimen
from kcal.cli.table_options import add_table_options, given_with_table
from kcal.common.results import Result


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    add_specimen(parser)
    add_loading(parser)
    add_point(parser)
    add_model(parser)
    add_method(parser)
    parser.add_argument("--ratio", metavar="R", help="also follow a full cycle at this load ratio")
    parser.add_argument("--plot", metavar="FILE", help="draw the cycle's loop, or else K along the front")
    parser.add_argument(
        "--residual", metavar="FILE", help="x, and the residual stress across the crack's line"
    )
    parser.add_argument(
        "--yield-stress", metavar="Q", help="for a strip-yield zone's ctod and zone; in shear, that in shear"
    )
    add_table_options(parser, "x, stress")


def run(args: Namespace) -> Result:
    """Solve."""
    return solve(**given_with_table(args))
