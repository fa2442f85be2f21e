"""Work on a real Dask cluster of this machine's own processes, on the loopback interface."""

import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from pytest import approx

import kcal
from kcal.calibration import cluster
from kcal.specimen.design import load_design
from kcal.specimen.handbook import centre_crack

distributed = pytest.importorskip("distributed")


@pytest.fixture
def scheduler(tmp_path):
    """A scheduler with no workers."""
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", protocol="tcp", dashboard_address="127.0.0.1:0", silence_logs=50
    ) as local:
        yield local


@pytest.fixture
def start_worker(scheduler, tmp_path):
    started = []

    def start():
        options = "--no-nanny --no-dashboard --dashboard-address 127.0.0.1:0 --nthreads 1 --host 127.0.0.1"
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            scheduler.scheduler_address,
            *options.split(),
        ]
        started.append(subprocess.Popen([*command, "--local-directory", tmp_path], stderr=subprocess.DEVNULL))
        return started[-1]

    yield start
    for worker in started:
        worker.kill()
        worker.wait()


@pytest.mark.slow
def test_study_survives_a_worker_lost_midway_and_needs_no_shared_folder(tmp_path, scheduler, start_worker):
    made, out = kcal.new(tmp_path / "mine", like="mt"), tmp_path / "out"
    options = {"lam": 0.5, "vary": {"L": "150:240:10"}, "density": 0.75, "out": out}
    first = start_worker()
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(kcal.study, made.design, scheduler=scheduler.scheduler_address, **options)
        while len(list(out.glob(".points/[!.]*.json"))) < 2 and not running.done():
            time.sleep(0.01)
        first.kill()
        assert not running.done()
        outline = Path(made.outline).rename(tmp_path / "hidden")
        start_worker()
        study = running.result()
    with (
        cluster.Cluster(scheduler.scheduler_address) as pool,
        pytest.raises(kcal.SolveError, match="install it"),
    ):
        list(pool.run(__import__, [("a_package_that_the_worker_lacks",)]))
    outline.rename(made.outline)
    assert study.ok
    assert [point.Y for point in study.points] == approx([centre_crack(0.5)] * 10, rel=2e-3)
    again = kcal.study(made.design, jobs=1, **options)
    assert (again.points, again.sensitivities, again.resumed) == (study.points, study.sensitivities, 18)


@pytest.mark.slow
def test_calibrations_on_a_cluster_are_the_local_ones(tmp_path, scheduler, start_worker):
    start_worker()
    for like, options in {
        "mt": {"lam": 0.5},
        "ibeam": {"lam": 0.6, "friction": 0.5},
        "embedded": {"lam": 0.4, "aspect": 1},
    }.items():
        design = kcal.new(tmp_path / like, like=like).design
        there = kcal.calibrate(design, density=0.75, scheduler=scheduler.scheduler_address, **options)
        here = kcal.calibrate(design, density=0.75, jobs=1, **options)
        assert [p.Y for p in there.points] == approx([p.Y for p in here.points], rel=1e-9)
        assert there.design_file == here.design_file


def test_each_design_of_a_task_arrives_with_its_own_copy_of_the_outline(scheduler, start_worker):
    """A solid's task holds a list of designs, one for each loading."""
    designs = [load_design("surface", loading=name) for name in ("tension", "bending")]
    start_worker()
    with cluster.Cluster(scheduler.scheduler_address) as pool:
        ((_, arrived),) = pool.run(list, [(designs,)])
    assert [design.loading for design in arrived] == ["tension", "bending"]
    assert all(design.folder.name.startswith("kcal-") for design in arrived)


def test_cluster_without_workers_is_not_waited_for_without_end(scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 0.0)
    with pytest.raises(kcal.SolveError, match="no worker"):
        kcal.study("mt", scheduler=scheduler.scheduler_address)


def test_address_without_a_scheduler(cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECTING", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        cli("study", "mt", "--scheduler", "tcp://{}:{}".format(*reserved.getsockname())).refused(
            "no Dask scheduler"
        )


def test_missing_dask_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    cli("study", "mt", "--scheduler", "tcp://127.0.0.1:1").refused("pip install distributed")


def test_lost_scheduler_ends_the_study_with_a_message(scheduler):
    with cluster.Cluster(scheduler.scheduler_address) as pool, ThreadPoolExecutor(1) as thread:
        running = thread.submit(list, pool.run(abs, [(-1,)]))
        while not scheduler.scheduler.tasks and not running.done():
            time.sleep(0.01)
        scheduler.close()
        with pytest.raises(kcal.SolveError, match="scheduler was lost"):
            running.result()
