"""What kcal does to the process that calls it, and how its workers start."""

import os
import subprocess
import sys

import pytest

from kcal.common.workers import Workers, cores

CALLER = """
import locale, os, re, resource, subprocess, sys
import kcal
from kcal.common.workers import Workers

def state():
    status = open("/proc/self/status").read()
    # Signals from 32 up are the C library's own.
    signals = [int(mask, 16) % 2**31 for mask in re.findall(r"Sig(?:Ign|Cgt|Blk):\\s*(\\w+)", status)]
    inherited = sorted(subprocess.check_output("env").splitlines())
    stack = resource.getrlimit(resource.RLIMIT_STACK)
    return signals, inherited, dict(os.environ), locale.setlocale(locale.LC_ALL), stack

before = state()
kcal.solve("mt", 0.5, density=0.75)
assert state() == before

with Workers(2) as workers:  # a task is sent down the pipe of a dead worker
    workers.warm(1, "math")
    workers._processes[0].kill()
    workers._processes[0].wait()
    print(next(workers.run(abs, [(-1,)]))[1])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_solve_leaves_signals_and_environment_alone_so_a_dead_worker_does_not_kill_the_caller():
    environment = {name: value for name, value in os.environ.items() if name != "KMP_DUPLICATE_LIB_OK"}
    done = subprocess.run([sys.executable, "-c", CALLER], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    assert "its worker process died" in done.stdout


def test_a_worker_imports_numpy_before_any_thread_and_never_waits_on_standard_input(tmp_path, monkeypatch):
    """Either would hang on Windows, where NumPy cannot load while a thread waits on standard input."""
    probe = "import sys, threading\nSEEN = 'numpy' in sys.modules, threading.active_count()"
    (tmp_path / "probe.py").write_text(probe)
    monkeypatch.syspath_prepend(tmp_path)
    with Workers(2) as workers:
        workers.warm(1, "probe")
        seen = "__import__('probe').SEEN, __import__('sys').stdin.read()"
        assert next(workers.run(eval, [(seen,)]))[1] == ((True, 1), "")


def test_no_number_of_jobs_starts_a_crowd(monkeypatch):
    started = []
    monkeypatch.setattr("kcal.common.workers._start", started.append)
    Workers(100_000).warm(100_000, "math")
    assert len(started) == max(16, 2 * cores())


def test_redirected_output_is_utf8_whatever_the_systems_encoding():
    command = [sys.executable, "-m", "kcal", "materials", "65G-600"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "MPa√m" in printed.decode("utf-8")


def test_warnings_survive_a_reader_that_has_gone():
    gone, pipe = os.pipe()
    os.close(gone)
    life = "life --geometry penny --law paris --constant C=1e-11 --constant n=3 --load 100 --from 1 --to 2"
    done = subprocess.run([sys.executable, "-m", "kcal", *life.split()], stdout=pipe, stderr=subprocess.PIPE)
    os.close(pipe)
    assert b"warning: no ratio was given" in done.stderr and b"Error" not in done.stderr
