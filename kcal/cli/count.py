"""`kcal count`."""

from argparse import ArgumentParser, Namespace

from kcal.api.count import CountResult, count
from kcal.cli.table_options import add_table_options, table_options


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a signal: one column of loads, or a table with one")
    parser.add_argument("--repeat", action="store_true", help="count a repeating block, with no half cycles")
    parser.add_argument("--out", metavar="FILE.csv", help="write the cycles as a block table")
    add_table_options(parser, "load")


def run(args: Namespace) -> CountResult:
    return count(args.file, repeat=args.repeat, table=table_options(args), out=args.out)
