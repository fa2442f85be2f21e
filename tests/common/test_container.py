"""A container's limits, from files laid out as the kernel's documentation of control groups has them."""

import math

import pytest

import kcal
from kcal.common import container
from kcal.common.workers import cores
from kcal.meshing.limits import require_size

VERSION_2 = {
    "own": "0::/batch/job\n",
    "batch/memory.max": "2000000000",
    "batch/memory.current": "1500000000",
    "batch/memory.stat": "anon 1\nactive_file 100000000\ninactive_file 200000000\n",
    "batch/cpu.max": "50000 100000",
    "batch/job/memory.max": "max",
    "batch/job/memory.current": "1000",
    "batch/job/cpu.max": "max 100000",
}
VERSION_1 = {  # the host's path is listed, but the container has its own group at the mount
    "own": "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n1:name=systemd:/\n0::/\n",
    "memory/memory.limit_in_bytes": "2000000000",
    "memory/memory.usage_in_bytes": "1500000000",
    "memory/memory.stat": "inactive_file 5\ntotal_inactive_file 300000000\n",
    "cpu/cpu.cfs_quota_us": "50000",
    "cpu/cpu.cfs_period_us": "100000",
}


@pytest.fixture
def system(tmp_path, monkeypatch):
    def lay_out(files):
        for name, text in files.items():
            path = tmp_path / ("proc/self/cgroup" if name == "own" else f"sys/fs/cgroup/{name}")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)

    monkeypatch.setattr(container, "_ROOT", tmp_path)
    return lay_out


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_the_limits_of_a_group_bind_the_workers_and_the_model(system, files):
    system(files)
    assert (container.memory_limits(), container.processor_limit(), cores()) == ((2e9, 0.8e9), 0.5, 1)
    with pytest.raises(kcal.KcalError, match=r"0\.8 GB are free"):
        require_size(200_000, is_3d=False)


@pytest.mark.parametrize("files", [{}, {"own": VERSION_2["own"]}, VERSION_1 | {"cpu/cpu.cfs_quota_us": "-1"}])
def test_without_a_quota_there_is_no_limit(system, files):
    system(files)
    assert container.processor_limit() == math.inf
