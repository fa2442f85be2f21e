"""The `kcal` command: choose a subcommand, print its result, and turn failures into exit codes.

A subcommand is a module of this package with `add_arguments(parser)` and `run(args) -> Result`.
Only the chosen one is imported.
"""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from typing import NoReturn

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, KcalError, unknown
from kcal.common.results import Result, as_text
from kcal.common.version import __version__

# The manual groups its pages in the same way.
GROUPS = {
    "Find K": {
        "specimens": "list the specimens, or show one's dimensions and definition of Y",
        "solve": "K, T and compliance at one crack length",
        "calibrate": "compute and fit Y(λ, f); write the calibration and its report",
        "grow": "let the crack find its own path, or its front its own shape",
    },
    "Design a specimen": {
        "new": "write a commented design of your own to start from",
        "check": "pass or fail a specimen; the usable crack lengths; the load for a target K",
        "study": "Y over a range of dimensions, its sensitivities, and the error from tolerances",
    },
    "See and export": {
        "view": "see the stresses, the deformed shape and the contact of the faces",
        "export": "a calibration as Python, a spreadsheet, LaTeX, an easigrow table or a figure",
        "mesh": "write the mesh for Gmsh or ParaView, or a CalculiX deck",
    },
    "Reduce a test": {
        "reduce": "from test records to a growth-rate curve and material constants",
        "friction": "the crack faces' friction coefficient from sliding tests",
        "experiment": "Y from fracture loads, beside the computed calibration",
        "compare": "steels in shear against opening, ranked by cyclic toughness",
        "wheel": "the Hertz pressure of a wheel-on-rail test",
    },
    "Predict a life": {
        "life": "fatigue life on a calibration or a closed form",
        "count": "rainflow cycles of a load signal",
        "materials": "list the built-in growth constants",
    },
    "Judge the results": {
        "verify": "rerun every reference case, beside its exact or published value",
    },
}
COMMANDS = {name: summary for group in GROUPS.values() for name, summary in group.items()}


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, and takes `-5kN` or `-1e3` for a value."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")

    def parse(self, words: Sequence[str]) -> argparse.Namespace:
        """Parse `words`, suggesting the nearest option for an unknown one."""
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)
        options = [option for action in self._actions for option in action.option_strings]
        for word in words:
            if re.match(r"--\w", word) and word.split("=")[0] not in options:
                raise unknown("option", word.split("=")[0], options)
        return self.parse_intermixed_args(words)

    def repeated(self, words: Sequence[str]) -> list[Caution]:
        """A warning for each option that takes one value, and was given several."""
        flags = [word.split("=")[0] for word in words]
        single = (action for action in self._actions if isinstance(action, argparse._StoreAction))
        return [
            Caution(
                "option-repeated",
                f"{flag} is given {flags.count(flag)} times, and only the last counts; give it once",
            )
            for action in single
            for flag in action.option_strings
            if flags.count(flag) > 1
        ]


def _overview() -> str:
    groups = "\n\n".join(
        "\n".join([f"{title}:", *(f"  {name:<12}{summary}" for name, summary in commands.items())])
        for title, commands in GROUPS.items()
    )
    return (
        "usage: kcal COMMAND [options]\n\n"
        "The stress intensity factor K of a cracked specimen, as Y against the relative crack length λ and\n"
        "the friction f of the crack's faces; and from it, growth constants and fatigue lives.\n\n"
        f"{groups}\n\n"
        "A bare number is in mm, N, N·m, MPa, MPa√m, m/cycle, degrees or °C; any quantity may carry\n"
        "a unit (9.81kN, 2in). 'kcal COMMAND --help' lists a command's options; --json prints JSON."
    )


def _run(words: Sequence[str]) -> int:
    if not words or words[0] in ("-h", "--help", "help"):
        print(_overview())
        return 0
    name = words[0]
    if name == "--version":
        print(f"kcal {__version__}")
        return 0
    if name not in COMMANDS:
        raise unknown("command", name, COMMANDS)
    command = import_module(f"kcal.cli.{name}")
    parser = Parser(prog=f"kcal {name}", description=COMMANDS[name], allow_abbrev=False)
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object, in the bare units")
    args = parser.parse(words[1:])
    result = command.run(args)
    if repeated := parser.repeated(words[1:]):
        result = replace(result, warnings=(*repeated, *result.warnings))
    try:
        _print(result, args.json)
    finally:  # a reader that takes only the first line needs the warnings most
        for warning in result.warnings:
            print(f"warning: {warning}", file=sys.stderr)
    return 0 if result.ok else 1


def _print(result: Result, as_json: bool) -> None:
    if as_json:
        import orjson  # ten times the standard module's speed, which tells on a million rows

        sys.stdout.buffer.write(orjson.dumps(result.to_dict(), option=orjson.OPT_APPEND_NEWLINE))
    else:
        print(as_text(result.blocks()))
    sys.stdout.flush()


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Exit 0: done; 1: the computation or a check failed; 2: bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy console has no λ or √, but a file or a pipe can
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except KcalError as error:
        print(f"kcal: {' '.join(str(error).split())}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("kcal: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
