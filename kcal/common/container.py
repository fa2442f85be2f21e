"""The limits that Linux control groups put on this process, as in a container or a batch job.

Inside one, the system still reports the whole machine. Each group above the process's own binds it too.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_ROOT = Path("/")
# In versions 2 and 1: the limit, the use, and the prefix of the counts that include the groups below.
_MEMORY = (
    ("memory.max", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)
_CPU = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def memory_limits() -> tuple[float, float]:
    """The bytes that the groups allow in all, and those still free; infinite if there is no limit."""
    total = free = math.inf
    for group in _groups("memory"):
        for limit, use, prefix in _MEMORY:
            with suppress(ValueError):  # no such file, or "max"
                (most,), (used,) = (map(int, _words(group / name)) for name in (limit, use))
                words = _words(group / "memory.stat")
                counts = dict(zip(words[::2], words[1::2], strict=True))
                # Cached files count as used, but are given up on demand.
                cached = sum(int(counts.get(f"{prefix}{age}_file", 0)) for age in ("active", "inactive"))
                total, free = min(total, most), min(free, max(most - used + cached, 0))
    return total, free


def processor_limit() -> float:
    """How many processors' time the groups allow; infinite if there is no limit."""
    shares = [math.inf]
    for group in _groups("cpu"):
        for names in _CPU:
            with suppress(ValueError):
                quota, period = (int(word) for name in names for word in _words(group / name))
                if quota > 0:
                    shares.append(quota / period)
    return min(shares)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it. A container sees only the last of them."""
    for line in _text(_ROOT / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            mount = _ROOT / "sys/fs/cgroup" / (controller if controllers else "")
            own = PurePosixPath(path.lstrip("/"))
            yield from (mount / group for group in (own, *own.parents))


def _words(path: Path) -> list[str]:
    return _text(path).split()


def _text(path: Path) -> str:
    try:
        return path.read_text("utf-8", "replace")
    except OSError:
        return ""
