"""What needs OpenGL. It runs in a child process, since VTK without a working OpenGL simply crashes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib
import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonCore import vtkLogger, vtkObject

from kcal.display.charts.solution import curved_chart
from kcal.display.fields.colours import BLANK, Scale
from kcal.display.fields.panels import LINES, Panel
from kcal.display.fields.request import BARE
from kcal.display.figures import pixels

if TYPE_CHECKING:
    from kcal.display.fields.scene import Scene

_KEYS = "→ ←: field,  space: faces,  d: deformation,  m: mesh,  q: close"

_CALLED = {
    "plastic": "cyan",
    "loads": "blue",
    "supports": "black",
    "reactions": "green",
    "ligament": "lime",
    "front": "green",
}
_FONT = str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))  # VTK's own has no Greek
_WINDOW = (1280, 860)
_PIXELS = 2.6e6  # of a snapshot; about twice as fine each way as it is printed


def works(on_screen: bool) -> bool:
    """Whether VTK can draw, and if `on_screen` into a real window. Without OpenGL this may not return."""
    vtkObject.GlobalWarningDisplayOff()
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    plotter = pv.Plotter(off_screen=True, window_size=[16, 16])
    plotter.set_background("red")
    hidden = any(word in type(plotter.render_window).__name__ for word in ("OSOpenGL", "EGL"))
    plotter.add_mesh(pv.Plane(i_size=1e-3), opacity=0)
    drawn = np.array(plotter.screenshot(return_img=True))[0, 0, :3].tolist() == [255, 0, 0]
    plotter.close()
    return drawn and not (on_screen and hidden)


def _table(colours: Sequence[str], reach: tuple[float, float]) -> pv.LookupTable:
    return pv.LookupTable(cmap=list(colours), n_values=len(colours), scalar_range=reach)


def _add(
    plotter: pv.Plotter, panel: Panel, field: str, magnify: float, weight: float = 1.0
) -> dict[str, Any]:
    """The panel's actors by name, in place of any that were there."""
    scale = panel.scales.get(field)
    colouring: dict[str, Any] = {"color": BLANK}
    if scale:
        table = _table(scale.colours, scale.reach)
        colouring = {"scalars": field, "cmap": table, "show_scalar_bar": False}
    surface = panel.surface.polydata(magnify)
    light: dict[str, Any] = {"lighting": False} if panel.flat else {"ambient": 0.7, "diffuse": 0.34}
    actors = {"surface": plotter.add_mesh(surface, name="surface", reset_camera=False, **colouring, **light)}
    actors["surface"].mapper.SetResolveCoincidentTopologyToPolygonOffset()
    actors["surface"].mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(2 * weight, 2)
    for kind, line in panel.lines.items():
        colour, opacity, width = LINES[kind]
        opacity = min(2 * opacity, 1.0) if field == BARE else opacity
        style: dict[str, Any] = {"color": colour, "opacity": opacity, "line_width": width * weight}
        mesh = line.polydata(magnify)
        actors[kind] = plotter.add_mesh(mesh, name=kind, lighting=False, reset_camera=False, **style)
    if "front" in actors:  # it is seen through the body
        actors["front"].mapper.SetRelativeCoincidentTopologyLineOffsetParameters(0, -30_000)
    return actors


def _aim(plotter: pv.Plotter, panel: Panel, aspect: float, margin: float = 1.0) -> None:
    centre, size = panel.box
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre + 3 * size.max() * panel.axes[2], centre, panel.axes[1]]
    plotter.camera.parallel_scale = margin * max(size[1], size[0] / aspect) / 2
    plotter.reset_camera_clipping_range()


def snapshots(panels: Sequence[Panel]) -> list[np.ndarray]:
    """An image of each panel that spans exactly its `box`."""
    images = []
    for panel in panels:
        size = panel.box[1][:2]
        counts = np.maximum(size * min(np.sqrt(_PIXELS / size.prod()), 2800 / size.max()), 16).round()
        plotter = pv.Plotter(off_screen=True, window_size=[int(count) for count in counts])
        plotter.set_background("white")
        _add(plotter, panel, panel.field, panel.magnify, 1.6)
        _aim(plotter, panel, counts[0] / counts[1])
        images.append(np.array(plotter.screenshot(return_img=True)))
        plotter.close()
    return images


def _bar(plotter: pv.Plotter, scale: Scale, title: str) -> None:
    table = _table(scale.colours[1:-1], (scale.levels[0], scale.levels[-1]))
    if scale.beyond[0]:
        table.below_range_color = scale.colours[0]
    if scale.beyond[1]:
        table.above_range_color = scale.colours[-1]
    places = range(len(scale.names)) if scale.names else scale.levels
    table.annotations = dict(zip(places, scale.names or [f"{level:g}" for level in places], strict=True))
    mapper = pv.DataSetMapper()
    mapper.lookup_table = table
    place: dict[str, Any] = {"position_x": 0.08, "position_y": 0.07, "width": 0.84, "height": 0.06}
    bar = plotter.add_scalar_bar(
        title, mapper=mapper, n_labels=0, label_font_size=12, color="black", vertical=False, **place
    )
    bar.SetTitle("")
    bar.SetDrawBelowRangeSwatch(scale.beyond[0])
    bar.SetDrawAboveRangeSwatch(scale.beyond[1])
    bar.SetAboveRangeAnnotation("")
    bar.SetBelowRangeAnnotation("")
    bar.SetAnnotationTextScaling(False)


def _viewports(count: int) -> list[tuple[float, float, float, float]]:
    """Left, bottom, right and top of each panel: in one row or, from three on, in two."""
    rows = [count] if count < 3 else [count // 2, count - count // 2]
    return [
        (column / across, 1 - (row + 1) / len(rows), (column + 1) / across, 1 - row / len(rows))
        for row, across in enumerate(rows)
        for column in range(across)
    ]


def _aspect(plotter: pv.Plotter) -> float:
    left, bottom, right, top = plotter.renderer.viewport
    return plotter.window_size[0] * (right - left) / (plotter.window_size[1] * (top - bottom))


def _hang(plotter: pv.Plotter, picture: np.ndarray) -> None:
    height, width, _ = picture.shape
    texture = pv.Texture(picture, interpolate=True)
    plotter.add_mesh(pv.Plane(i_size=width, j_size=height), texture=texture, lighting=False)
    plotter.enable_parallel_projection()
    plotter.view_xy()
    plotter.camera.parallel_scale = max(height, width / _aspect(plotter)) / 2


def window(scene: "Scene") -> None:
    """Show the panels until the user closes the window."""
    plotter_of(scene).show()


def plotter_of(scene: "Scene", **options: Any) -> pv.Plotter:
    """A subplot for each panel, of which the first is active, and the window's keys."""
    panels = scene.panels
    viewports = _viewports(len(panels) + (scene.along_front is not None))
    options = {"window_size": list(_WINDOW), "border": False, "title": f"kcal: {scene.heading}", **options}
    plotter = pv.Plotter(shape=(1, len(viewports)), **options)
    for renderer, viewport in zip(plotter.renderers, viewports, strict=True):
        renderer.viewport = viewport
    plotter.set_background("white")
    if scene.along_front is not None:
        plotter.subplot(0, len(panels))
        _hang(plotter, pixels(curved_chart(scene.along_front, "energy", "K along the front")))
    fields, state = [panel.field for panel in panels], {"deformed": True, "edges": True}

    def draw() -> None:
        for title in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(title, render=False)
        for index, (panel, field) in enumerate(zip(panels, fields, strict=True)):
            plotter.subplot(0, index)
            shown = replace(panel, magnify=panel.magnify * state["deformed"])
            actors = _add(plotter, panel, field, shown.magnify)
            actors.get("edges", pv.Actor()).visibility = state["edges"]
            lines = ([scene.heading] if index == 0 else []) + [shown.caption]
            if scale := panel.scales.get(field):
                _bar(plotter, scale, panel.name)
                lines.append(scale.label.replace("_", ""))
            if index == 0:
                lines += [*(f"{_CALLED[kind]}: {words}" for kind, words in scene.legend.items()), _KEYS]
            plotter.add_text("\n".join(lines), font_size=10, color="black", font_file=_FONT, name="caption")
            if not panel.flat and not plotter.renderer.axes_enabled:
                plotter.add_axes(viewport=(0.85, 0.2, 1.0, 0.5))
            if not plotter.camera.parallel_projection:
                _aim(plotter, panel, _aspect(plotter), 1.45)
        plotter.subplot(0, 0)

    def step(by: int, faces: bool) -> None:
        for index, panel in enumerate(panels):
            if (panel.name == "faces") == faces:
                names = [*panel.scales, *([BARE] if not faces else [])]
                fields[index] = names[(names.index(fields[index]) + by) % len(names)]
        redraw()

    def toggle(name: str) -> None:
        state[name] = not state[name]
        redraw()

    def redraw() -> None:
        plotter.suppress_rendering = True  # or each actor would be drawn as it is added
        draw()
        plotter.suppress_rendering = False
        plotter.render()

    plotter.add_key_event("Right", lambda: step(1, faces=False))
    plotter.add_key_event("Left", lambda: step(-1, faces=False))
    plotter.add_key_event("space", lambda: step(1, faces=True))
    plotter.add_key_event("d", lambda: toggle("deformed"))
    plotter.add_key_event("m", lambda: toggle("edges"))
    draw()
    return plotter


def picture_window(picture: np.ndarray) -> None:
    """Show (row, column, colour) until the user closes the window."""
    height, width, _ = picture.shape
    plotter = pv.Plotter(window_size=[width, height], title="kcal")
    _hang(plotter, picture)
    plotter.enable_2d_style()
    plotter.show()
