import os
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

import kcal
from kcal.calibration import points, store
from kcal.specimen.catalogue import GEOMETRIES

LAMS = [0.2, 0.3, 0.4, 0.5, 0.6]


@pytest.fixture
def solved(monkeypatch):
    """The values of λ that this process has solved."""
    seen, compute = [], points.compute
    monkeypatch.setattr(
        points, "compute", lambda design, lam, *rest: seen.append(lam) or compute(design, lam, *rest)
    )
    return seen


@pytest.mark.slow
def test_a_repeated_or_extended_sweep_solves_only_what_is_new(tmp_path, solved):
    first = kcal.calibrate("mt", lam=LAMS, out=tmp_path, jobs=1)
    assert kcal.calibrate("mt", lam=LAMS, out=tmp_path, jobs=1) == first
    kcal.calibrate("mt", lam=[*LAMS, 0.7], out=tmp_path, jobs=1)
    assert len(solved) == len(set(solved)) and {*LAMS, 0.7} <= set(solved)


@pytest.mark.slow
def test_any_change_of_design_settings_or_version_solves_again(tmp_path, solved, monkeypatch):
    for suffix in (".toml", ".geo"):
        shutil.copy(GEOMETRIES / f"mt{suffix}", tmp_path)

    def again(**options):
        solved.clear()
        kcal.calibrate(tmp_path / "mt.toml", lam=0.5, out=tmp_path / "out", jobs=1, **options)
        return bool(solved)

    assert again() and not again()
    assert (
        again(dimensions={"L": 100}) and again(density=1.2) and again(load=5) and again(model="plane-strain")
    )
    with (tmp_path / "mt.geo").open("a") as script:
        script.write("// edited\n")
    assert again()
    monkeypatch.setattr(store, "__version__", "99")
    assert again()
    for kept in (tmp_path / "out" / ".points").iterdir():
        kept.write_text("[{")
    assert again()


def start(folder):
    """A calibration as a user would start it, once its first point is kept."""
    command = [sys.executable, "-m", "kcal", "calibrate", "ibeam", "--jobs", "2", "--out", folder]
    command += ["--lam", "0.5:0.9:0.1", "--friction", "0"]
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
    process = subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    signal.signal(signal.SIGINT, before)
    while not list(folder.glob(".points/[!.]*.json")):
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)
    return process, psutil.Process(process.pid).children()


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_an_interrupted_sweep_leaves_no_worker_and_no_half_file(tmp_path, how):
    (tmp_path / "calibration.json").write_text("the user's earlier result")
    process, workers = start(tmp_path)
    process.send_signal(getattr(signal, how))
    _, said = process.communicate()  # returns only once the workers have closed standard error too
    assert len(workers) == 2
    assert all(w.status() == psutil.STATUS_ZOMBIE for w in psutil.wait_procs(workers, timeout=3)[1])
    assert (tmp_path / "calibration.json").read_text() == "the user's earlier result"
    if how == "SIGINT":
        assert (process.returncode, said) == (130, "kcal: interrupted\n")
        assert not list(tmp_path.rglob("*.part*"))


@pytest.mark.slow
def test_a_worker_that_dies_costs_only_its_own_point(tmp_path, solved):
    process, workers = start(tmp_path)
    workers[0].kill()
    _, said = process.communicate()
    assert process.returncode == 1 and "died" in said and said.count("\n") == 1
    kcal.calibrate("ibeam", lam="0.5:0.9:0.1", friction=0, out=tmp_path, jobs=1)
    assert len([lam for lam in solved if lam in (0.5, 0.6, 0.7, 0.8, 0.9)]) == 1


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "plain.py").write_text(
        "import kcal\nprint(kcal.calibrate('mt', lam='0.4,0.6', jobs=2).Y(0.5))"
    )
    printed = subprocess.run(
        [sys.executable, "plain.py"], cwd=tmp_path, capture_output=True, check=True
    ).stdout
    assert float(printed) == pytest.approx(1.1867, rel=1e-3)  # Isida
