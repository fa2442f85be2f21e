"""Everything that one `kcal view` shows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from kcal.analysis.geometry import measure, warnings_of
from kcal.checks.notch import closure
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.units import bare_unit
from kcal.display.fields.faces import FaceMap, face_map
from kcal.display.fields.marks import key_of, marks_on
from kcal.display.fields.nodal import ALONG_FRONT, NodalField
from kcal.display.fields.panels import Panel, faces_panel, front_panel, tip_panel, whole_panel
from kcal.display.fields.request import Request, labels
from kcal.display.fields.sections import across_front, plastic_reach
from kcal.display.figures import length_label
from kcal.display.notation import symbol
from kcal.fem.model import Model
from kcal.fem.whole import whole
from kcal.fracture.field import Field
from kcal.specimen.settings import Settings

_SMALL_SCALE = 0.1  # of the crack and of the ligament


@dataclass(frozen=True)
class Scene:
    """The panels under a `heading`, in plain text. `plastic_zone` is its reach from the tip in mm."""

    heading: str
    panels: tuple[Panel, ...]
    faces: FaceMap
    along_front: np.ndarray | None  # rows (φ, K_I, K_II, K_III), with the panel of a solid's front
    legend: Mapping[str, str]  # what each kind of coloured line stands for
    plastic_zone: float | None
    warnings: tuple[Caution, ...]

    def only(self, name: str) -> "Scene":
        """With just that one of its panels."""
        panels = {panel.name: panel for panel in self.panels}
        require_known("panel of this view", [name], panels)
        legend = {kind: words for kind, words in self.legend.items() if kind in panels[name].lines}
        return replace(self, panels=(panels[name],), along_front=None, legend=legend)


def compose(field: Field, whole: NodalField, friction: float, settings: Settings, request: Request) -> Scene:
    """The panels that `request` asks for; by default the faces are among them only if they touch."""
    condensed, geometry = whole.condensed, whole.condensed.geometry
    design, lam, grading, curved = (
        condensed.design,
        condensed.lam,
        whole.model.grading,
        whole.front is not None,
    )
    names, faces, across = labels(design, settings.model), face_map(whole), across_front(whole)
    room, tip = min(lam * design.length, geometry.ligament), grading.tip_element
    radius = max(min(2 * grading.rosette, room / 8), 4 * tip) if grading.rosette else room / 3
    usual = {"whole": True, "tip": True, "front": curved, "faces": faces.touching}
    shown = request.panels or tuple(name for name, wanted in usual.items() if wanted)
    measures = measure(geometry, field)
    marks = marks_on(whole, settings.load, measures) if "whole" in shown and not request.cut else {}
    key = key_of(design.file, settings.load, measures)
    legend = {kind: words for kind, words in key.items() if kind in marks}
    if curved and {"whole", "front"} & {*shown}:
        legend["front"] = "the crack's front" + (", seen through the body" if "whole" in shown else "")
    reach, warnings = None, warnings_of(geometry, measures, field, friction)
    notch = closure(condensed, field.u)
    if notch.overlap:
        warnings.append(
            Caution(
                "notch-overlaps",
                f"the notch, modelled as a slit without contact, closes by {length_label(notch.overlap)}; "
                "the real one must be wider than that",
            )
        )
    if notch.share and notch.share > 1:
        warnings.append(
            Caution(
                "notch-closes",
                "the notch closes at this load, and the model gives its faces no contact; lower the load",
            )
        )
    if request.yield_stress:
        reach = plastic_reach(across, request.yield_stress)
        radius = min(max(1.6 * reach, 4 * tip), max(room, radius))
        legend["plastic"] = (
            f"von Mises stress = {request.yield_stress:.4g} MPa: the elastic estimate of the plastic zone"
        )
        if reach < tip:
            reach = None
            warnings.append(
                Caution(
                    "plastic-zone-unresolved",
                    f"the plastic zone lies inside the tip elements, {length_label(tip)} long, "
                    "and is not resolved; raise the load or the density",
                )
            )
        elif reach > _SMALL_SCALE * room:
            warnings.append(
                Caution(
                    "plastic-zone-large",
                    f"the plastic zone reaches {reach:.3g} mm, over a tenth of the crack or the ligament: "
                    "yielding is not small, and the elastic estimate does not hold",
                )
            )
    radius = request.zoom or float(f"{radius:.2g}")
    builders = {
        "whole": lambda: whole_panel(whole, marks, notch.share or 0.0, names, request),
        "tip": lambda: tip_panel(whole, across, radius, names, request),
        "front": lambda: front_panel(whole, names, request),
        "faces": lambda: faces_panel(faces),
    }
    load = f"{settings.load:g}".replace("-", "−")
    heading = (
        f"{design.name}, {design.loading or settings.model}: λ = {lam:g}, f = {friction:g}, "
        f"{symbol(design.file.Y.load).replace('_', '')} = {load} {bare_unit(design.load_kind)}"
    )
    panels, along = tuple(builders[name]() for name in shown), None
    if whole.front is not None and "front" in shown:
        along = whole.front[:, : len(ALONG_FRONT)]
    return Scene(heading, panels, faces, along, legend, reach, tuple(warnings))


def require_visible(model: Model, request: Request) -> None:
    """Refuse a cut that misses the specimen, or a zoom that shows less than its tip elements."""
    if cut := request.cut:
        places = whole(model).points[:, cut.axis]
        low, high = places.min(), places.max()
        if not 1e-5 < (cut.at - low) / (high - low) < 1 - 1e-5:
            raise InputError(
                f"the cut at {cut} misses the specimen; take it between {low:.4g} and {high:.4g}"
            )
    least = model.grading.tip_element
    if request.zoom and request.zoom < least:
        raise InputError(
            f"zoom is {request.zoom:g} mm, inside the tip elements; take {1.01 * least:.3g} mm or more"
        )
