"""A warning is data with a stable code."""

import ast
import json
import pickle
import re
from pathlib import Path

import pytest

import kcal
from kcal.common.cautions import Caution, gathered

LIFE = "life --geometry penny --law paris --constant C=1e-11 --constant n=3 --load 100 --from 2 --to 4"


def test_json_gives_each_warning_with_its_code(cli):
    found = cli(*LIFE.split(), "--json").json
    assert [caution["message"] for caution in found["cautions"]] == found["warnings"]
    assert {"ratio-assumed", "toughness-missing"} <= {caution["code"] for caution in found["cautions"]}


def test_python_has_the_code_on_the_result_and_on_the_warning():
    with pytest.warns(kcal.KcalWarning) as caught:
        result = kcal.count([1, 1, 1])
    assert result.warnings[0].code == caught[0].message.args[0].code == "no-cycles"


def test_it_survives_a_worker_and_a_file(tmp_path):
    sent = pickle.loads(pickle.dumps(Caution("large-error", "words", error=0.5)))
    assert (sent, sent.code, sent.values) == ("words", "large-error", {"error": 0.5})
    made = kcal.calibrate("ct", lam=0.5, gap=0.01, density=0.75, jobs=1, report=False, out=tmp_path)
    for own in (made, kcal.load_calibration(tmp_path), kcal.load_calibration(tmp_path).points[0]):
        assert [caution.code for caution in own.warnings] == ["not-proportional"]
    stored = json.loads((tmp_path / "calibration.json").read_text(encoding="utf-8"))
    del stored["cautions"]
    (tmp_path / "calibration.json").write_text(json.dumps(stored), encoding="utf-8")
    (old,) = kcal.load_calibration(tmp_path).warnings
    assert (old, old.code) == (made.warnings[0], "stored")


def test_cases_are_gathered_by_code_and_the_worst_is_named():
    shared = [Caution("dimension-unused", "no use of D"), Caution("dimension-unused", "no use of H")]
    cases = [(f"case {x}", [*shared, Caution("large-error", f"off by {x}", error=x)]) for x in (1, 3, 2)]
    assert gathered(cases) == [*shared, "off by 3 (case 3); likewise at 2 more"]


def test_every_code_is_written_out_in_one_form():
    """So that they can be listed. Only the reader of files and `worded` take one from elsewhere."""
    files = [path for path in Path(kcal.__file__).parent.rglob("*.py") if path.parent.name != "common"]
    calls = (node for path in files for node in ast.walk(ast.parse(path.read_bytes())))
    codes = [
        ast.unparse(n.args[0]) for n in calls if isinstance(n, ast.Call) and ast.unparse(n.func) == "Caution"
    ]
    assert len(codes) > 100
    assert [code for code in codes if not re.fullmatch(r"'[a-zK]+(-[a-zK]+)*'", code)] == []
