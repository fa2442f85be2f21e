import json

import pytest

from kcal.common.files import replacing, write_csv, write_json
from kcal.common.results import Table, as_html


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "a.txt") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.txt", "old")]


def test_json_comes_back_as_it_went(tmp_path):
    data = {"numbers": [1, -2.5e-30], "text": "[\n 1, 2\n]", "nested": [[1, 2], []]}
    write_json(tmp_path / "a.json", data)
    assert json.loads((tmp_path / "a.json").read_text()) == data


def test_text_stays_text_in_csv_and_html(tmp_path):
    write_csv(tmp_path / "a.csv", ["name", "x"], [["=1+1", -2.0]])
    assert (tmp_path / "a.csv").read_text() == "name,x\n'=1+1,-2.0\n"
    assert "<b>" not in as_html(["<b>", Table(["<b>"], [["<b>"]])])
