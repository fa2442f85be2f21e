"""What results show in a real Jupyter kernel."""

import ast
import base64
import html
import json
import re
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.specimen.handbook import edge_crack

EXAMPLES = Path(__file__).parents[2] / "examples"
QUICK = "model='plane-stress', density=0.75"
PARIS = "geometry='infinite-plate', law='paris', constants={'C': 1e-10, 'n': 2}, ratio=0, to_size=5"

# In the kernel: each picture that is saved, with the points of the lines on each of its axes.
WATCH = """
from matplotlib.figure import Figure
saved = []
def savefig(figure, target, save=Figure.savefig, **options):
    save(figure, target, **options)
    content = target.getvalue() if hasattr(target, "getvalue") else target.read_bytes()
    lines = [[line.get_xydata().tolist() for line in axes.lines] for axes in figure.axes]
    saved.append((content, lines))
Figure.savefig = savefig
"""


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    """Run a cell, and return what it shows in each format."""
    jupyter_client = pytest.importorskip("jupyter_client")
    folder = tmp_path_factory.mktemp("kernel")
    local = {} if sys.platform == "win32" else {"transport": "ipc"}
    manager = jupyter_client.KernelManager(connection_file=str(folder / "k.json"), **local)
    manager.start_kernel(cwd=folder)
    client = manager.client()
    client.start_channels()

    def run(code):
        messages = []
        client.execute_interactive(code, output_hook=messages.append, timeout=300)
        assert not [message["content"] for message in messages if message["msg_type"] == "error"]
        return next((m["content"]["data"] for m in messages if m["msg_type"] == "execute_result"), None)

    try:
        client.wait_for_ready(timeout=120)
        run(f"import kcal, pathlib; E = pathlib.Path({str(EXAMPLES)!r})\n{WATCH}")
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def page(cell, code):
    """The HTML of a result, which is then `r`. Its plain text is short, also within a list."""
    shown = cell(f"saved.clear(); r = {code}; r")
    assert len(shown["text/plain"]) < 600 and len(cell("[r, r]")["text/plain"]) < 1200
    return shown["text/html"]


def value(cell, code):
    return eval(ast.literal_eval(cell(f"repr({code})")["text/plain"]), {"nan": np.nan})


def curves(cell, code):
    """The x and y of each line in the very picture with which the result begins, by its axes."""
    shown = page(cell, code)
    for content, lines in value(cell, "saved"):
        if isinstance(content, bytes):
            same = shown.startswith("<img") and base64.b64encode(content).decode() in shown.partition(">")[0]
        else:
            same = shown.startswith("<svg") and re.findall(' d="[^"]*"', content) == re.findall(
                ' d="[^"]*"', shown
            )
        if same:
            return [[np.reshape(line, (-1, 2)).T for line in axes] for axes in lines]
    pytest.fail("the result does not begin with a figure that was drawn for it")


def rows(shown):
    cells = (re.findall("<td>(.*?)</td>", html.unescape(row)) for row in shown.split("<tr>"))
    return [row for row in cells if row]


def test_a_life_shows_its_growth(cell):
    """With n = 2 a crack in an endless plate grows as exp(C π σ² N)."""
    N, size = curves(cell, f"kcal.life(load=100, from_size=1, {PARIS})")[0][0]
    assert size == approx(np.exp(1e-10 * np.pi * 100**2 * N), rel=1e-4) and size[-1] == approx(5)


def test_lives_show_against_their_loads(cell):
    load, N = curves(cell, f"kcal.life(load='100,200', from_size=1, {PARIS})")[0][0]
    assert list(load) == [100, 200] and N == approx(np.log(5) / (1e-10 * np.pi * load**2))


def test_a_reduction_shows_its_points_and_their_line(cell):
    lines = curves(cell, "kcal.reduce(E / 'records/compact.csv', specimen='ct', ratio=0.1)")[0]
    C, n, rates = value(cell, "[r.paris.C, r.paris.n, r.points.rate.tolist()]")
    assert any(K.size > 1 and rate == approx(C * K**n, rel=1e-6) for K, rate in lines)
    assert set(rates) <= {rate for _, drawn in lines for rate in drawn}


def test_a_study_shows_Y_against_the_dimension(cell):
    """Isida's value at λ = 0.4."""
    lines = curves(cell, f"kcal.study('mt', lam=0.4, vary={{'L': '150,180'}}, jobs=1, {QUICK})")[0]
    assert any(list(L) == [150, 180] and Y == approx([1.1094] * 2, rel=5e-3) for L, Y in lines)


def test_a_grown_crack_shows_K_along_its_path(cell):
    code = f"kcal.grow('sent', from_size=8, to_size=9, step=1, load=1000, calibration=False, {QUICK})"
    (size, K_I), (_, K_II) = curves(cell, code)[2]
    assert (size[0], size[-1]) == approx((8, 9)) and K_II == approx(0, abs=1e-3)
    assert K_I == approx(edge_crack(size / 25) * 8 * np.sqrt(np.pi * size / 1e3), rel=0.01)  # Tada's formula


def test_a_calibration_shows_its_points_and_its_fit(cell):
    stored = EXAMPLES.parent / "tests/released/files/calibration.json"
    lines, c = curves(cell, f"kcal.load_calibration({str(stored)!r})")[0], kcal.load_calibration(stored)
    drawn = {point for line in lines for point in zip(*line, strict=True)}
    assert {(p.lam, p.Y) for p in c.points} <= drawn
    for f in c.friction_range:
        assert any(lam.size > 20 and Y == approx(c.fit(lam, f)) for lam, Y in lines)


def test_a_cycle_shows_its_loop(cell):
    """At the peak the faces slide: K = σ sin ψ (cos ψ − f sin ψ) √(πa), with a = 10 mm and ψ = 45°."""
    code = f"kcal.solve('inclined', 0.02, friction=0.3, load=-100, ratio=0.1, {QUICK})"
    (load, K), (back, _) = curves(cell, code)[0][:2]
    assert (load[0], load[-1], back[-1]) == approx((-100, -10, -100))
    assert abs(K[0]) == approx(35 * np.sqrt(np.pi * 0.01), rel=0.01) and K[1] == approx(K[0], rel=1e-3)


def test_a_view_shows_its_viewer_with_the_field(cell):
    shown = page(cell, f"kcal.view('ct', 0.5, {QUICK})")
    scene = json.JSONDecoder().raw_decode(html.unescape(shown).partition("const scene = ")[2])[0]
    assert shown.startswith("<iframe") and scene["panels"][0]["field"] == "von_mises"
    assert len(zlib.decompress(base64.b64decode(scene["panels"][0]["surface"]["points"]))) > 12_000


def test_results_without_a_figure_show_their_tables(cell):
    assert ["499", "249.5", "8.5"] in rows(page(cell, "kcal.count(list(range(500)) * 9)"))
    assert {"65G-600", "20L"} <= {row[0] for row in rows(page(cell, "kcal.materials()"))}
    assert {"ibeam", "ct", "surface"} <= {row[0] for row in rows(page(cell, "kcal.specimens()"))}


def test_every_kind_of_result_has_the_short_repr(cell):
    cell("[getattr(kcal, name) for name in kcal.__all__]; from kcal.common.results import Result")
    kinds = cell("len([k for k in Result.__subclasses__() if k.__repr__ is not Result.__repr__])")
    assert kinds["text/plain"] == "0"
