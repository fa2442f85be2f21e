"""`kcal wheel`: the Hertz pressure of a wheel-on-rail test."""

from argparse import ArgumentParser, Namespace

from kcal.api.laboratory import wheel
from kcal.common.results import Result


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--load", required=True, metavar="P", help="the force on the wheel")
    parser.add_argument("--width", required=True, metavar="LENGTH", help="the length of the line of contact")
    parser.add_argument("--radius", required=True, metavar="LENGTH", help="the wheel's radius")
    parser.add_argument("--E", default="210GPa", help="Young's modulus of wheel and rail (default: 210GPa)")
    parser.add_argument("--nu", default="0.3", help="Poisson's ratio (default: 0.3)")


def run(args: Namespace) -> Result:
    return wheel(load=args.load, width=args.width, radius=args.radius, E=args.E, nu=args.nu)
