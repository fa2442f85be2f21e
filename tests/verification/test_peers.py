"""Every stored reference has a script that remakes it. Only the one that needs no NGSolve runs here."""

import ast
import importlib
import tomllib
from pathlib import Path

import pytest

PEERS = Path(__file__).parents[2] / "benchmarks/peers"


@pytest.fixture
def remake(monkeypatch):
    monkeypatch.syspath_prepend(PEERS)
    return importlib.import_module("remake")


def nodes(script):
    return ast.walk(ast.parse(script.read_bytes()))


def test_a_script_takes_every_stored_case(remake):
    stored = tomllib.loads(remake.STORED.read_text(encoding="utf-8"))
    assert set(stored) == set(remake.PEERS)
    for table, peer in remake.PEERS.items():
        script, name = peer.function.split(".")
        functions = {n.name: n for n in nodes(PEERS / f"{script}.py") if isinstance(n, ast.FunctionDef)}
        taken = {argument.arg for argument in functions[name].args.args}
        assert all({*case, *peer.fine} == taken | {"values"} for case in stored[table])


def test_no_script_imports_kcal():
    imports = [
        n for path in PEERS.glob("*.py") for n in nodes(path) if isinstance(n, ast.Import | ast.ImportFrom)
    ]
    assert imports
    assert [line for line in map(ast.unparse, imports) if "kcal" in line] == []


def test_a_stored_kink_is_remade_and_an_altered_one_is_not(remake):
    case = tomllib.loads(remake.STORED.read_text(encoding="utf-8"))["kink"][5]
    assert remake.agrees("kink", case, coarse=True)
    assert not remake.agrees("kink", case | {"values": [F + 2e-4 for F in case["values"]]}, coarse=True)


def test_a_kink_at_no_angle_is_griffiths_crack(remake):
    assert importlib.import_module("kinked_crack").F(0.3, 0, 200) == pytest.approx([1, 0], abs=1e-5)
