"""The calibration's plot, and the one self-contained page that a laboratory can file."""

import re
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from string import Template

import numpy as np

from kcal.calibration.domain import span
from kcal.calibration.drawing import SolidDrawing
from kcal.calibration.model import Calibration
from kcal.calibration.summary import comparison, formulas, impurity_of, meanings
from kcal.checks.criteria import OF_Y, Check, calibration_checks, check_table
from kcal.common.files import write_text
from kcal.common.results import escaped, percent
from kcal.common.units import COMPLIANCE_UNITS, bare_unit
from kcal.display.charts.calibration import calibration_chart, defined, residual_chart
from kcal.display.charts.solution import curved_chart, front_chart
from kcal.display.figures import length_label, svg
from kcal.display.notation import SUBSCRIPT, symbol
from kcal.display.report_tables import (
    error_table,
    load_of,
    marked,
    measures_html,
    point_table,
    reference_html,
    typeset,
)
from kcal.display.signals import signals_html
from kcal.display.sketch.drawn import drawn_of, drawn_points
from kcal.display.sketch.mesh import mesh_figure
from kcal.display.sketch.specimen import sketch_figure
from kcal.specimen.description import describe

_METHODS = {
    "energy": "an energy integral, and a second value from the displacements just behind the front",
    "displacement": "the displacements just behind the front alone",
}


def write_report(calibration: Calibration, folder: Path) -> list[Path]:
    """Write `calibration.svg` and `report.html` into `folder`."""
    paths, plot = [folder / "calibration.svg", folder / "report.html"], plot_svg(calibration)
    write_text(paths[0], plot)
    write_text(paths[1], report_html(calibration, plot))
    return paths


def plot_svg(calibration: Calibration) -> str:
    """The curves and points over the published values."""
    return svg(calibration_chart(calibration))


def report_html(c: Calibration, plot: str = "") -> str:
    """The page, with the `plot` if that is drawn already. It has no script and refers to no other file.

    Each loading has a part of its own.
    """
    page = files(__package__).joinpath("report.html").read_text("utf-8")
    head, body, end = re.split("(?<=<body>)|(?=</body>)", page)
    parts = [_filled(body, each, "" if i else plot) for i, each in enumerate(c.each_loading())]
    return Template(head).substitute(title=escaped(c.design_file.title or c.specimen)) + "".join(parts) + end


def _filled(template: str, c: Calibration, plot: str) -> str:
    checks = calibration_checks(c)
    of_Y = [check for check in checks if check.name in OF_Y]
    findings = [check for check in checks if check.name not in OF_Y]
    words = _words(c) | {
        "verdict": _outside("Checks not met", of_Y),
        "found": _outside("Findings about the specimen, which leave Y valid", findings),
    }
    return Template(template).substitute(
        {name: escaped(text) for name, text in words.items()},
        load=marked(load_of(c)),
        load_name=marked(symbol(c.design_file.Y.load)),
        definitions=marked(";  ".join(defined(c))),
        formulas=_formulas(c),
        ends=marked(_ends(c)),
        comparison=_comparison(c),
        impurity=marked(" ".join(impurity_of(c))),
        compliance_fit=typeset(c, c.compliance_fit.formula),
        signals=signals_html(c),
        plot=plot or plot_svg(c),
        **(_of_solid(c) if isinstance(c.drawing, SolidDrawing) else _of_outline(c)),
        sketch=svg(sketch_figure(drawn_of(c))),
        residuals=svg(residual_chart(c)),
        reference=reference_html(c),
        measured=measures_html(c),
        dimensions=describe(c.design_at(drawn_points(c)[0])).dimension_table().html(),
        errors=SUBSCRIPT.sub(r"<sub>\1</sub>", error_table(c).html()),
        checks=check_table(of_Y).html().replace("<td>FAIL</td>", '<td class="fail">FAIL</td>'),
        findings=check_table(findings).html().replace("<td>FAIL</td>", "<td><b>outside</b></td>"),
        points=SUBSCRIPT.sub(r"<sub>\1</sub>", point_table(c).html()),
        assumptions=_items(c.design_file.assumptions),
        warnings=f"<p>Warnings:</p><ul>{_items(c.warnings)}</ul>" if c.warnings else "",
    )


def _words(c: Calibration) -> dict[str, str]:
    """The plain text that fills the page's sentences."""
    file, densities = c.design_file, sorted({p.density for p in c.points})
    drawn = drawn_points(c)[0]
    shown = {"λ": drawn.lam, **{symbol(name): x for name, x in drawn.at.items()}}
    if drawn.aspect:
        shown = {name: x for name, x in shown.items() if name != "aspect"} | {"a/c": drawn.aspect}
    sizes = [point.size for point in c.points]
    wear = f", with a gap of {c.gap:g} mm and a normal compliance of {c.face_compliance:g} mm/MPa"
    return {
        "title": file.title or c.specimen,
        "specimen": c.specimen,
        "model": c.model,
        "version": c.kcal_version,
        "loading": f" under {c.loading}" if c.loading else "",
        "load_unit": bare_unit(c.load_kind),
        "lams": c.holds(),
        "scale": c.errors_are_of,
        "frictions": span("f", *c.friction_range),
        "sizes": f"{c.size_name} from {min(sizes):g} to {max(sizes):g} mm",
        "error": percent(c.error),
        "held": "" if c.proportional else f"With its gap or steady load it holds only at {load_of(c)}.",
        "shown": "One crack's sector of the tube, unrolled," if file.wrap else "The specimen as modelled,",
        "drawn": " and ".join(f"{name} = {value:g}" for name, value in shown.items()),
        "wear": wear if c.gap or c.face_compliance else "",
        "proportional": "proportional" if c.proportional else "not proportional",
        "densities": f"{densities[0]:g}" + (f" to {densities[-1]:g}" if len(densities) > 1 else ""),
        "refined": f", refined toward a tolerance of {percent(c.mesh.tol)}" if c.mesh.tol else "",
        "method": _METHODS[c.k_from],
        "k_from": c.k_from,
        "dofs": f"{c.mesh.dofs:,}",
        "compliance_unit": COMPLIANCE_UNITS[bare_unit(c.load_kind)],
        "compliance_error": percent(c.compliance_fit.max_error),
    }


def _formulas(c: Calibration) -> str:
    """Each for the eye, and ready to copy."""
    return "\n".join(
        f'<p class="formula"><i>{marked(name)}</i> = {typeset(c, formula)}</p>'
        + ("" if formula.endswith("Y") else f"\n<pre>{escaped(formula)}</pre>")
        for name, formula in formulas(c).items()
    )


def _ends(c: Calibration) -> str:
    inset = (
        ["An end that lies on a free surface is read 5° inside it."] if c.points[0].Y_c is not None else []
    )
    return "".join(f" {line}" for line in (*meanings(c), *inset))


def _of_outline(c: Calibration) -> dict[str, str]:
    """The parts of the page that describe a plane or a swept mesh."""
    drawn = drawn_of(c)
    plane = drawn.drawing
    caption = (
        f"The plane mesh at λ = {plane.lam:g} and density {c.mesh.density:g}, the rosette at the tip, and "
        f"its {plane.sectors} quarter-point elements, each {length_label(plane.tip_element)} long."
    )
    return {
        "straight": "The crack's front is straight.",
        "cells": "6-node triangles"
        + (", swept through the thickness into 18-node wedges" if c.model == "3d" else ""),
        "mesh": f"<figure>{svg(mesh_figure(drawn))}<figcaption>{caption}</figcaption></figure>",
        "front": _front(c),
    }


def _of_solid(c: Calibration) -> dict[str, str]:
    """The same of a solid."""
    points = drawn_points(c)
    fronts = (
        f"<figure>{svg(curved_chart(np.array(p.front), c.k_from, height=2.2))}<figcaption>"
        + marked(f"K along the front of the sketch's crack, at f = {p.friction:g} and {load_of(c)}.")
        + "</figcaption></figure>"
        for p in dict.fromkeys([points[0], points[-1]])
    )
    return {
        "straight": "The crack is plane, and its front has the shape that the design gives it.",
        "cells": "cubic tetrahedra, graded toward the front",
        "mesh": "",
        "front": "\n".join(fronts),
    }


def _outside(heading: str, checks: Sequence[Check]) -> str:
    names = ", ".join(check.name for check in checks if check.passed is False)
    return f"{heading}: {names}. See Checks, below." if names else ""


def _comparison(c: Calibration) -> str:
    if not (simple := comparison(c)):
        return ""
    return (
        f"<p>For comparison, the four-term form misses by up to {percent(simple.max_error)}:</p>\n"
        f'<p class="formula"><i>Y</i> = {typeset(c, simple.formula)}</p>'
    )


def _items(lines: Sequence[str]) -> str:
    return "".join(f"<li>{escaped(line)}</li>" for line in lines)


def _front(c: Calibration) -> str:
    if len(c.points[0].front) < 2:
        return "<p>A plane model has one K for the whole front. The model 3d gives its variation.</p>"
    induced = ", and includes the mode III that the free surfaces induce" if c.mode == "II" else ""
    parts = [
        f"<p>The calibration value is the energy-equivalent mean over the front{induced}. Where the front "
        "meets a surface the singularity is not 1/√r, so the end values are indicative.</p>"
    ]
    for p in drawn_points(c):
        if p.friction in c.friction_range:
            k_from = "displacement" if c.kcal_version == "1.0.0" else c.k_from  # its only way along a plate
            chart = front_chart(np.array(p.front), p.K, k_from, height=2.2)
            where = f"K along the front of the sketch's crack, at f = {p.friction:g} and {load_of(c)}."
            parts.append(f"<figure>{svg(chart)}<figcaption>{marked(where)}</figcaption></figure>")
    return "\n".join(parts)
