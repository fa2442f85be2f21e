"""A calibration's charts: Y with what is published, and the fit's misses."""

import textwrap
from collections.abc import Sequence
from colorsys import hsv_to_rgb
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from kcal.calibration.accuracy import shares
from kcal.calibration.domain import columns_of
from kcal.calibration.model import Calibration
from kcal.calibration.points import Point
from kcal.calibration.summary import distinct
from kcal.common.results import percent
from kcal.common.units import bare_unit
from kcal.display.charts.family import family_chart
from kcal.display.figures import COLOURS, GREY, INK, MARKERS, chart, explain, literal, mathtext, styled
from kcal.display.formulas import quotient
from kcal.display.notation import readable, symbol
from kcal.specimen.expressions import parse, reached
from kcal.specimen.handbook import FORMULAS
from kcal.specimen.newman_raju import SOURCE, newman_raju
from kcal.specimen.proportions import reproportioned

_SAMPLES = 161
_DOT: dict[str, Any] = {"ls": "", "marker": "o", "ms": 4}
_SMALL: dict[str, Any] = _DOT | {"ms": 2}
_OPEN: dict[str, Any] = {"ls": "", "marker": "s", "ms": 6, "mfc": "none", "mew": 0.9}
_DASHED: dict[str, Any] = {"ls": (0, (5, 4)), "lw": 1.0}
_DOTTED: dict[str, Any] = {"ls": (0, (1, 2)), "lw": 1.8}


def _colours(calibration: Calibration) -> dict[float, str]:
    """One for each friction value asked for: distinct while they last, and then from blue to red."""
    frictions = sorted({p.friction for p in calibration.points})
    if len(frictions) < len(COLOURS):
        return dict(zip(frictions, COLOURS, strict=False))
    hues = np.linspace(0.7, 0, len(frictions))
    return {f: to_hex(hsv_to_rgb(hue, 0.9, 0.72)) for f, hue in zip(frictions, hues, strict=True)}


def _at(points: Sequence[Point], friction: float) -> np.ndarray:
    """The rows λ and Y."""
    return np.reshape(sorted((p.lam, p.Y) for p in points if p.friction == friction), (-1, 2)).T


def defined(calibration: Calibration) -> list[str]:
    """The equations that define Y and λ, and then the derived names in those. Subscripts are marked."""
    Y, derived = calibration.design_file.Y, calibration.design_file.derived
    used = reached(Y.K, derived) | reached(Y.length, derived)
    where = [f"{symbol(name)} = {readable(parse(str(derived[name])))}" for name in derived if name in used]
    Y_label = "Y = " + readable(quotient(f"K_{calibration.mode}", Y.K))
    return [Y_label, "λ = " + readable(quotient(Y.size, str(Y.length))), *where]


def _published(axes: Axes, calibration: Calibration, colours: dict[float, str]) -> str:
    """Draw the handbook's points or curve inside the calibrated range. Returns the note that they need."""
    design, lam = calibration.design, np.linspace(*calibration.lam_range, _SAMPLES)
    if calibration.load * design.default_load < 0:
        return ""
    if np.isfinite(Y := [newman_raju(design, at, calibration.points[0].aspect)[0] for at in lam]).any():
        axes.plot(lam, np.maximum(Y, 0), color=COLOURS[1], label=SOURCE, **_DASHED)
    if design.handbook is None:
        return ""
    formula = FORMULAS[design.handbook]
    low, high = np.clip(calibration.lam_range, *formula.lam_range)
    if low > calibration.lam_range[1] or high < calibration.lam_range[0]:
        return ""
    lam, most = np.linspace(low, high, _SAMPLES), max((f for _, f in formula.points), default=0.0)
    if not most:  # the one curve has no friction
        colours = {0.0: INK if len(colours) > 1 else COLOURS[1]}
    key: dict[str, Any] = {}
    for f, colour in colours.items():
        rows = [(at, Y) for (at, own), Y in formula.points.items() if own == f and low <= at <= high]
        if rows:
            axes.plot(*zip(*rows, strict=True), color=colour, **_OPEN)
            key = _OPEN | key
        if f <= most and not (most and rows):  # a fit of published points stands in only where there are none
            style = _DASHED if low < high else _OPEN
            axes.plot(lam, formula.Y(lam, f) if most else formula.Y(lam), color=colour, **style)
            key = key | style
    caveat = _caveat(calibration) if key else ""
    if key:
        label = formula.source + (" *" if caveat else "")
        axes.plot([], [], color=colour if len(colours) == 1 else INK, label=label, **key)
    return caveat


def _reference(figure: Figure, axes: Axes, calibration: Calibration, colours: dict[float, str]) -> None:
    """The design's own formula and, in a strip under the curves, the points' deviation from it."""
    own, compared = calibration.design_file.reference, calibration.compared
    if not (own and compared):
        return
    lam, strip = (
        np.linspace(*calibration.lam_range, _SAMPLES),
        figure.add_axes((0, 0, 1, 0.24), sharex=axes),
    )
    for f, colour in colours.items():
        ink = colour if len(colours) > 1 else COLOURS[2]
        axes.plot(lam, calibration.design.reference(lam, f), color=ink, **_DOTTED)
        rows = [
            (p.lam, 100 * (p.Y / Y - 1), 100 * p.Y_error * p.Y / Y) for p, Y in compared if p.friction == f
        ]
        strip.errorbar(*np.reshape(rows, (-1, 3)).T, color=colour, lw=0.8, **_DOT)
    worst = max(abs(p.Y / Y - 1) for p, Y in compared)
    label = literal(textwrap.fill(f"{own.source}, within {percent(worst)}", 30))
    axes.plot([], [], color=ink if len(colours) == 1 else INK, label=label, **_DOTTED)
    strip.axhline(0, color=GREY, lw=0.8)
    strip.set(xlabel=axes.get_xlabel(), ylabel="FE from\nreference, %")
    axes.set_position((0, 0.28, 1, 0.72))
    axes.set_xlabel("")
    axes.tick_params(labelbottom=False)
    figure.set_figheight(4.8)


def _caveat(calibration: Calibration) -> str:
    """Why the published values are not quite those of this specimen, if they are not."""
    design, reasons = calibration.design, []
    if changed := reproportioned(design, calibration.model):
        verb = "differs" if len(changed) == 1 else "differ"
        reasons.append(f"for the default proportions (here {', '.join(map(symbol, changed))} {verb})")
    if (calibration.model == "3d") != (design.file.model == "3d"):
        reasons.append(f"for a {'3D' if design.file.model == '3d' else 'plane'} model")
    return f"* Published {' and '.join(reasons)}." if reasons else ""


def _against_lam(axes: Axes, calibration: Calibration, colours: dict[float, str]) -> None:
    lam, several = np.linspace(*calibration.lam_range, _SAMPLES), len(colours) > 1
    for f, colour in colours.items():
        name = f"fit, f = {f:g}" if several or f else "fit"
        axes.plot(lam, calibration.Y(lam, f), color=colour, label=name)
        axes.plot(*_at(calibration.extra_points, f), color=colour, **_SMALL)
        axes.plot(*_at(calibration.points, f), color=colour, **_DOT)
    ink = INK if several else COLOURS[0]
    axes.plot([], [], color=ink, label="FE points", **_DOT)
    if any(p.friction in colours for p in calibration.extra_points):
        axes.plot([], [], color=ink, label="added for the fit", **_SMALL)


def _against_friction(axes: Axes, calibration: Calibration) -> None:
    f = np.linspace(*calibration.friction_range, _SAMPLES)
    points = np.array([(p.friction, p.Y) for p in calibration.points + calibration.extra_points])
    axes.plot(f, calibration.fit(calibration.lam_range[0], f), color=COLOURS[0], label="fit")
    axes.plot(*points.T, color=COLOURS[0], label="FE points", **_DOT)


@styled()
def calibration_chart(calibration: Calibration) -> Figure:
    """The fitted curves and the FE points, over the published values."""
    colours, (low, high) = _colours(calibration), calibration.lam_range
    Y_label, lam_label, *where = defined(calibration)
    load, unit = symbol(calibration.design_file.Y.load), bare_unit(calibration.load_kind)
    notes = [f"{', '.join(where)}; lengths in mm and {load} in {unit}."] if where else []
    if not calibration.proportional:
        notes.append(f"Y holds only at {load} = {calibration.load:g} {unit}.")
    title = (
        f"{calibration.design_file.title or calibration.specimen}, {calibration.loading or calibration.model}"
    )
    if calibration.range.over:
        return family_chart(calibration, lam_label, title, [f"{Y_label}.", *notes])
    if aspect := calibration.points[0].aspect:
        notes.append(f"At the deepest point, for a/c = {aspect:g}.")
    if low == high and len(colours) > 1:
        figure, axes = chart(f"f, at {lam_label} = {low:g}", Y_label)
        _against_friction(axes, calibration)
    else:
        figure, axes = chart(lam_label, Y_label)
        _against_lam(axes, calibration, colours)
        notes.append(_published(axes, calibration, colours))
        _reference(figure, axes, calibration, colours)
    explain(axes, title, " ".join(notes))
    return figure


@styled()
def residual_chart(calibration: Calibration) -> Figure:
    """Each fit less each FE point, as a share of its scale, between the largest errors of the mesh."""
    found, at = shares(calibration), columns_of(calibration.points + calibration.extra_points)
    names, levels = distinct(calibration), np.unique(at["lam"])
    mesh = np.max([found[name][1] for name in calibration.fits], axis=0)
    error = 100 * np.array([mesh[at["lam"] == lam].max() for lam in levels])
    figure, axes = chart(defined(calibration)[1], "fit − FE, %", 2.0)
    axes.plot(levels, error, color=GREY, label="error of the mesh", **_DASHED)
    axes.plot(levels, -error, color=GREY, **_DASHED)
    if calibration.range.over:
        for name, colour, marker in zip(names, COLOURS, MARKERS, strict=False):
            style: dict[str, Any] = _DOT | {"marker": marker, "ms": 3}
            axes.plot(at["lam"], 100 * found[name][0], color=colour, label=mathtext(name), **style)
    else:
        colours, miss = _colours(calibration), 100 * found["Y"][0]
        if (between := ~np.isin(at["f"], list(colours))).any():
            axes.plot(at["lam"][between], miss[between], color=GREY, label="values of f between", **_SMALL)
        for f, colour in colours.items():
            axes.plot(at["lam"][at["f"] == f], miss[at["f"] == f], color=colour, label=f"f = {f:g}", **_DOT)
    explain(axes)
    return figure
