"""The plot of a life: a(N), and beside it the residual strength, the rate against δ and the scatter."""

import numpy as np
from matplotlib.axes import Axes

from kcal.common.files import PathLike
from kcal.common.results import percent
from kcal.display.charts.kinetic import logarithmic
from kcal.display.figures import COLOURS, drawing, literal
from kcal.lives.answers.results import Alternative, LifeResult, MonteCarlo

_ENDS = {"fracture": "X", "arrest": "s", "range": ">"}


def plot_life(path: PathLike, life: LifeResult) -> None:
    """Draw a life into a PNG, SVG or PDF file."""
    strength = len(life.history) > 1 and all(point.residual_strength for point in life.history)
    scatter = life.monte_carlo if life.monte_carlo and len(set(life.monte_carlo.lives)) > 1 else None
    opens = sum(bool(point.ctod and point.rate) for point in life.history) > 1
    panels = 1 + strength + opens + bool(scatter)
    with drawing(path, (2.4 + 3.9 * panels, 4.2)) as figure:
        axes = iter(figure.subplots(1, panels, squeeze=False, width_ratios=[3] + [2] * (panels - 1))[0])
        figure.suptitle(literal(f"{life.title}\n{life.headline()}".strip()), wrap=True)
        _growth(next(axes), life)
        if strength:
            _strength(next(axes), life)
        if opens:
            _opening(next(axes), life)
        if scatter:
            _scatter(next(axes), scatter)


def _growth(axes: Axes, life: LifeResult) -> None:
    N, sizes = np.array([(point.cycles, point.size) for point in life.history]).T
    axes.plot(N, sizes, label=f"${life.size_name}$" if life.final_b else life.law)
    if life.final_b:
        axes.plot(N, np.array([point.b for point in life.history]), "--", label=f"${life.b_name}$")
    end = life.stop if life.stop in _ENDS else None
    axes.plot(
        N[-1],
        sizes[-1],
        _ENDS.get(life.stop, "o"),
        color=COLOURS[0],
        ms=7,
        label=end and (life.limit or end),
        clip_on=False,
    )
    if life.band and life.required_life is None:
        label = f"end with $K$ ± {percent(life.band.error)}"
        style = "_:" if life.stop == "cycles" else "|:"
        _ends(axes, [life.band.high_K, life.band.low_K], style, label, COLOURS[6])
    if life.k_based and life.required_life is None:
        _ends(axes, [life.k_based], "D", "end of the $K$-based model", COLOURS[2])
    if life.initiation_cycles is not None:
        axes.axvline(life.initiation_cycles, color=COLOURS[1], ls=":", label="end of initiation")
    if life.refit and life.refit.measured[0][1] == life.first_size:
        axes.plot(*np.transpose(life.refit.measured), "o", mfc="none", color=COLOURS[1], label="measured")
    axes.set_xlabel("Cycles $N$")
    axes.set_ylabel("Half axis, mm" if life.final_b else f"Crack size ${life.size_name}$, mm")
    axes.set_xlim(0, None if N[-1] else 1)
    axes.ticklabel_format(axis="x", scilimits=(-2, 4), useMathText=True)
    axes.legend(loc="best")


def _ends(axes: Axes, outcomes: list[Alternative], style: str, label: str, colour: str) -> None:
    if reached := [(o.cycles, o.final_size) for o in outcomes if o.cycles is not None]:
        axes.plot(*np.transpose(np.array(reached)), style, color=colour, lw=1, ms=7, mfc="none", label=label)


def _strength(axes: Axes, life: LifeResult) -> None:
    sizes, loads = np.array([(point.size, point.residual_strength) for point in life.history]).T
    unit = life.load_unit
    if unit == "N" and loads.max() > 1e4:
        loads, unit = loads / 1e3, "kN"
    axes.plot(sizes, loads)
    cap = (
        f"capped by the {life.strength_cap} section's yield"
        if life.strength_cap
        else "not capped by collapse"
    )
    axes.set_title(cap, fontsize="small")
    axes.set_xlabel(f"Crack size ${life.size_name}$, mm")
    axes.set(ylabel=f"Residual strength, {unit}".removesuffix(", "), ylim=(0, 1.08 * loads.max()))


def _opening(axes: Axes, life: LifeResult) -> None:
    delta, rate = np.array(
        [(point.ctod, point.rate) for point in life.history if point.ctod and point.rate]
    ).T
    axes.plot(1e3 * delta, rate)
    axes.set(xlabel=r"Tip opening $\delta$, µm", ylabel="Growth rate $V$, m/cycle")
    logarithmic(axes)


def _scatter(axes: Axes, scatter: MonteCarlo) -> None:
    lives = np.sort(scatter.lives)
    share = 100 * np.arange(1, lives.size + 1) / lives.size
    axes.step(lives[np.isfinite(lives)], share[np.isfinite(lives)], where="post")
    axes.set(xlabel="Cycles $N$", ylabel=f"Ended by $N$, % of {scatter.samples} samples", ylim=(0, 100))
    axes.ticklabel_format(axis="x", scilimits=(-2, 4), useMathText=True)
