"""The picture of one solve: the hysteresis loop of its cycle, or else K along its front."""

import re
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from kcal.display.figures import COLOURS, GREY, INK, chart, explain, mathtext, styled

if TYPE_CHECKING:  # a report needs no solver
    from kcal.analysis.solution import Solution
    from kcal.fracture.cycle import Cycle


def solution_chart(s: "Solution") -> Figure:
    """The loop if `s` has a cycle, and otherwise its front."""
    title = f"{s.specimen}, {s.loading or s.model}: λ = {s.lam:g}, f = {s.friction:g}"
    if s.cycle:
        return _loop_chart(s, s.cycle, f"{title}, R = {s.cycle.ratio:g}")
    if s.Y_c is not None:
        rows = np.array([[vars(p)[key] for key in ("phi", "K_I", "K_II", "K_III")] for p in s.front])
        return curved_chart(rows, s.k_from, f"{title}, load {s.load:g} {s.load_unit}")
    front = np.array([(p.z, p.K_I, p.K_II, p.K_III) for p in s.front])
    return front_chart(front, s.K, s.k_from, f"{title}, load {s.load:g} {s.load_unit}")


@styled()
def front_chart(front: np.ndarray, K: float, k_from: str, title: str = "", height: float = 3.6) -> Figure:
    """Rows (z, K_I, K_II, K_III) along a front, with the calibration value `K` that stands for them."""
    z, *modes = front.T
    origin = "mid-thickness" if z[0] < 0 else "the bore"
    figure, axes = chart(f"distance from {origin}, mm", "K, MPa√m", height)
    _draw_modes(axes, front, ".-")
    # K is a magnitude; it is drawn on the side of the mode that it stands for.
    sign = -1 if max((values.mean() for values in modes[:2]), key=abs) < 0 else 1
    axes.plot(z[[0, -1]], [sign * K] * 2, "--", color=INK, lw=0.9, label="calibration value")
    note = f"From the {k_from}."
    explain(axes, title, note)
    return figure


@styled()
def curved_chart(front: np.ndarray, k_from: str, title: str = "", height: float = 3.6) -> Figure:
    """Rows (φ, K_I, K_II, K_III) along a curved front."""
    figure, axes = chart("φ, degrees", "K, MPa√m", height)
    draw_curved(axes, front)
    explain(axes, title, f"From the {k_from}. φ is 0° at the surface point, and 90° at the deepest.")
    return figure


def draw_curved(axes: Axes, front: np.ndarray) -> None:
    """The curves of `curved_chart`, on axes that reach to K = 0."""
    _draw_modes(axes, front, "-")
    axes.axhline(0, color=GREY, lw=0.6)
    axes.xaxis.set_major_locator(MultipleLocator(15 * max(1, round(np.ptp(front[:, 0]) / 100))))


def _draw_modes(axes: Axes, front: np.ndarray, style: str) -> None:
    place, *modes = front.T
    for values, colour, mode in zip(modes, COLOURS, ("I", "II", "III"), strict=False):
        if np.abs(values).max() >= 1e-6 * np.abs(modes).max():
            axes.plot(place, values, style, color=colour, label=mathtext(f"K_{mode}"))


@styled()
def _loop_chart(s: "Solution", cycle: "Cycle", title: str) -> Figure:
    load, K, K_I, K_II = np.array([(p.load, p.K, p.K_I, p.K_II) for p in cycle.loop]).T
    figure, axes = chart(f"load, {s.load_unit}", f"K_{s.mode}, MPa√m")
    turn = len(load) // 2
    axes.plot(load[: turn + 1], K[: turn + 1], ".-", label="from the peak")
    axes.plot(load[turn:], K[turn:], ".-", label="back to the peak")
    second, name = (K_II, "K_II") if s.mode == "I" else (K_I, "K_I")
    if np.abs(second).max() > 0.01 * np.abs(K).max():
        axes.plot(load, second, "--", color=GREY, lw=0.9, label=mathtext(name))
    note = f"Effective range of K: {cycle.delta_K:.4g} MPa√m, from {cycle.K_min:.4g} to {cycle.K_max:.4g}."
    note += "" if cycle.settled else " The cycle has not settled; this is the last loop computed."
    explain(axes, *(re.sub(r" -(?=\d)", " −", words) for words in (title, note)))
    return figure
