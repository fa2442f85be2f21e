"""The tables of a calibration's report."""

from kcal.calibration.accuracy import every_fit, shares
from kcal.calibration.domain import place_of
from kcal.calibration.model import Calibration
from kcal.calibration.points import Point
from kcal.calibration.summary import agreement, distinct
from kcal.common.results import Table, escaped, percent
from kcal.common.units import bare_unit
from kcal.display.notation import HTML, SUBSCRIPT, symbol, write
from kcal.specimen.expressions import parse


def marked(text: str) -> str:
    """Text as HTML, with its subscripts lowered."""
    return SUBSCRIPT.sub(r"<sub>\1</sub>", escaped(text))


def typeset(c: Calibration, formula: str) -> str:
    """One of its formulas as HTML."""
    names = {name: f"<i>{marked(symbol(name))}</i>" for name in ("Y", *c.range.over)}
    return write(parse(formula), HTML.naming(**names))


def load_of(c: Calibration) -> str:
    """The load at which it was solved, with its symbol and unit."""
    return f"{symbol(c.design_file.Y.load)} = {c.load:g} {bare_unit(c.load_kind)}".replace(" ", "\xa0")


def error_table(c: Calibration) -> Table:
    """The parts of the estimated error of each output."""
    fits, own = [every_fit(c)[name] for name in distinct(c)], max(p.Y_error for p in c.points)
    mesh = dict(zip(c.fits, c.mesh_errors, strict=True))
    meshes = [mesh[name] if name in mesh else shares(c)[name][1].max() for name in distinct(c)]
    parts = {
        "mesh": (meshes, f"from coarser meshes; up to {percent(own)} of a point's own Y"),
        "fit": ([fit.max_error for fit in fits], "largest miss at the points"),
    }
    if c.fit.cv_error is not None:
        parts["cross-validation"] = [fit.cv_error for fit in fits], "largest further miss between the points"
    parts["together"] = [x + fit.between for x, fit in zip(meshes, fits, strict=True)], "the sum of these"
    rows = [(name, *map(percent, errors), meaning) for name, (errors, meaning) in parts.items()]
    return Table(("source", *distinct(c), "meaning"), rows)


def _place(c: Calibration, p: Point) -> list[str]:
    return [f"{value:g}" for value in place_of(p, c.range.over)]


def _places(c: Calibration) -> list[str]:
    """The headings of `_place`."""
    return ["λ", *(symbol(c.range.label(name)) for name in c.range.over)]


def measures_html(c: Calibration) -> str:
    """The ligament, the net stress and the reactions at each crack length, at the least friction."""
    found = [(p, p.measured) for p in c.points if p.friction == c.friction_range[0] and p.measured]
    if not found:
        return ""
    rows = [
        (
            *_place(c, p),
            f"{m.ligament:.4g}",
            f"{m.net_stress:.4g}",
            "; ".join(map(str, m.reactions)) or "none",
        )
        for p, m in found
    ]
    table = Table((*_places(c), "ligament, mm", "net-section stress, MPa", "reactions"), rows)
    words = f"Measured on the solved model, at {load_of(c)} and f = {c.friction_range[0]:g}:"
    return f'<p>{marked(words)}</p><div class="table">{table.html()}</div>'


def reference_html(c: Calibration) -> str:
    """The design's own formula, and how far the points lie from it."""
    lines = "".join(f"<p>{marked(line)}.</p>" for line in agreement(c))
    if not (own := c.design_file.reference):
        return lines
    rows = [
        (
            *_place(c, p),
            f"{p.friction:g}",
            f"{p.Y:.4f}",
            f"{Y:.4f}",
            f"{100 * (p.Y / Y - 1):+.2f}".replace("-", "−"),
        )
        for p, Y in c.compared
    ]
    table = Table((*_places(c), "f", "Y", "reference", "deviation, %"), rows)
    return (
        f"<h2>Reference</h2><p>{escaped(own.source)}:</p>"
        f'<p class="formula"><i>Y</i> = {typeset(c, own.Y)}</p>'
        + (f'<div class="table">{table.html()}</div>' if rows else "<p>It holds at none of the points.</p>")
        + lines
    )


def point_table(c: Calibration) -> Table:
    """A row for each point."""
    tears, has_T = any(abs(p.K_III) > 1e-6 * p.K for p in c.points), all(p.T is not None for p in c.points)
    stresses = ("K_I", "K_II", *(["T"] if has_T else []), *(["K_III"] if tears else []))

    def row(p: Point) -> list[str]:
        Y = (p.Y, p.Y * p.Y_error, p.Y_displacement, float(c.fit(p.lam, p.friction, **p.at)), p.Y_c)
        cells = [*_place(c, p), f"{p.friction:g}", *(f"{value:.4f}" for value in Y if value is not None)]
        cells += [f"{value:.4g}" for value in (*(getattr(p, name) for name in stresses), p.compliance)]
        return [cell.replace("-", "−") for cell in (*cells, " / ".join(f"{100 * s:.0f}" for s in p.faces))]

    values = ("Y_c", *stresses) if c.points[0].Y_c is not None else stresses
    header = (*_places(c), "f", "Y", "±", "Y, displ.", "Y, fit", *values, "C", "open / stuck / sliding, %")
    return Table(header, [row(p) for p in c.points])
