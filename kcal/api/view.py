"""`kcal.view`."""

import dataclasses
import math
import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import median_high
from typing import TYPE_CHECKING, Any

from kcal.analysis.measures import Measures
from kcal.common.errors import InputError, require_known
from kcal.common.files import PathLike
from kcal.common.given import accounted, unused
from kcal.common.outputs import PICTURES, Output, output_file
from kcal.common.process import one_blas_thread
from kcal.common.results import HIDDEN, Block, Result
from kcal.common.units import Quantities, Quantity, positive, quantity
from kcal.common.workers import Workers
from kcal.display.fields.request import (
    PANELS,
    SKETCH,
    Request,
    cut_named,
    field_named,
    limits_named,
    panels_named,
)
from kcal.material.steels import find_material
from kcal.specimen.design import Design, load_design
from kcal.specimen.settings import Settings, choose_settings, friction_value, lam_values
from kcal.specimen.usage import use_dimensions

if TYPE_CHECKING:
    import pyvista as pv

    from kcal.display.fields.scene import Scene

_MARKS = {".html": 'const scene = |aria-label="Sketch of '}


@dataclass(frozen=True)
class View(Result):
    """What was shown, and the `file` that holds it, if any.

    K is in MPa√m. `plastic_zone` is the elastic estimate of its reach from the tip at mid-thickness, in mm.
    In a solid all of them are those at the deepest point.
    A sketch is not solved, so it has no K and no Y, but says what was `measured` on it.
    """

    file: str | None
    K_I: float | None
    K_II: float | None
    Y: float | None
    plastic_zone: float | None
    _shown_as: str = dataclasses.field(default="", repr=False, compare=False, metadata=HIDDEN)
    measured: Measures | None = None
    _solved: "tuple[Scene, pv.UnstructuredGrid] | None" = dataclasses.field(
        default=None, repr=False, compare=False, metadata=HIDDEN
    )

    @property
    def grid(self) -> "pv.UnstructuredGrid":
        """The whole specimen, undeformed, with every field: the arrays of the .vtu file."""
        return self._fields()[1]

    def plotter(self, panel: str | None = None, **options: Any) -> "pv.Plotter":
        """A new PyVista plotter with every panel, or with that one, to add to and to show.

        The first panel is the active one. `options` go to `pyvista.Plotter`, as `off_screen=True`.
        """
        from kcal.display.fields.screen import try_opengl

        scene = self._fields()[0] if panel is None else self._fields()[0].only(panel)
        with Workers(2) as workers:  # without OpenGL, VTK would end the caller's process
            try_opengl(workers, on_screen=False)()

        from kcal.display.fields.opengl import plotter_of

        return plotter_of(scene, **options)

    def _fields(self) -> "tuple[Scene, pv.UnstructuredGrid]":
        if self._solved is None:
            raise InputError("a sketch is not solved, so it has no grid and no plotter; view a field instead")
        return self._solved

    def blocks(self) -> list[Block]:
        """The values of the field shown, and where it went."""
        lines = self.measured.lines() if self.measured else []
        if self.Y is not None:
            lines.append(f"Y = {self.Y:.4g}; K_I = {self.K_I:.4g} and K_II = {self.K_II:.4g} MPa√m")
        if self.plastic_zone is not None:
            lines.append(f"The plastic zone reaches about {self.plastic_zone:.3g} mm from the tip")
        return ["\n".join(lines + ([f"Wrote {self.file}"] if self.file else []))]

    def _repr_html_(self) -> str:
        return self._shown_as + super()._repr_html_()


@accounted
def view(
    specimen: PathLike,
    lam: Quantity | None = None,
    *,
    out: PathLike | None = None,
    field: str = "von_mises",
    panels: str | Iterable[str] | None = None,
    cut: str | None = None,
    magnify: Quantity | None = None,
    zoom: Quantity | None = None,
    limits: Quantities | None = None,
    edges: bool = True,
    yield_stress: Quantity | None = None,
    material: PathLike | None = None,
    friction: Quantity = 0.0,
    load: Quantity | None = None,
    dimensions: Mapping[str, Quantity] | None = None,
    model: str | None = None,
    density: Quantity = 1.0,
    gap: Quantity = 0.0,
    face_compliance: Quantity = 0.0,
    loading: str | None = None,
    show: bool | None = None,
) -> View:
    """Show the fields at λ = `lam` in a window (in a notebook, in its cell), or write them to `out`.

    `out` ends in .png, .pdf or .svg for a figure, .html for an interactive page, or .vtu for ParaView.
    `field` is "von_mises", "max_shear", "principal", a component such as "xy", "displacement" or "mesh",
    and `limits` are the ends of its colour scale. `panels` are any of "whole", "tip", "faces" and, of a
    solid, "front". `cut` opens a 3D model, as in "z=0". `magnify` scales the displacements, and `zoom`
    is the radius shown round the tip. A `yield_stress`, or a `material` that has one, adds the plastic zone.
    The other arguments are those of `solve`.

    The result has the PyVista `grid` and a `plotter()`. With `show=False`, or by default where there is no
    screen, nothing is shown and only those are made.

    The field "sketch" draws the loads, supports, reactions and sizes without a solve, by default at the
    middle of the design's own λ.
    """
    design, path = load_design(specimen, dimensions, loading), None if out is None else Path(out)
    settings = choose_settings(
        design,
        model=model,
        load=load,
        density=density,
        gap=gap,
        face_compliance=face_compliance,
        to_solve=False,
    )
    field = field_named(field, design, settings.model)
    if lam is None:
        if field != SKETCH:
            raise InputError("a field needs a crack length; give --lam, or take --field sketch")
        lam = median_high(lam_values(design, None))
    lam, friction = quantity(lam, "number", "λ"), friction_value(friction)
    design.require_lam(lam)
    request = Request(
        field,
        None if panels is None else panels_named(panels, design),
        None if cut is None else cut_named(cut, settings.model),
        None if magnify is None else positive(magnify, "number", "magnify", or_zero=True),
        None if zoom is None else positive(zoom, "length", "zoom"),
        None if limits is None else limits_named(limits, field),
        _yield_stress(yield_stress, material),
        edges,
    )
    if request.cut and request.panels and "whole" not in request.panels:
        raise InputError("the cut opens the panel 'whole', which is left out; add it to the panels")
    if field == SKETCH and request != Request(SKETCH):
        raise InputError(
            "a sketch has no panels, colours or plastic zone; drop those options, or take a field"
        )
    output = None
    if path:
        formats = [*PICTURES, ".html", *([".vtu"] if field != SKETCH else [])]
        require_known("format of a view", [suffix := path.suffix.lower()], formats)
        output = output_file(path, [suffix], [material], _MARKS.get(suffix, ""))
    has_screen = _in_notebook() or sys.platform != "linux" or bool(os.environ.get("DISPLAY"))
    if not (path or has_screen) and (show or (show is None and field == SKETCH)):
        raise InputError("there is no screen to open a window on; give --out FILE.png, FILE.html or FILE.vtu")
    show = has_screen if show is None else show
    if field == SKETCH:
        use_dimensions(design, "sketch", "instruments")
        unused("a sketch is not solved", "--friction", "--gap", "--face-compliance")
        return _sketch(design, lam, settings, output, show)
    use_dimensions(design, "material")
    _account_for(request, path)
    with Workers(2) as workers:  # with one job there would be no child to take a crash
        return _show(design, lam, friction, settings, request, output, show, workers)


def _account_for(request: Request, path: Path | None) -> None:
    """The options that shape a picture, or a panel, which is not drawn."""
    shown = set(request.panels or PANELS)
    if "tip" not in shown:
        unused("it sizes the panel 'tip', which is left out", "--zoom")
    if shown == {"faces"}:
        unused("the panel 'faces' shows only the contact", "--field", "--limits", "--magnify", "--no-edges")
    if path and path.suffix.lower() == ".vtu":
        drawing = ("--field", "--panels", "--cut", "--magnify", "--zoom", "--limits", "--no-edges")
        unused("a .vtu file holds every field of the whole specimen, and no picture", *drawing)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _yield_stress(given: Quantity | None, material: PathLike | None) -> float | None:
    known = None if material is None else find_material(material)
    if given is not None:
        unused("the yield stress is that of --yield-stress", "--material")
        return positive(given, "stress", "yield stress")
    if known is None:
        return None
    if not (known.yield_stress or known.shear_yield):
        raise InputError(f"the material '{known.name}' has no yield stress; give --yield-stress")
    return known.yield_stress or math.sqrt(3) * (known.shear_yield or 0.0)  # by von Mises' criterion


def _sketch(design: Design, lam: float, settings: Settings, output: Output | None, show: bool) -> View:
    from kcal.api.sketch import sketch

    drawn, file = sketch(design, lam, settings), str(output.folder / output.names[0]) if output else None
    result = View(file, None, None, None, None, drawn.svg, drawn.measures, warnings=drawn.warnings)
    if output:
        return output.write_file(result, drawn.save)
    if show and not _in_notebook():
        drawn.show()
    return result


def _show(
    design: Design,
    lam: float,
    friction: float,
    settings: Settings,
    request: Request,
    output: Output | None,
    show: bool,
    workers: Workers,
) -> View:
    from kcal.display.fields.screen import try_opengl

    path = output and output.folder / output.names[0]
    suffix = path.suffix.lower() if path else ".html" if _in_notebook() else ""
    wanted = show or output is not None
    # The child starts, and tries OpenGL, while this process imports the solver.
    trial = try_opengl(workers, on_screen=not suffix) if wanted and suffix in ("", *PICTURES) else None

    from kcal.meshing.models import make_model, mesher_of

    mesher_of(design).foresee_size(design, lam, settings)  # before the slow imports

    from kcal.analysis.condensed import load_up, prepare
    from kcal.display.fields.nodal import nodal_field
    from kcal.display.fields.output import put_out
    from kcal.display.fields.scene import compose, require_visible

    if request.cut or request.zoom:
        require_visible(make_model(design, lam, settings, loaded=False), request)
    if trial:
        trial()
    with one_blas_thread():
        condensed = prepare(design, lam, settings)
        solved, _ = load_up(condensed, friction, settings)
        solid = nodal_field(condensed, solved, settings.model)
    scene = compose(solved, solid, friction, settings, request)
    k = solved.intensity.energy
    Y = k.K(design.mode) / float(design.K_per_Y(lam, settings.load))
    result = View(str(path) if path else None, k.K_I, k.K_II, Y, scene.plastic_zone, warnings=scene.warnings)
    shown = [""]

    def put(file: Path | None) -> None:
        shown.append(put_out(scene, solid, file, suffix, workers))

    if output:
        result = output.write_file(result, put)
    elif show:
        put(None)
    return dataclasses.replace(result, _shown_as=shown[-1], _solved=(scene, solid.grid()))
