"""A chart as data, and as SVG. `paper.py` draws the same data with matplotlib."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from kcal.display.svg import GREY, INK, label, literal, picture, polyline, stroke, tag, text_width

_ROW = 19  # pixels from one line of text to the next


@dataclass(frozen=True)
class Series:
    """Points, a line, or both. It is in the legend if it has a `label`, which may be all that it has."""

    x: Sequence[float] | np.ndarray = ()
    y: Sequence[float] | np.ndarray = ()
    colour: str = INK
    line: Literal["solid", "dashed", None] = None
    marker: Literal["dot", "small", "open", None] = None
    label: str = ""


@dataclass(frozen=True)
class Chart:
    """Labels, and the `note` under the axes, mark subscripts as K_II; the `title` is plain text."""

    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    note: str = ""


def round_step(span: float, most: int) -> float:
    """The least of 1, 2 and 5 times a power of ten that divides `span` into at most `most` steps."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(k * power for k in (1, 2, 5, 10) if k * power * most >= span * (1 - 1e-9))


def _axis(values: np.ndarray, most: int) -> tuple[float, float, dict[float, str]]:
    """Limits with a margin, and the ticks between them with their labels."""
    low, high = float(values.min()), float(values.max())
    margin = 0.05 * (high - low if high - low > 1e-6 * abs(high) else 2 * abs(high) or 10.0)
    low, high = low - margin, high + margin
    step = round_step(high - low, most)
    ticks = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    form = f".{decimals}f" if 1e-5 < step < 1e5 else ".6g"
    return low, high, {tick: f"{tick:{form}}".replace("-", "−") for tick in ticks.tolist()}


def _marks(series: Series, line: np.ndarray, points: np.ndarray) -> str:
    drawn = []
    if series.line and len(line):
        dashes = {"stroke_dasharray": "5 4"} if series.line == "dashed" else {}
        drawn.append(stroke(polyline(line), series.colour, 1.1 if dashes else 1.6, **dashes))
    for x, y in points.tolist() if series.marker else ():
        if series.marker == "open":
            drawn.append(stroke(f"M{x - 4.5:.2f} {y - 4.5:.2f}h9v9h-9z", series.colour, 1.1))
        else:
            drawn.append(
                tag("circle", cx=x, cy=y, r=3.2 if series.marker == "dot" else 1.9, fill=series.colour)
            )
    return "".join(drawn)


def chart_svg(chart: Chart, height: float = 340.0, *, titled: bool = True) -> str:
    """The chart, with axes `height` pixels high and the legend on their right."""
    x, y = (np.concatenate([getattr(series, name) for series in chart.series]) for name in "xy")
    (x0, x1, x_ticks), (y0, y1, y_ticks) = _axis(x, 9), _axis(y, round(height / 36))
    width = 480.0

    def pixels(x: object, y: object) -> np.ndarray:
        share = (np.column_stack([np.asarray(x), np.asarray(y)]) - [x0, y1]) / [x1 - x0, y0 - y1]
        return share * [width, height]

    parts = []
    for tick, words in x_ticks.items():
        at = pixels(tick, y0)[0, 0]
        parts += [stroke(f"M{at:.2f} 0V{height}", "#e4e4e4"), stroke(f"M{at:.2f} {height}v4")]
        parts.append(label(at, height + 14, words))
    for tick, words in y_ticks.items():
        at = pixels(x0, tick)[0, 1]
        parts += [stroke(f"M0 {at:.2f}H{width}", "#e4e4e4"), stroke(f"M0 {at:.2f}h-4")]
        parts.append(label(-8, at, words, "end"))
    left = max(40 + max(map(text_width, y_ticks.values())), 68)
    parts += [stroke(f"M0 0V{height}H{width}"), label(width / 2, height + 36, chart.x_label)]
    parts.append(label(14 - left, height / 2, chart.y_label, upright=False))
    for series in chart.series:
        points = pixels(series.x, series.y)
        parts.append(_marks(series, points, points))

    keyed = [series for series in chart.series if series.label]
    for row, series in enumerate(keyed):
        middle = np.array([[width + 28, 10 + _ROW * row]])
        parts.append(_marks(series, middle + np.array([[-12, 0], [12, 0]]), middle))
        parts.append(label(width + 48, middle[0, 1], series.label, "start"))
    whole = left + width + max([180.0, *(58 + text_width(series.label) for series in keyed)])

    top, bottom = -10.0, max(height + 52, _ROW * (len(keyed) + 1))
    for words in reversed(textwrap.wrap(chart.title, 90) if titled else []):
        parts.append(tag("text", literal(words), x=0, y=top - 4, font_weight="bold"))
        top -= _ROW + 4
    for words in textwrap.wrap(chart.note, 115):
        parts.append(label(0, bottom + 6, words, "start", font_size="11", fill=GREY))
        bottom += 17
    return picture("".join(parts), (-left, top, whole, bottom - top), chart.title)
