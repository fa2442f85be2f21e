"""The plots of a study."""

import itertools
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from kcal.display.figures import COLOURS, MARKERS, drawing, literal
from kcal.studies.result import Study, StudyPoint
from kcal.studies.sensitivity import Sensitivity

_DASHES: list[Any] = ["-", "--", ":", "-.", (0, (8, 2)), (0, (4, 1, 1, 1, 1, 1))]


def plot_study(study: Study, folder: Path) -> None:
    """Write Y against each varied dimension, and the sensitivities, each as PNG and PDF."""
    columns = min(len(study.varied), 3)
    for suffix in (".png", ".pdf"):
        if columns:
            rows = math.ceil(len(study.varied) / columns)
            size = (max(5.6, 0.6 + 3.1 * columns), 1.0 + 2.9 * rows)
            with drawing(folder / f"designs{suffix}", size) as figure:
                _designs(figure, study, rows, columns)
        if study.sensitivities:
            height = 1.8 + 0.16 * len(study.sensitivities) + 0.1 * len({s.name for s in study.sensitivities})
            size = (9.6 if study.K_errors else 7.0, height)
            with drawing(folder / f"sensitivities{suffix}", size) as figure:
                _sensitivities(figure, study)


def _title(study: Study, lams: Sequence[float]) -> str:
    only = f", λ = {lams[0]:g}" if len(lams) == 1 else ""
    return literal(f"{study.specimen}, {study.model}{only}, f = {study.friction:g}")


def _designs(figure: Figure, study: Study, rows: int, columns: int) -> None:
    lams = sorted({point.lam for point in study.points})
    styles = dict(zip(lams, zip(itertools.cycle(COLOURS), itertools.cycle(MARKERS)), strict=False))
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False)
    for axes, name in itertools.zip_longest(panels.flat, study.varied):
        if name is None:
            axes.remove()
            continue
        for lam, (colour, marker) in styles.items():
            _against(axes, name, [point for point in study.points if point.lam == lam], colour, marker)
        axes.set_xlabel(literal(f"{name}, {study.varied[name]}".removesuffix(", ")))
    for axes in panels[:, 0]:
        axes.set_ylabel("$Y$")
    keys = [Line2D([], [], color=c, marker=m, ls="", label=f"λ = {lam:g}") for lam, (c, m) in styles.items()]
    keys *= len(lams) > 1
    if any(point.fails for point in study.points):
        keys.append(Line2D([], [], color="0.3", marker="o", mfc="white", ls="", label="fails a check"))
    if any(point.Y is None for point in study.points):
        keys.append(Line2D([], [], color="0.3", marker="x", ls="", label="not solved"))
    if keys:
        figure.legend(handles=keys, loc="outside lower center", ncols=min(len(keys), 5))
    figure.suptitle(_title(study, lams))


def _against(axes: Axes, name: str, points: Sequence[StudyPoint], colour: str, marker: str) -> None:
    """Y with its error. A line joins the designs that differ in this dimension alone."""
    lines: dict[str, list[tuple[float, float]]] = {}
    for point in points:
        others = ", ".join(f"{other} = {x:g}" for other, x in point.dimensions.items() if other != name)
        Y = math.nan if point.Y is None else point.Y
        lines.setdefault(others, []).append((point.dimensions[name], Y))
    lines = {others: line for others, line in lines.items() if len(line) > 1}
    few = 1 < len(lines) <= len(_DASHES)
    for line, dashes in zip(lines.values(), itertools.cycle(_DASHES if few else ["-"])):
        axes.plot(*zip(*sorted(line), strict=True), color=colour, lw=0.9, ls=dashes)
    if few:
        keys = [Line2D([], [], color="0.3", lw=0.9, ls=dashes) for dashes in _DASHES[: len(lines)]]
        axes.legend(keys, map(literal, lines), fontsize=8, handlelength=2.8)
    for failing in (False, True):
        solved = [p for p in points if p.Y is not None and bool(p.fails) == failing]
        x, y, share = np.array([(p.dimensions[name], p.Y, p.Y_error) for p in solved]).reshape(-1, 3).T
        fill = "white" if failing else colour
        axes.errorbar(x, y, y * share, color=colour, marker=marker, mfc=fill, ls="", lw=0.8)
    lost = [point.dimensions[name] for point in points if point.Y is None]
    axes.plot(lost, [0] * len(lost), "x", color="0.3", transform=axes.get_xaxis_transform(), clip_on=False)


def _bars(s: Sensitivity) -> list[tuple[float, float]]:
    """Length and uncertainty of the bar in each panel. A value of zero has no exponent."""
    band = 100 * (s.tolerance or math.nan)
    value = s.value or math.nan
    return [
        (s.dY * value, s.dY_error * abs(value)),
        (s.dK * value, s.dK_error * abs(value)),
        (abs(s.dK) * band, s.dK_error * band),
    ]


def _sensitivities(figure: Figure, study: Study) -> None:
    lams = sorted({s.lam for s in study.sensitivities})
    ranked = sorted(study.sensitivities, key=lambda s: -abs(s.dK * s.value))
    names = list(dict.fromkeys(s.name for s in ranked))
    size = literal(study.sensitivities[0].name)
    labels = [f"∂ ln $Y$/∂ ln $x$\nλ held, except for {size}", "∂ ln $K$/∂ ln $x$\ncrack size and load held"]
    labels += ["error of $K$ from the tolerance\n± %"] if study.K_errors else []
    panels, height = figure.subplots(1, len(labels), sharey=True), 0.7 / len(lams)
    for index, (axes, label) in enumerate(zip(panels, labels, strict=True)):
        for shift, (lam, colour) in enumerate(zip(lams, itertools.cycle(COLOURS))):
            here = [s for s in ranked if s.lam == lam]
            places = [names.index(s.name) + (shift - (len(lams) - 1) / 2) * height for s in here]
            length, error = np.transpose([_bars(s)[index] for s in here])
            style = {"color": colour, "label": f"λ = {lam:g}", "error_kw": {"lw": 0.9}}
            axes.barh(places, length, height, xerr=error, **style)
        axes.axvline(0, color="0.2", lw=0.8)
        axes.grid(False, axis="y")
        axes.set_xlabel(label)
    zero = {s.name for s in ranked if not s.value}
    panels[0].set_yticks(
        range(len(names)), [literal(n) + (" = 0: no exponent" if n in zero else "") for n in names]
    )
    panels[0].set_ylim(len(names) - 0.5, -0.5)
    panels[0].set_ylabel("$x$")
    if len(lams) > 1:
        keys, _ = panels[0].get_legend_handles_labels()
        figure.legend(handles=keys, loc="outside lower center", ncols=min(len(lams), 6))
    figure.suptitle(_title(study, lams))
