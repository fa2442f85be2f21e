"""What a calibration's charts show: Y with what is published, the fit's misses, and K along the front."""

import colorsys
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kcal.calibration.model import Calibration
from kcal.calibration.points import Point
from kcal.common.results import percent
from kcal.common.units import bare_unit
from kcal.display.chart import Chart, Series
from kcal.display.notation import quotient, readable, symbol
from kcal.display.svg import COLOURS, GREY, INK
from kcal.lab.proportions import reproportioned
from kcal.specimen.expressions import parse, reached
from kcal.specimen.handbook import FORMULAS

_SAMPLES = 161


def _colours(calibration: Calibration) -> dict[float, str]:
    """One for each friction value asked for: distinct while they last, and then from blue to red."""
    frictions = sorted({p.friction for p in calibration.points})
    if len(frictions) < len(COLOURS):
        return dict(zip(frictions, COLOURS, strict=False))
    shades = (colorsys.hsv_to_rgb(hue, 0.9, 0.72) for hue in np.linspace(0.7, 0, len(frictions)))
    return {
        f: "#" + bytes(round(255 * c) for c in rgb).hex() for f, rgb in zip(frictions, shades, strict=True)
    }


def _at(points: Sequence[Point], friction: float) -> tuple[np.ndarray, np.ndarray]:
    rows = sorted((p.lam, p.Y) for p in points if p.friction == friction)
    lam, Y = np.array(rows).reshape(-1, 2).T
    return lam, Y


def _lam_label(calibration: Calibration) -> str:
    Y = calibration.design_file.Y
    return "λ = " + readable(quotient(Y.size, str(Y.length)))


def _Y_label(calibration: Calibration) -> str:
    return "Y = " + readable(quotient(f"K_{calibration.mode}", calibration.design_file.Y.K))


def defined(calibration: Calibration) -> list[str]:
    """The equations that define Y and λ, and then the derived names in those. Subscripts are marked."""
    Y, derived = calibration.design_file.Y, calibration.design_file.derived
    used = reached(Y.K, derived) | reached(Y.length, derived)
    where = [
        f"{symbol(name)} = {readable(parse(str(formula)))}"
        for name, formula in derived.items()
        if name in used
    ]
    return [_Y_label(calibration), _lam_label(calibration), *where]


def _published(calibration: Calibration, colours: dict[float, str]) -> list[Series]:
    """The handbook's points or curve inside the calibrated range, and last their entry in the legend."""
    design = calibration.design
    if design.handbook is None or calibration.load * design.default_load < 0:
        return []
    formula = FORMULAS[design.handbook]
    low, high = np.clip(calibration.lam_range, *formula.lam_range)
    if low > calibration.lam_range[1] or high < calibration.lam_range[0]:
        return []
    lam, most = np.linspace(low, high, _SAMPLES), max((f for _, f in formula.points), default=0.0)
    series = []
    for f, colour in colours.items() if most else [(0.0, INK if len(colours) > 1 else COLOURS[1])]:
        rows = [(at, Y) for (at, own), Y in formula.points.items() if own == f and low <= at <= high]
        if rows:
            series.append(Series([at for at, _ in rows], [Y for _, Y in rows], colour, marker="open"))
        if f <= most and not (most and rows):  # a fit of published points stands in only where there are none
            curve = Series(lam, formula.Y(lam, f) if most else formula.Y(lam), colour, "dashed")
            series.append(curve if low < high else replace(curve, line=None, marker="open"))
    if not series:
        return []
    key = Series(
        colour=series[0].colour if len({s.colour for s in series}) == 1 else INK,
        line="dashed" if any(s.line for s in series) else None,
        marker="open" if any(s.marker for s in series) else None,
        label=formula.source + (" *" if _caveat(calibration) else ""),
    )
    return [*series, key]


def _caveat(calibration: Calibration) -> str:
    """Why the published values are not quite those of this specimen, if they are not."""
    design, reasons = calibration.design, []
    if changed := reproportioned(design, calibration.model):
        verb = "differs" if len(changed) == 1 else "differ"
        reasons.append(f"for the default proportions (here {', '.join(map(symbol, changed))} {verb})")
    if (calibration.model == "3d") != (design.file.model == "3d"):
        reasons.append(f"for a {'3D' if design.file.model == '3d' else 'plane'} model")
    return f"* Published {' and '.join(reasons)}." if reasons else ""


def _against_lam(calibration: Calibration, colours: dict[float, str]) -> list[Series]:
    lam, series, several = np.linspace(*calibration.lam_range, _SAMPLES), [], len(colours) > 1
    for f, colour in colours.items():
        name = f"fit, f = {f:g}" if several or f else "fit"
        series += [
            Series(lam, calibration.Y(lam, f), colour, "solid", label=name),
            Series(*_at(calibration.extra_points, f), colour, marker="small"),
            Series(*_at(calibration.points, f), colour, marker="dot"),
        ]
    ink = INK if several else COLOURS[0]
    series.append(Series(colour=ink, marker="dot", label="FE points"))
    if any(p.friction in colours for p in calibration.extra_points):
        series.append(Series(colour=ink, marker="small", label="added for the fit"))
    return series


def _against_friction(calibration: Calibration) -> list[Series]:
    f, points = (
        np.linspace(*calibration.friction_range, _SAMPLES),
        calibration.points + calibration.extra_points,
    )
    return [
        Series(f, calibration.fit(calibration.lam_range[0], f), COLOURS[0], "solid", label="fit"),
        Series(
            [p.friction for p in points], [p.Y for p in points], COLOURS[0], marker="dot", label="FE points"
        ),
    ]


def calibration_chart(calibration: Calibration) -> Chart:
    """The fitted curves and the FE points, over the published values."""
    colours, (low, high) = _colours(calibration), calibration.lam_range
    by_friction = low == high and len(colours) > 1
    published = [] if by_friction else _published(calibration, colours)
    series = _against_friction(calibration) if by_friction else _against_lam(calibration, colours)
    Y_label, lam_label, *where = defined(calibration)
    load, unit = symbol(calibration.design_file.Y.load), bare_unit(calibration.load_kind)
    notes = [
        f"{', '.join(where)}; lengths in mm and {load} in {unit}." * bool(where),
        f"Y holds only at {load} = {calibration.load:g} {unit}." * (not calibration.proportional),
        _caveat(calibration) * bool(published),
    ]
    title = f"{calibration.design_file.title or calibration.specimen}, {calibration.model}"
    x_label = f"f, at {lam_label} = {low:g}" if by_friction else lam_label
    return Chart(title, x_label, Y_label, (*series, *published), " ".join(filter(None, notes)))


def residual_chart(calibration: Calibration) -> Chart:
    """The fit less each FE point, relative to the largest Y at that λ, between the points' own errors."""
    points, colours = calibration.points + calibration.extra_points, _colours(calibration)
    levels = sorted({p.lam for p in points})
    largest = np.array([max(p.Y for p in points if p.lam == lam) for lam in levels])
    largest = np.maximum(largest, 0.01 * largest.max() or 1.0)  # as the fit weighs them
    error = 100 * np.array([max(p.Y * p.Y_error for p in points if p.lam == lam) for lam in levels]) / largest
    series = [
        Series(levels, error, GREY, "dashed", label="error of the mesh"),
        Series(levels, -error, GREY, "dashed"),
    ]
    for f in sorted({p.friction for p in points}, key=lambda f: (f in colours, f)):
        lam, Y = _at(points, f)
        miss = 100 * (calibration.Y(lam, f) - Y) / np.interp(lam, levels, largest)
        if f in colours:
            series.append(Series(lam, miss, colours[f], marker="dot", label=f"f = {f:g}"))
        else:
            series.append(Series(lam, miss, GREY, marker="small"))
    if any(p.friction not in colours for p in points):
        series.append(Series(colour=GREY, marker="small", label="values of f between"))
    title = f"The fit is within {percent(calibration.fit.max_error)} of the points"
    return Chart(title, _lam_label(calibration), "fit − FE, %", tuple(series))


def front_chart(title: str, front: np.ndarray, K: float) -> Chart:
    """Rows (z, K_I, K_II, K_III) along a front, with the calibration value `K` that stands for them."""
    z, *modes = front.T
    series = [
        Series(z, values, colour, "solid", "small", f"K_{mode}")
        for values, colour, mode in zip(modes, COLOURS, ("I", "II", "III"), strict=False)
        if np.abs(values).max() >= 1e-6 * np.abs(front[:, 1:]).max()
    ]
    # K is a magnitude; it is drawn on the side of the mode that it stands for.
    sign = -1 if max((values.mean() for values in modes[:2]), key=abs) < 0 else 1
    series.append(Series(z[[0, -1]], [sign * K] * 2, INK, "dashed", label="calibration value"))
    origin = "mid-thickness" if z[0] < 0 else "the bore"
    note = "The curves are from the displacements, and the calibration value is from the energy."
    return Chart(title, f"distance from {origin}, mm", "K, MPa√m", tuple(series), note)
