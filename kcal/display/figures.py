"""One look for every plot, drawn without pyplot so that no window or global state is touched."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from kcal.common.errors import require_known
from kcal.common.files import PathLike, replacing
from kcal.display.svg import COLOURS

MARKERS = "osD^vP*Xph<>"

_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 4.5,
    "savefig.dpi": 160,
}


def literal(text: str) -> str:
    """A user's text as a label: dollar signs do not start mathematics."""
    return text.replace("$", r"\$")


@contextmanager
def drawing(path: PathLike, size: tuple[float, float] = (6.4, 4.4), *, fit: bool = True) -> Iterator[Figure]:
    """Yield a figure of `size` inches and save it atomically as PNG, SVG or PDF.

    With `fit` the margins are found from the labels, which costs a second drawing.
    """
    require_known("picture format", [Path(path).suffix.lower()], [".png", ".svg", ".pdf"])
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=size, layout="constrained" if fit else None)
        yield figure
        with replacing(path) as scratch:
            figure.savefig(scratch)
