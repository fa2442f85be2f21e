"""`kcal materials`."""

from argparse import ArgumentParser, Namespace

from kcal.api.materials import MaterialsResult, materials


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="MATERIAL", help="a built-in name or a material file")
    parser.add_argument("--out", metavar="FILE.toml", help="write the material as a file to edit")


def run(args: Namespace) -> MaterialsResult:
    return materials(args.name, out=args.out)
