"""`kcal life`."""

from argparse import ArgumentParser, Namespace, _ArgumentGroup

from kcal.api.life import life
from kcal.cli.table_options import add_table_options, given_with_table
from kcal.common.results import Result
from kcal.lives.readers import ROLES
from kcal.material.laws import LAWS
from kcal.specimen.catalogue import with_formula

# By group: the flag, what it takes, and its help.
_OPTIONS = {
    "the source of K": (
        ("--calibration", "FILE", "a calibration.json from kcal calibrate"),
        ("--geometry", "NAME", f"a specimen by its formula: {', '.join(with_formula())}"),
        ("--y-table", "FILE", "a table of size and Y, for K = Y σ √(πa)"),
        (
            "--set",
            "NAME=VALUE",
            "a dimension, a calibration's variable or a front's first aspect (repeatable)",
        ),
        ("--loading", "NAME", "the calibration's loading that --load is of; by default its first"),
        ("--mode", "MODE", "I, II, III or II+III"),
        ("--friction", "F", "of the crack faces; the material's by default"),
        ("--k-error", "REL", "the relative error of K for the band; the source's own by default"),
        ("--residual", "FILE", "x, and the residual stress across the line of a calibrated crack"),
    ),
    "the law": (
        ("--material", "NAME", "a built-in material (see kcal materials) or a material file"),
        ("--law", "NAME", ", ".join(LAWS)),
        ("--constant", "NAME=VALUE", "a constant of the law or of the retardation (repeatable)"),
        ("--rates", "FILE", "a table of rates against ΔK, at one or several R"),
        ("--retardation", "NAME", "wheeler or willenborg"),
    ),
    "the loading": (
        ("--load", "Q", "the cycle's maximum, or the scale of the spectrum"),
        ("--ratio", "R", "minimum over maximum load"),
        ("--spectrum", "FILE", "a signal or a block table, which repeats"),
        ("--scale", "HOW", "a factor on the load as the crack grows: compliance, c0,c1,c2 or a file"),
        ("--plus", "NAME=VALUE", "another of the named loadings, and its load at --load (repeatable)"),
        ("--load-iii", "Q", "the mode III stress of mode II+III"),
        ("--nominal-stress", "S", "the stress at --load, for a ctod law where the load is not one"),
        ("--temperature", "T[,T]", "constant, or the two ends of a thermal cycle"),
        ("--phase", "in|out", "whether the peak load comes hot or cold"),
        ("--thermal-cycle", "FILE", "a sampled cycle of load and temperature"),
    ),
    "the question": (
        ("--from", "SIZE", "the first size; a list, here or in --load, gives a life for each"),
        ("--to", "SIZE", "stop at this size"),
        ("--cycles", "N", "stop after N cycles, or after 200blocks"),
        ("--required-life", "N", "find the largest first size that lasts N cycles"),
        (
            "--scatter",
            "NAME=VALUE",
            "vary a constant or 'from': normal:SD, lognormal:SIGMA, uniform:LOW:HIGH",
        ),
        ("--samples", "N", "of the Monte Carlo (1000)"),
        ("--seed", "N", "of the Monte Carlo (0)"),
        ("--measured", "FILE", "a measured a(N) under this loading, to refit the law to"),
        ("--fit", "NAMES", "the constants to refit, as in V0,n"),
        ("--out", "PATH", "a folder for JSON, CSV and plot; or one .json, .csv, .png, .svg or .pdf file"),
    ),
}
_ARGUMENTS = {"--from": "from_size", "--to": "to_size"}


def add_group(parser: ArgumentParser, title: str) -> _ArgumentGroup:
    """Add one group of a life's options."""
    group = parser.add_argument_group(title)
    for flag, takes, about in _OPTIONS[title]:
        action = "append" if takes == "NAME=VALUE" else "store"
        group.add_argument(flag, dest=_ARGUMENTS.get(flag), action=action, metavar=takes, help=about)
    return group


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "kcal life [CASE.toml] [options]"
    parser.add_argument("case", nargs="?", metavar="CASE.toml", help="a case file; options override it")
    for title in _OPTIONS:
        group = add_group(parser, title)
    group.add_argument("--every-cycle", action="store_true", default=None, help="sum each cycle singly")
    add_table_options(parser, ", ".join(ROLES))


def run(args: Namespace) -> Result:
    return life(**given_with_table(args))
