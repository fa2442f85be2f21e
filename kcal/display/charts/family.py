"""The chart of a calibration over dimensions: a panel for each output, with a family of curves in each."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcal.calibration.accuracy import every_fit
from kcal.calibration.domain import columns_of, middle_place, place_of
from kcal.calibration.model import Calibration
from kcal.calibration.outputs import outputs_of
from kcal.calibration.summary import distinct, formulas, meanings
from kcal.common.units import bare_unit
from kcal.display.figures import COLOURS, INK, chart, explain, literal, mathtext
from kcal.display.notation import symbol
from kcal.specimen.design import declared
from kcal.specimen.newman_raju import SOURCE, newman_raju

_SAMPLES = 61
_GAP = 0.16  # between panels, of one's height


def family_chart(c: Calibration, lam_label: str, title: str, notes: Sequence[str]) -> Figure:
    """Against the last variable at each λ; or, as handbooks draw a curved front, against λ at each aspect."""
    last, at, names = list(c.range.over)[-1], columns_of(c.points), distinct(c)
    along, across = ("lam", last) if c.range.label(last) == "a/c" and np.ptp(c.lam_range) else (last, "lam")
    middle = middle_place([place_of(point, c.range.over) for point in c.points])
    held = {name: x for name, x in zip(c.range.over, middle[1:], strict=True) if name != last}
    figure, top = chart("", "", 0.6 + 2.0 * len(names))
    panels = {name: figure.add_axes((0, 0, 1, 1), sharex=top) if i else top for i, name in enumerate(names)}
    height = 1 / (len(names) * (1 + _GAP) - _GAP)
    for i, (name, axes) in enumerate(panels.items()):
        axes.set_position((0, 1 - height * (1 + i * (1 + _GAP)), 1, height))
        axes.set_ylabel(mathtext(_output(c, name)))
        axes.tick_params(labelbottom=name == names[-1])
    axes.set_xlabel(mathtext(lam_label if along == "lam" else _label(c, along, unit=True)))
    values = [x for x in np.unique(at[across]) if len(np.unique(at[along][at[across] == x])) > 1]
    values = values[:: max(math.ceil(len(values) / len(COLOURS)), 1)]
    sources = set[str]()
    for value, colour in zip(values, COLOURS, strict=False):
        top.plot([], [], color=colour, label=mathtext(f"{_label(c, across)} = {value:g}"))
        sources |= _curves(c, panels, along, {**held, across: value}, colour)
    top.plot([], [], "o", color=INK, ms=4, label="FE points")
    if np.ptp(c.friction_range):
        for f, style in zip(c.friction_range, ("-", "-."), strict=True):
            top.plot([], [], style, color=INK, label=f"f = {f:g}")
    for source in sorted(sources):
        top.plot([], [], ":", color=INK, lw=1.8, label=literal(source))
    fixed = [f"At {', '.join(f'{_label(c, name)} = {x:g}' for name, x in held.items())}."] if held else []
    explain(
        top, title, " ".join([*notes, *([] if along == "lam" else [f"{lam_label}."]), *meanings(c), *fixed])
    )
    return figure


def _output(c: Calibration, name: str) -> str:
    if c.fit_c and name in c.fits:
        return f"{name}, at the {'deepest' if name == 'Y' else 'surface'} point"
    return f"Y = Y_{c.mode}" if name == "Y" and formulas(c).get(f"Y_{c.mode}") == "Y" else name


def _label(c: Calibration, name: str, unit: bool = False) -> str:
    kind = "number" if name == "lam" else declared(c.design_file)[name].kind
    return symbol(c.range.label(name)) + (f", {bare_unit(kind)}" if unit and kind != "number" else "")


def _curves(
    c: Calibration, panels: Mapping[str, Axes], along: str, held: Mapping[str, float], colour: str
) -> set[str]:
    """Draw the fits and the points of one line through the range. Returns the sources of what is dotted."""
    at, found = columns_of(c.points), outputs_of(c.points, c.family, c.load)
    on_line = np.all([at[name] == value for name, value in held.items()], axis=0) & np.isin(
        at["f"], c.friction_range
    )
    if not on_line.any():
        return set()
    x = np.linspace(at[along][on_line].min(), at[along][on_line].max(), _SAMPLES)
    line = {name: np.full(_SAMPLES, value) for name, value in held.items()} | {along: x}
    lam, sources = line.pop("lam"), set[str]()
    for name, axes in panels.items():
        for f, style in zip(sorted({*c.friction_range}), ("-", "-."), strict=False):
            axes.plot(x, every_fit(c)[name](lam, f, **line), style, color=colour)
        axes.plot(at[along][on_line], found[name][on_line], "o", color=colour, ms=4)
    if c.load * c.design.default_load < 0:
        return sources
    designs = [c.family.member({name: own[i] for name, own in line.items()}) for i in range(_SAMPLES)]
    pairs = list(zip(designs, lam, strict=True))
    theirs = {SOURCE: np.transpose([newman_raju(d, own, d.dimensions.get("aspect")) for d, own in pairs])}
    if reference := c.design_file.reference:
        theirs[reference.source] = np.array([[d.reference(own, c.friction_range[0]) for d, own in pairs]])
    for source, ends in theirs.items():
        for name, Y in zip(c.fits, ends, strict=False):
            panels[name].plot(x, np.maximum(Y, 0), ":", color=colour, lw=1.8)
        sources |= {source} if np.isfinite(ends).any() else set()
    return sources
