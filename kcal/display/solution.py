"""The picture of one solve: the hysteresis loop of its cycle, or else K along its front."""

import re

import numpy as np

from kcal.common.files import PathLike
from kcal.display.chart import Chart, Series
from kcal.display.curves import front_chart
from kcal.display.paper import save_chart
from kcal.display.svg import COLOURS, GREY
from kcal.fracture.cycle import Cycle
from kcal.fracture.solution import Solution


def plot_solution(solution: Solution, path: PathLike) -> None:
    """Write the picture as PNG, SVG or PDF."""
    save_chart(solution_chart(solution), path)


def solution_chart(s: Solution) -> Chart:
    """The loop if `s` has a cycle, and otherwise its front."""
    title = f"{s.specimen}, {s.model}: λ = {s.lam:g}, f = {s.friction:g}"
    if s.cycle:
        return _loop_chart(s, s.cycle, f"{title}, R = {s.cycle.ratio:g}")
    front = np.array([(p.z, p.K_I, p.K_II, p.K_III) for p in s.front])
    return front_chart(f"{title}, load {s.load:g} {s.load_unit}", front, s.K)


def _loop_chart(s: Solution, cycle: Cycle, title: str) -> Chart:
    load, K, K_I, K_II = np.array([(p.load, p.K, p.K_I, p.K_II) for p in cycle.loop]).T
    turn, other = len(load) // 2, "II" if s.mode == "I" else "I"
    series = [
        Series(load[: turn + 1], K[: turn + 1], COLOURS[0], "solid", "small", "from the peak"),
        Series(load[turn:], K[turn:], COLOURS[1], "solid", "small", "back to the peak"),
    ]
    second = K_II if s.mode == "I" else K_I
    if np.abs(second).max() > 0.01 * np.abs(K).max():
        series.append(Series(load, second, GREY, "dashed", label=f"K_{other}"))
    note = f"Effective range of K: {cycle.delta_K:.4g} MPa√m, from {cycle.K_min:.4g} to {cycle.K_max:.4g}."
    note += "" if cycle.settled else " The cycle has not settled; this is the last loop computed."
    title, note = (re.sub(r" -(?=\d)", " −", words) for words in (title, note))
    return Chart(title, f"load, {s.load_unit}", f"K_{s.mode}, MPa√m", tuple(series), note)
