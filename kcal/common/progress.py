"""A progress bar on standard error."""

import sys
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def with_progress(items: Iterable[T], total: int, label: str, shown: bool) -> Iterable[T]:
    """`items`, counted off as they arrive. The bar is drawn only on a terminal, and is wiped at the end."""
    if not (shown and total and sys.stderr.isatty()):
        return items
    from tqdm import tqdm

    return tqdm(
        items,
        total=total,
        desc=label,
        leave=False,
        bar_format="{l_bar}{bar:30}| {n}/{total} [{elapsed}<{remaining}]",
    )
