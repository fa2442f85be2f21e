"""Whether a specimen still has the proportions for which its formula was published."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from kcal.specimen.design import Design, declared, resolve
from kcal.specimen.expressions import names
from kcal.specimen.format import regions

_MACHINED = 0.01  # the share by which a real specimen may miss its drawing


def proportions(design: Design, model: str) -> dict[str, str]:
    """The dimensions on which Y may depend, with their kinds. A plane model's uniform thickness is none."""
    file = design.file
    idle = {"E", "nu"} if len({(zone.E, zone.nu) for zone in regions(file).values()}) == 1 else set()
    idle |= {name for name, dimension in declared(file).items() if not dimension.modelled}
    if model != "3d" and not file.zones:
        uniform = [
            file.thickness,
            *([file.groove.neck] if file.groove and not file.groove.in_plane_models else []),
        ]
        idle |= {name for formula in uniform for name in names(formula, design.scope()) if name == formula}
    return {name: dimension.kind for name, dimension in declared(file).items() if name not in idle}


def reproportioned(design: Design, model: str, tolerance: float = 1e-6) -> list[str]:
    """Those changed from their defaults, unless all lengths are scaled alike, which leaves Y as it was."""
    kinds, defaults = proportions(design, model), resolve(design.file, {})

    def differing(scale: float) -> list[str]:
        like = {name: defaults[name] * (scale if kind == "length" else 1) for name, kind in kinds.items()}
        return [name for name in kinds if not np.isclose(design.dimensions[name], like[name], tolerance, 0)]

    scales = {design.dimensions[name] / defaults[name] for name in kinds if defaults[name]}
    return min(map(differing, [1.0, *sorted(scales)]), key=len)


def in_proportion(design: Design, given: Mapping[str, float]) -> Design:
    """The design with the `given` dimensions, and its other lengths scaled as the one that defines λ."""
    scale = replace(design, dimensions={**design.dimensions, **given}).length / design.length
    lengths = [name for name, dimension in declared(design.file).items() if dimension.kind == "length"]
    scaled = {name: scale * design.dimensions[name] for name in lengths}
    return replace(design, dimensions={**design.dimensions, **scaled, **given})


def beyond_formula(design: Design) -> list[str]:
    """The dimensions that set a real specimen apart from that of its published formula."""
    return reproportioned(design, design.file.model, _MACHINED)
