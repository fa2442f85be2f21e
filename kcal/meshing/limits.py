"""The largest model that is solved, and the memory that it needs."""

import psutil

from kcal.common.container import memory_limits
from kcal.common.errors import TooLarge
from kcal.common.process import SIDE_BY_SIDE

MOST_UNKNOWNS = {2: 2_000_000, 3: 500_000}
"""The largest plane and 3D models, counted as nodes times directions."""


def memory_needed(unknowns: int, is_3d: bool) -> float:
    """Bytes, a bound on measured peaks: the factor grows as n^(4/3) in 3D, and nearly as n in a plane."""
    return 1e8 + (6e3 * unknowns + 130 * unknowns ** (4 / 3) if is_3d else 5e3 * unknowns)


def require_size(unknowns: int, is_3d: bool) -> None:
    """Refuse a model beyond the limit, or beyond the memory that the whole job leaves it."""
    most = MOST_UNKNOWNS[3 if is_3d else 2]
    need, memory = memory_needed(unknowns, is_3d), psutil.virtual_memory()
    total, available = map(min, (memory.total, memory.available), memory_limits())
    free = min(available, total / SIDE_BY_SIDE.get())  # the others may not have begun yet
    if unknowns > most:
        raise TooLarge(
            f"the model has over {unknowns:,} unknowns, and the limit is {most:,}; lower --density"
        )
    if need > free:
        raise TooLarge(
            f"the model's {unknowns:,} unknowns need about {need / 1e9:.1f} GB, "
            f"and {free / 1e9:.1f} GB are free for it; lower --density or --jobs"
        )
