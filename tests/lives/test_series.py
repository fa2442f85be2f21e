"""Lists of lives, against the closed form of a Paris life."""

import numpy as np
import pytest

import kcal

PARIS = "life --geometry infinite-plate --law paris --constant C=1e-11 --constant n=3 --ratio 0 --to 20"


def exact(load, size):
    return 2 * ((size / 1e3) ** -0.5 - 0.02**-0.5) / (1e-11 * (load * np.pi**0.5) ** 3)


@pytest.mark.parametrize(
    ("lists", "pairs"),
    [
        ("--load 100 --from 1:3:1", [(100, 1), (100, 2), (100, 3)]),
        ("--load 0.1GPa,200MPa --from 1", [(100, 1), (200, 1)]),
        ("--load 100,200 --from 1mm,0.2cm", [(100, 1), (100, 2), (200, 1), (200, 2)]),
    ],
)
def test_a_list_gives_a_life_for_each(cli, tmp_path, lists, pairs):
    found = cli(*f"{PARIS} {lists} --out lives --json".split()).json
    rows = np.array([(case["load"], case["first_size"], case["cycles"]) for case in found["cases"]])
    assert rows == pytest.approx(np.array([(*pair, exact(*pair)) for pair in pairs]))
    assert np.genfromtxt(tmp_path / "lives/life.csv", delimiter=",")[1:, :3] == pytest.approx(rows)
    assert (tmp_path / "lives/life.png").read_bytes().startswith(b"\x89PNG")
    assert sum("no toughness" in warning for warning in found["warnings"]) == 1


def test_an_array_and_a_list_of_torques_serve_as_lists():
    bar = {"geometry": "rotating-bar", "dimensions": {"D": 20}, "cycles": 0}
    lives = kcal.life(**bar, load=["0.1kN·m", "200N·m"], from_size=np.array([1.0]))
    assert [life.load for life in lives.cases] == pytest.approx(32e3 * np.array([100, 200]) / (np.pi * 20**3))


@pytest.mark.parametrize(
    ("lists", "words"),
    [
        ("--load 100 --from 1,30", "from 30"),
        ("--load 1,2GPa --from 1", "give each its unit"),
        ("--load 1:100:1 --from 1:19:1", "1,900 lives"),
        ("--load 100,x --from 1", "'x'"),
    ],
)
def test_a_faulty_list_is_refused(cli, lists, words):
    cli(*f"{PARIS} {lists}".split()).refused(words)
