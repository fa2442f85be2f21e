"""No option without effect, for every option of every command.

Each option that a command's parser knows is added to each of a few command lines. It must change the result,
be refused, or be named in a warning; and if a warning says that it did nothing, the outcome must be that of
the same line without it. A new option is tried with a value that suits its metavar.
"""

import argparse
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest

from kcal.cli.main import COMMANDS

ROOT = Path(__file__).parents[2]
PARIS = "--law paris --constant C=1e-11 --constant n=3"
NUMBER = re.compile(r"-?[\d.]+")
COARSE = "--density 0.75"
RUBBING = f"inclined --lam 0.1 --load -100 --friction 0.3 {COARSE}"


def slow(line):
    return pytest.param(line, marks=pytest.mark.slow, id=line)


LINES = [
    "specimens",
    "specimens ct",
    "new mine",
    "materials",
    "materials 20L",
    "wheel --load 1kN --width 4 --radius 20",
    "compare 65G-600",
    "count life/e1049.csv",
    "count book.xlsx",
    "friction records/sliding.csv",
    slow("experiment records/fractures.csv --specimen ibeam --using formula --friction 0.72 --toughness 58"),
    "experiment breaks.csv --calibration ibeam.json --friction 0.5 --toughness 58",
    "export ibeam.json --format python",
    "export ibeam.json --format easigrow --friction 0.5",
    slow("reduce records/compact.csv --specimen ct --ratio 0.1"),
    "reduce records/points.csv",
    slow("reduce records/blocks.csv --specimen ct --spectrum records/block.csv --load 8kN"),
    f"life --geometry infinite-plate {PARIS} --load 100 --ratio 0.1 --from 2 --to 4",
    f"life --geometry ct {PARIS} --load 8kN --spectrum records/block.csv --from 16 --to 17",
    "life --calibration ibeam.json --material 65G-600 --load 2kN --ratio -1 --from 38 --to 40",
    "life life/thermal-sampled.toml",
    "life life/thermal-steel.toml",
    "life life/ellipse.toml",
    "life life/shear-mixed.toml",
    f"mesh ct --lam 0.5 {COARSE} --out ct.msh",
    f"mesh {RUBBING} --out plate.inp",
    slow(f"solve {RUBBING}"),
    slow(f"solve mt --lam 0.3 {COARSE} --residual records/weld.csv"),
    slow(f"view {RUBBING} --out plate.vtu"),
    slow(f"view {RUBBING} --out plate.html --panels whole"),
    slow(f"view {RUBBING} --out plate.html --panels faces"),
    slow(f"view ct --field sketch {COARSE} --out ct.svg"),
    slow(f"calibrate {RUBBING} --no-report --jobs 1"),
    slow(f"calibrate mt --lam 0.4 {COARSE} --no-report --jobs 1"),
    slow(f"check {RUBBING} --jobs 1"),
    slow(f"study mt --lam 0.3 {COARSE} --jobs 1"),
    slow(f"grow mt --from 8 --to 9 --step 0.5 {COARSE} --no-calibration"),
    slow("verify partly-closed --jobs 1"),
]

# By flag, or else by metavar. Those after a | are tried if the first happens to be what the line has anyway.
# An option that rightly changes no number, as --jobs, shows that it is read by refusing a bad value.
VALUES = {
    "--set": "E=70GPa",
    "--over": "E=70GPa",
    "--constant": "n=3.3",
    "--column": "temperature=1",
    "--unit": "temperature=K",
    "--ignore": "remarks",
    "--decimal": "comma",
    "--encoding": "utf-16",
    "--sheet": "2",
    "--jobs": "0",
    "--solver": "skfem",
    "--k-from": "displacement",
    "--model": "plane-stress | plane-strain | 3d",
    "--density": "0.9",
    "--tol": "0.002 | 0.0004",
    "--gap": "0.01",
    "--face-compliance": "0.0001",
    "--friction": "0.25",
    "--ratio": "-0.5",
    "--lam": "0.12",
    "--load": "70 | -70",
    "--material": "65G-500-I | soft.toml",
    "--strength": "150",
    "--yield-stress": "400",
    "--nominal-stress": "50",
    "--residual": "records/weld.csv",
    "--spectrum": "life/e1049.csv",
    "--thermal-cycle": "life/diamond-cycle.csv | heating.csv",
    "--calibration": "ibeam.json",
    "--specimen": "mt",
    "--geometry": "penny",
    "--using": "formula | fe",
    "--law": "walker",
    "--method": "poly7",
    "--mode": "III | II+III",
    "--phase": "out",
    "--scale": "1.1",
    "--scatter": "from=normal:0.01 --samples 2",
    "--k-error": "0.03",
    "--window": "10:20",
    "--step": "0.9 | 0.3",
    "--field": "xy",
    "--panels": "tip",
    "--limits": "0,300",
    "--zoom": "20",
    "--criterion": "shear",
    "--format": "latex",
    "--like": "ct",
    "--vary": "L=200",
    "--tolerance": "B=0.1",
    "--plot": "plot.svg",
    "--nu": "0.2",
    "--samples": "2",
    "SIZE": "3",
    "N": "7",
}
# Faces that open never feel these, and the solver that finds so has used them.
OF_CONTACT = {"--friction", "--gap", "--face-compliance"}


def options_of(command):
    """For each flag, the ways of giving it."""
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"kcal.cli.{command}").add_arguments(parser)
    for action in parser._actions:
        for flag in action.option_strings[:1]:
            values = VALUES.get(flag, VALUES.get(action.metavar, [*(action.choices or ["2"])][-1]))
            yield [[flag, *value.split()] for value in ("" if action.nargs == 0 else values).split("|")]


def leaves(value, path=""):
    if not isinstance(value, dict | list):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {at: leaf for key, item in items for at, leaf in leaves(item, f"{path}/{key}").items()}


@pytest.fixture
def outcome(cli, tmp_path, monkeypatch):
    """Run words in a new folder: None if refused, or else what was printed and written, and the warnings."""
    inputs = tmp_path / "inputs"
    for name in ("life", "records"):
        shutil.copytree(ROOT / "examples" / name, inputs / name)
    shutil.copy(ROOT / "tests/released/files/calibration.json", inputs / "ibeam.json")
    (inputs / "breaks.csv").write_text("lambda,load [kN]\n0.55,8\n0.6,7\n")
    (inputs / "heating.csv").write_text("load,temperature\n0,400\n1,500\n")
    (inputs / "soft.toml").write_text('law = "paris"\nyield_stress = 100\nconstants = { C = 1e-11, n = 3 }')
    workbook(inputs / "book.xlsx")

    def run(words):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        folder.mkdir()
        for source in inputs.iterdir():
            (folder / source.name).symlink_to(source)
        monkeypatch.chdir(folder)
        done = cli(*words, "--json")
        if not done.out:
            assert done.err.count("\n") == 1, done.err
            return None
        done.code = 0  # a check may fail
        printed = done.json
        said = printed.pop("warnings")
        del printed["cautions"]
        new = [path for path in folder.iterdir() if not path.is_symlink()]
        return leaves(printed) | {path.name: path.is_dir() or path.read_bytes() for path in new}, said

    return run


def workbook(path):
    import openpyxl

    book = openpyxl.Workbook()
    for value in ("load", 0, 5, 1, 4, 0):
        book.active.append([value])
    book.save(path)


def differences(before, after, given):
    """The keys at which two outcomes differ, but for those that only repeat what was `given`."""
    value = given[-1].split("=")[-1]
    echoes = {value, 70e3 if value == "70GPa" else float(value) if NUMBER.fullmatch(value) else None} - {None}
    keys = (key for key in {*before, *after} if before.get(key) != after.get(key))
    return sorted(key for key in keys if after.get(key) not in echoes and not key.startswith("/inputs"))


def without(words, flag):
    if flag not in words or flag in ("--constant", "--set"):
        return words
    at = words.index(flag)
    return words[:at] + words[at + (1 if flag.startswith("--no-") else 2) :]


def fault_of(given, words, usual, outcome):
    """What is wrong with the fate of an option, if anything. `usual` is the outcome without it."""
    flag = given[0]
    if shlex.join(given) in shlex.join(words) or not (found := outcome(without(words, flag) + given)):
        return None
    changed = differences(usual[0], found[0], given)
    said = [text for text in found[1] if text not in usual[1]]
    if any(flag in text.partition(" did nothing")[0] for text in said if " did nothing" in text):
        is_false = changed and flag not in words
        return f"{flag} is said to do nothing, but changes {changed[:3]}" if is_false else None
    is_shown = words[0] == "specimens" and usual != found
    is_open = flag in OF_CONTACT and "mt" in words
    return None if changed or said or is_shown or is_open else f"{flag} does nothing, in silence"


@pytest.mark.parametrize("line", LINES)
def test_each_option_acts_or_is_named(line, outcome):
    words = shlex.split(line)
    usual, faults = outcome(words), []
    assert usual
    assert not [text for text in usual[1] if "did nothing" in text]
    for ways in options_of(words[0]):
        if all(fault := fault_of(given, words, usual, outcome) for given in ways):
            faults.append(fault)
    assert not faults, faults


def test_every_command_has_a_line():
    lines = [line if isinstance(line, str) else line.values[0] for line in LINES]
    assert {line.split()[0] for line in lines} == set(COMMANDS)
