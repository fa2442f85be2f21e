"""`kcal grow`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kcal.api.grow import grow
from kcal.cli.life import add_group
from kcal.cli.options import add_loading, add_specimen
from kcal.cli.table_options import add_table_options, given_with_table
from kcal.common.results import Result
from kcal.lives.readers import ROLES


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the options."""
    add_specimen(parser)
    add_loading(parser)
    add = parser.add_argument
    add("--from", dest="from_size", required=True, metavar="SIZE", help="the first size of the crack")
    add("--to", dest="to_size", metavar="SIZE", help="the last, along the path (default: until it stops)")
    add("--step", metavar="SIZE", help="the longest step; it shortens in bends and before an edge")
    add(
        "--criterion",
        metavar="NAME",
        help="the stress that drives it: hoop or shear (default: hoop; in 3D, by its mode)",
    )
    add("--friction", metavar="F", help="of the crack faces (default: the material's in shear, or else 0)")
    add("--residual", metavar="FILE", help="x, and the residual stress across the crack's path")
    add("--model", metavar="NAME", help="plane-stress or plane-strain for a path, 3d for a free front")
    add("--density", metavar="D", help="mesh density; 2 halves every element")
    add("--out", metavar="DIR", help="folder for the results (default: SPECIMEN-grown)")
    add("--no-calibration", dest="calibration", action="store_false", help="do not calibrate along the path")
    add("--jobs", metavar="N", help="worker processes of the calibration (default: one a core)")
    add_group(parser, "the law")
    add_group(parser, "the loading")
    add_table_options(parser, ", ".join(ROLES))


def run(args: Namespace) -> Result:
    """Grow."""
    return grow(**{"out": f"{Path(args.specimen).stem}-grown", **given_with_table(args)}, progress=True)
