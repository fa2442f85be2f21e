"""`kcal reduce`: from test records to a growth-rate curve and material constants."""

from argparse import ArgumentParser, Namespace

from kcal.api.reduce import reduce
from kcal.cli.options import add_loading, add_set
from kcal.cli.table_options import add_table_options, given_with_table
from kcal.common.results import Result
from kcal.lab import ready, record_columns
from kcal.lab.rates import METHODS


def add_source_of_K(parser: ArgumentParser) -> None:
    """Add the options that choose K, and the strength that limits it."""
    parser.add_argument("--specimen", help="a built-in specimen or a design file")
    add_set(parser)
    parser.add_argument(
        "--using",
        choices=("fe", "formula"),
        help="K by finite elements or by the published formula (default: the formula in opening, else fe)",
    )
    parser.add_argument("--calibration", metavar="FILE", help="take K from this calibration instead")
    add_loading(parser)
    parser.add_argument("--friction", metavar="F", help="the friction coefficient of the crack faces")
    parser.add_argument(
        "--strength", metavar="STRESS", help="σ_0.2, or τ_0.3 in shear, for the rules of validity"
    )
    parser.add_argument(
        "--material", metavar="NAME", help="take the strength and the friction from this material"
    )


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "records",
        nargs="+",
        metavar="FILE",
        help="cycles or blocks, and a size, voltage, strain or compliance; or ready points of K and rate",
    )
    add_source_of_K(parser)
    add = parser.add_argument
    add("--model", metavar="NAME", help="3d, plane-stress or plane-strain, for K and for the compliance")
    add("--load", metavar="Q", help="the cycle's maximum, unless the records have a column of it")
    add("--ratio", metavar="R", help="minimum over maximum load, unless the records have a column of it")
    add("--spectrum", metavar="FILE", help="the block that the test repeated, with --load as its scale")
    add(
        "--block-cycles",
        metavar="N",
        help="the cycles in a block of like cycles, if the records count blocks",
    )
    add("--signal", metavar="NAME", help="the specimen's signal that was read, if the column does not tell")
    add("--reference", metavar="SIZE", help="the size at the first row of a signal; a list for several")
    add("--reference-reading", metavar="Q", help="the reading at --reference, if it is not the first row's")
    add("--final-size", metavar="SIZE", help="the last size on the fracture surface, to correct a signal by")
    add("--residual", metavar="FILE", help="x, and the residual stress across the crack's line")
    add("--mode", choices=("I", "II", "III"), help="the mode of ready points (default: I)")
    add("--method", choices=METHODS, default="secant", help="how rates are found (default: secant)")
    add("--step", metavar="LENGTH", help="first average the readings over this much growth (0: never)")
    add("--window", metavar="LOW:HIGH", help="the straight part, by K (20:45) or by rate (1e-8:5e-7)")
    add("--law", metavar="NAME", help="the law to fit: any of kcal life (default: Paris)")
    add("--constant", action="append", default=[], metavar="NAME=VALUE", help="hold a constant (repeatable)")
    add("--nominal-stress", metavar="STRESS", help="the stress at --load, for a tip-opening law")
    add("--out", metavar="DIR", help="write the points, the material file, a summary and the diagram here")
    add_table_options(parser, ", ".join(dict.fromkeys(record_columns.ROLES + ready.ROLES)))


def run(args: Namespace) -> Result:
    return reduce(**given_with_table(args))
