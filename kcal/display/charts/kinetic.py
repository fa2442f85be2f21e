"""The growth-rate curve: growth rate against K, with one marker per specimen."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from kcal.common.files import PathLike
from kcal.common.numerics import Array
from kcal.display.figures import COLOURS, MARKERS, drawing, literal
from kcal.lab.characteristics import Characteristics
from kcal.lab.overlay import MaterialDiagram
from kcal.lab.points import Points
from kcal.lab.result import Reduction

_MOST_DRAWN = 20_000
_MOST_NAMED = 12
_PANEL: dict[str, Any] = {"frameon": True, "facecolor": "white", "edgecolor": "none", "framealpha": 0.9}
_GREY = "#8c8c8c"


def _scatter(axes: Axes, points: Points, K: Array) -> tuple[list[Any], list[str]]:
    """Draw the points that logarithmic axes can hold; return the legend's marks and labels."""
    names = list(dict.fromkeys(points.specimen.tolist()))
    every = -(-len(points) // _MOST_DRAWN)
    rows = np.flatnonzero((K > 0) & (points.rate > 0))[::every]
    many = len(rows) > 1500
    size, edge = (2.0, 0.3) if many else (4.0, 0.7)
    style: dict[str, Any] = {"ls": "", "ms": size, "mew": edge, "rasterized": many}
    marks, drawn = [], points[rows]
    for i, name in enumerate(names):
        own, marker = drawn.specimen == name, MARKERS[i % len(MARKERS)]  # 12 × 7 pairs before one repeats
        good, bad = own & drawn.valid, own & ~drawn.valid
        colour = COLOURS[i % len(COLOURS)]
        marks += axes.plot(K[rows][good], drawn.rate[good], marker=marker, color=colour, **style)
        axes.plot(K[rows][bad], drawn.rate[bad], marker=marker, color=_GREY, mfc="none", **style)
    labels = [literal(name) for name in names]
    if len(names) > _MOST_NAMED:
        marks, labels = marks[:1], [f"{len(names)} specimens, a marker each"]
    if not drawn.valid.all():
        marks += axes.plot([], [], marker="o", color=_GREY, mfc="none", **style)
        labels.append("flagged, not fitted")
    if every > 1:
        marks += axes.plot([], [], ls="")
        labels.append(f"one point in {every} is drawn")
    return marks, labels


def _power_of_ten(value: float) -> str:
    mantissa, exponent = f"{value:.2e}".split("e")
    return rf"{mantissa}\times10^{{{int(exponent)}}}"


def _line(axes: Axes, found: Characteristics, K: Array, symbol: str) -> tuple[list[Any], list[str]]:
    if found.C.value is None or found.n.value is None:
        return [], []
    ends = np.array([K.min(), K.max()])
    V = found.C.value * ends**found.n.value
    line = axes.plot(ends, V, color="black", lw=1.3, zorder=4)[0]
    band = axes.fill_between(
        ends, V * found.band[0], V * found.band[1], color="black", alpha=0.13, lw=0, zorder=1.8
    )
    equation = rf"$V = {_power_of_ten(found.C.value)}\,{symbol}^{{\,{found.n.value:.3f}}}$"
    return [line, band], [equation, f"95 % scatter band, ×{found.scatter:.3g}"]


def _mark_limits(axes: Axes, found: Characteristics, symbol: str) -> None:
    for index, estimate in {"th": found.K_th, "1-2": found.K_12, "2-3": found.K_23, "fc": found.K_fc}.items():
        if estimate.value and not estimate.rough:
            axes.axvline(estimate.value, color=_GREY, lw=0.7, ls=":", zorder=1)
            label = rf"${symbol}_{{\mathrm{{{index.replace('-', '{-}')}}}}}$"
            side, top = "right" if index in ("th", "2-3") else "left", axes.get_xaxis_transform()
            axes.text(estimate.value, 1.005, label, transform=top, ha=side, va="bottom", size=9)


def logarithmic(axes: Axes) -> None:
    """Plain numbers along K, which seldom spans a decade."""
    axes.set(xscale="log", yscale="log")
    low, high = axes.get_xlim()
    if high / low > 3:
        steps = (1, 2, 5) if high / low > 20 else (1, 1.5, 2, 3, 4, 5, 7)
        axes.xaxis.set_major_locator(LogLocator(subs=steps))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=(1, 2, 5, 10)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())


def _against_opening(axes: Axes, reduction: Reduction) -> None:
    _scatter(axes, reduction.points, 1e3 * reduction.points.ctod)
    if (curve := reduction.ctod_curve) is not None:
        axes.plot(
            1e3 * curve[0], curve[1], color="black", lw=1.0, ls="--", label=f"the {reduction.law.name} law"
        )
        axes.legend(loc="upper left", **_PANEL)
    logarithmic(axes)
    axes.set_xlabel(r"tip opening $\delta$, µm")


def draw_diagram(paths: Sequence[PathLike], reduction: Reduction) -> None:
    """Draw the diagram into each of `paths`; for a shear test with friction, beside the one without it;
    and for a law in the tip opening, beside the one against δ."""
    points, shear = reduction.points, reduction.paris.against == "K_max"
    symbol, index = (r"K_{\mathrm{II\,max}}", "K") if shear else (r"\Delta K", r"\Delta K")
    panels = [(getattr(points, reduction.paris.against), reduction.characteristics, reduction.friction)]
    if reduction.without_friction:
        panels.append((points.K_max_without_friction, reduction.without_friction, 0.0))
    count = len(panels) + (points.ctod is not None)
    for path in paths:
        with drawing(path, (1.0 + 4.4 * count, 5.2)) as figure:
            row = figure.subplots(1, count, sharey=True, squeeze=False)[0]
            if points.ctod is not None:
                _against_opening(row[-1], reduction)
            for axes, (K, found, friction) in zip(row, panels, strict=False):
                marks, labels = _scatter(axes, points, K)
                lines, equations = _line(axes, found, K[points.fitted], symbol if not shear else r"K_{\max}")
                if axes is row[0] and reduction.curve is not None:
                    lines += axes.plot(*reduction.curve, color="black", lw=1.0, ls="--", zorder=4)
                    equations.append(f"the {reduction.law.name} law")
                _mark_limits(axes, found, index)
                logarithmic(axes)
                axes.set_xlabel(rf"${symbol}$, MPa$\sqrt{{\mathrm{{m}}}}$")
                rubbing = "" if friction is None else f", f = {friction:g}"
                blocks = ", the highest cycle of a block" if reduction.block_cycles else ""
                axes.set_title((literal(reduction.specimen) + rubbing + blocks).lstrip(", "), size=10, pad=18)
                axes.add_artist(axes.legend(lines, equations, loc="upper left", **_PANEL))
                if axes is row[0]:
                    axes.legend(marks, labels, loc="lower right", title="specimen", markerscale=1.3, **_PANEL)
            row[0].set_ylabel("growth rate $V$, m/cycle")


def draw_materials(path: PathLike, diagrams: Sequence[MaterialDiagram]) -> None:
    """Draw several materials on one diagram, against K_max: solid in shear, dashed in opening."""
    with drawing(path, (7.4, 5.2)) as figure:
        axes = figure.subplots()
        for i, (name, shear, curve, points) in enumerate(diagrams):
            colour = COLOURS[i % len(COLOURS)]
            axes.plot(*curve, "-" if shear else "--", color=colour, label=literal(name))
            every = len(points[0]) // _MOST_DRAWN + 1
            axes.plot(
                *points[:, ::every], MARKERS[i % len(MARKERS)], color=colour, mfc="none", ms=3.5, mew=0.6
            )
        logarithmic(axes)
        axes.set(xlabel=r"$K_{\max}$, MPa$\sqrt{\mathrm{m}}$", ylabel="growth rate $V$, m/cycle")
        figure.legend(loc="outside right upper")
