"""A chart as PNG, PDF or SVG, through matplotlib."""

import textwrap
from typing import Any

from kcal.common.files import PathLike
from kcal.display.chart import Chart
from kcal.display.figures import drawing, literal
from kcal.display.svg import GREY, SUBSCRIPT

_LINES: dict[str | None, dict[str, Any]] = {
    None: {"linestyle": "none"},
    "solid": {"linewidth": 1.3},
    "dashed": {"linestyle": "--", "linewidth": 0.9},
}
_MARKERS: dict[str | None, dict[str, Any]] = {
    None: {},
    "dot": {"marker": "o", "markersize": 4},
    "small": {"marker": "o", "markersize": 2},
    "open": {"marker": "s", "markersize": 6, "markerfacecolor": "none", "markeredgewidth": 0.9},
}


def mathtext(label: str) -> str:
    """A label whose subscripts are marked as K_II, for matplotlib."""
    return SUBSCRIPT.sub(r"$_\\mathrm{\1}$", literal(label))


def save_chart(chart: Chart, path: PathLike) -> None:
    """Write the chart, in the format that the suffix of `path` names."""
    with drawing(path, (7.0, 4.4)) as figure:
        axes = figure.subplots()
        for series in chart.series:
            style = _LINES[series.line] | _MARKERS[series.marker]
            axes.plot(series.x, series.y, color=series.colour, label=mathtext(series.label), **style)
        axes.set(xlabel=mathtext(chart.x_label), ylabel=mathtext(chart.y_label))
        axes.ticklabel_format(useOffset=False)
        axes.set_title(literal(textwrap.fill(chart.title, 80)), loc="left", fontsize=10)
        if any(series.label for series in chart.series):
            axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0))
        if chart.note:
            note = mathtext(textwrap.fill(chart.note, 110))
            figure.supxlabel(note, x=0.09, ha="left", fontsize=8, color=GREY)
