"""Lives against the first size or the load."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from kcal.common.files import PathLike
from kcal.common.numerics import Array
from kcal.display.figures import COLOURS, MARKERS, drawing, literal
from kcal.lives.answers.results import LifeResult
from kcal.lives.answers.series import Lives


def plot_lives(path: PathLike, lives: Lives) -> None:
    """Draw a curve for each load against the first size; or, from one size, a curve against the load."""
    first, loads = lives.cases[0], list(dict.fromkeys(life.load for life in lives.cases))
    by_size = len(loads) < len(lives.cases)
    curves = {f"{load:g} {first.load_unit}": [c for c in lives.cases if c.load == load] for load in loads}
    # The answer is the life, unless the case asks for a size.
    answer, label = "cycles", "Life $N$, cycles"
    if first.required_life is not None:
        answer, label = "first_size", f"Largest safe first size ${first.size_name}$, mm"
    elif any(life.stop == "cycles" for life in lives.cases):
        answer, label = "final_size", f"Last size ${first.size_name}$, mm"
    with drawing(path) as figure:
        axes = figure.subplots()
        for i, (name, cases) in enumerate((curves if by_size else {first.law: list(lives.cases)}).items()):
            cases = sorted(cases, key=lambda life: (abs(life.load), life.first_size))
            x = np.array([life.first_size if by_size else abs(life.load) for life in cases])
            y, colour = _values(cases, answer), COLOURS[i % len(COLOURS)]
            axes.plot(x, y, marker=MARKERS[i % len(MARKERS)], color=colour, label=name)
            if first.k_based:
                axes.plot(x, _values([life.k_based for life in cases], answer), "--", color=colour, lw=1)
            if answer == "cycles":
                _mark(axes, x, y, cases, colour)
        for style, name, shown in _keys(lives.cases, answer):
            axes.plot([], [], style, color="black", lw=1, mfc="none", label=name if shown else None)
        axes.set(ylabel=label, title=literal(first.title), yscale="log" if answer == "cycles" else "linear")
        axes.set_xlabel(f"First size ${first.size_name}$, mm" if by_size else f"Load, {first.load_unit}")
        axes.legend()


def _values(cases: Sequence[Any], answer: str) -> Array:
    """NaN where there is nothing for a logarithmic axis: an endless life, or none."""
    return np.array([getattr(case, answer) or np.nan for case in cases], dtype=float)


def _mark(axes: Axes, x: Array, y: Array, cases: Sequence[LifeResult], colour: str) -> None:
    """Initiation, lives that the range cut short, and on the frame those that are endless or nil."""
    axes.plot(x, _values(cases, "initiation_cycles"), ":", color=colour, lw=1)
    short = np.array([life.stop == "range" for life in cases])
    axes.plot(x[short], y[short], "o", color=colour, mfc="none", ms=10)
    for cycles, height, marker in ((None, 1.0, "^"), (0, 0.0, "v")):
        at = x[[life.cycles == cycles for life in cases]]
        frame: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        if at.size:
            axes.plot(at, np.full(at.size, height), marker, color=colour, mfc="none", **frame)


def _keys(cases: Sequence[LifeResult], answer: str) -> list[tuple[str, str, bool]]:
    lives = cases if answer == "cycles" else ()
    return [
        ("--", "by $K$ alone", cases[0].k_based is not None),
        (":", "initiation", any(life.initiation_cycles for life in lives)),
        ("o", "cut short by the range", any(life.stop == "range" for life in lives)),
        ("^", "arrest", any(life.cycles is None for life in lives)),
        ("v", "ends at once", any(life.cycles == 0 for life in lives)),
    ]
