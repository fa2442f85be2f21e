"""A program written against any release keeps working: names may be added, and none may go.

Each `surface.json` is what `python test_surface.py` printed with its release installed. Never regenerate one.
"""

import argparse
import dataclasses
import inspect
import json
import tempfile
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

import pytest

import kcal
from kcal.cli.main import COMMANDS
from kcal.verification.suite import CASES

HERE = Path(__file__).parent
FILES, SECOND, EXAMPLES = HERE / "files", HERE / "ca6c548/files", HERE.parents[1] / "examples"
LIVES, RECORDS = EXAMPLES / "life", EXAMPLES / "records"
PRIVATE = {"design"}  # documented as no part of the interface
COARSE = {"density": 0.75}
GROWING = {"law": "paris", "constants": {"C": 1e-11, "n": 3}, "ratio": 0.1, "jobs": 1, **COARSE}

# Between them these calls fill every optional part of every result. Each is given an empty folder.
CALLS = {
    "specimens": lambda out: [kcal.specimens(), kcal.specimens("ibeam")],
    "solve": lambda out: [kcal.solve("inclined", 0.1, friction=0.3, ratio=-1, density=0.75)],
    "calibrate": lambda out: [kcal.calibrate("mt", lam="0.3,0.4,0.5", density=0.75, jobs=1, out=out)],
    "load_calibration": lambda out: [kcal.load_calibration(FILES / "calibration.json")],
    "view": lambda out: [kcal.view("mt", 0.5, density=0.75, yield_stress=300, out=out / "mt.vtu")],
    "export": lambda out: [kcal.export(FILES / "calibration.json", out=out / "k.py")],
    "mesh": lambda out: [kcal.mesh("mt", 0.5, density=0.75, out=out / "mt.msh")],
    "new": lambda out: [kcal.new(out / "own")],
    "check": lambda out: [kcal.check("mt", lam="0.3,0.5", material="65G-600-I", target_K=20, jobs=1)],
    "study": lambda out: [
        kcal.study("mt", vary={"L": [100, 120]}, tolerances={"B": 0.02}, density=0.75, jobs=1, out=out)
    ],
    "life": lambda out: [
        kcal.life(FILES / "case.toml", out=out),
        kcal.life(LIVES / "service-refit.toml"),
        kcal.life(LIVES / "ellipse.toml"),
        kcal.life(LIVES / "thermal-steel.toml"),
        kcal.life(LIVES / "ibeam.toml", to_size=50, required_life=1e5),
    ],
    "count": lambda out: [kcal.count(LIVES / "e1049.csv")],
    "materials": lambda out: [kcal.materials()],
    "reduce": lambda out: [
        kcal.reduce(RECORDS / "compact.csv", specimen="ct", ratio=0.1, strength=900, law="yarema"),
        kcal.reduce(RECORDS / "beams.csv", specimen="ibeam", using="formula", ratio=-1, material="65G-600"),
    ],
    "friction": lambda out: [kcal.friction(RECORDS / "sliding.csv")],
    "experiment": lambda out: [
        kcal.experiment(
            RECORDS / "fractures.csv", specimen="ibeam", using="formula", friction=0.72, toughness=58
        )
    ],
    "compare": lambda out: [kcal.compare("65G-600", "65G-500")],
    "wheel": lambda out: [kcal.wheel(load=1000, width=4, radius=20)],
    "verify": lambda out: [kcal.verify("partly-closed", jobs=1)],
    "instruments": lambda out: [
        kcal.solve("ct", 0.5, load="15kN", yield_stress=500, **COARSE),
        kcal.solve("mt", 0.3, load="6kN", residual=SECOND / "weld.csv", **COARSE),
    ],
    "stored calibrations": lambda out: [
        kcal.load_calibration(SECOND / name) for name in ("signals", "loops", "yielded", "grown")
    ],
    "stored shapes": lambda out: [kcal.load_calibration(SECOND / "shapes")],
    "life on a calibration": lambda out: [kcal.life(SECOND / "weld.toml"), kcal.life(SECOND / "shape.toml")],
    "lives": lambda out: [kcal.life(LIVES / "shear-mode-ii.toml", from_size="1,2", out=out)],
    "reduce other records": lambda out: [
        kcal.reduce(
            SECOND / "voltage.csv",
            calibration=SECOND / "signals",
            residual=SECOND / "weld.csv",
            load="6kN",
            ratio=0.1,
            reference=6,
        ),
        kcal.reduce(RECORDS / "blocks.csv", specimen="ct", spectrum=RECORDS / "block.csv", load="8kN"),
        kcal.reduce(SECOND / "rates.csv", out=out),
    ],
    "solve a solid": lambda out: [kcal.solve("surface", 0.3, loading="bending", **COARSE)],
    "grow a path": lambda out: [kcal.grow("mt", from_size=10, to_size=12, step=1, out=out, **GROWING)],
    "grow a front": lambda out: [kcal.grow("surface", from_size=3, to_size=3.2, step=1, out=out, **GROWING)],
}
SLOW = {"instruments", "solve a solid", "grow a path", "grow a front"}


def arguments(function, path):
    """What a caller can rely on: each argument's place, its keyword, and its default."""
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind in (argument.POSITIONAL_ONLY, argument.POSITIONAL_OR_KEYWORD):
            yield f"{path}({argument.name} at {place})"
        if argument.kind in (argument.KEYWORD_ONLY, argument.POSITIONAL_OR_KEYWORD):
            yield f"{path}({argument.name}=)"
        if argument.kind is argument.VAR_POSITIONAL:
            yield f"{path}(* at {place})"
        elif argument.default is not argument.empty:
            yield f"{path}({argument.name}={argument.default!r})"


def attributes(value, path):
    """Every public attribute and method that can be reached from a result, by its path."""
    if isinstance(value, tuple | list | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from attributes(item, f"{path}[]")
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        for name in dir(value):
            if name in PRIVATE or (name.startswith("_") and name not in ("_repr_html_", "__call__")):
                continue
            yield f"{path}.{name}"
            member = getattr(value, name)
            if inspect.ismethod(member):
                yield from arguments(member, f"{path}.{name}")
            else:
                yield from attributes(member, f"{path}.{name}")


def keys(value, path):
    """Every key of a JSON value, by its path."""
    if isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield f"{path}/{key}"
            yield from keys(item, f"{path}/{key}")


def public_names():
    for name in kcal.__all__:
        yield name
        value = getattr(kcal, name)
        if inspect.isfunction(value) or name == "TableOptions":
            yield from arguments(value, name)
        if inspect.isclass(value):
            bases = [base for base in (kcal.KcalError, ValueError, RuntimeError) if issubclass(value, base)]
            yield from (f"{name} is a {base.__name__}" for base in bases)
    yield from attributes(kcal.TableOptions(), "TableOptions")
    yield from (f"verify {group}" for group in CASES)


def flags():
    for command in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"kcal.cli.{command}").add_arguments(parser)
        words = [action for action in parser._actions if not action.option_strings]
        for action in parser._actions:
            for flag in action.option_strings or [f"word {words.index(action) + 1}"]:
                yield f"{command} {flag}" + (" VALUE" if action.nargs != 0 else "")
                if isinstance(action, argparse._AppendAction) or action.nargs in ("*", "+"):
                    yield f"{command} {flag} repeats"
                if not action.required:
                    yield f"{command} {flag} is optional"


def results(command, folder):
    for result in CALLS[command](folder):
        yield from attributes(result, "")
        yield from keys(result.to_dict(), "json")
    yield from (f"writes {path.name}" for path in folder.glob("[!.]*"))


def surface(part, folder):
    """The facts of one part of the interface, as the installed kcal has them."""
    if part in CALLS:
        return set(results(part, folder))
    return set({"names": public_names, "flags": flags}[part]())


PARTS = ["names", "flags", *CALLS]


@pytest.mark.parametrize(
    "part", [pytest.param(part, marks=[pytest.mark.slow] if part in SLOW else []) for part in PARTS]
)
def test_nothing_released_is_lost(part, tmp_path):
    releases = [json.loads(path.read_text(encoding="utf-8")) for path in HERE.rglob("surface.json")]
    released = {fact for release in releases for fact in release.get(part, ())}
    assert released
    assert sorted(released - surface(part, tmp_path)) == []


if __name__ == "__main__":
    facts = {}
    for part in PARTS:
        with tempfile.TemporaryDirectory() as folder:
            facts[part] = sorted(surface(part, Path(folder)))
    print(json.dumps(facts, indent=0, ensure_ascii=False))
