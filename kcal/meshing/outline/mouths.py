"""Moving a crack's mouth onto the edge that it misses only by the rounding of its coordinates."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from kcal.common.cautions import Caution
from kcal.meshing.outline.layout import Layout

_ROUNDING = 1.5e-3  # mm, when both coordinates are cut off after three decimals
_MOST = 0.01  # of the crack's length
_UNSAID = 1e-7  # of the same

Nearby = Callable[[np.ndarray, float], Iterable[np.ndarray]]
"""Given a point and a reach in mm: the nearest point of the boundary, and any of its corners, within that."""


def with_mouths_on_edges(layout: Layout, nearby: Nearby) -> Layout:
    """The layout with each such mouth moved, and a note of it. A corner of the outline draws it first.

    A crack may start outside the body, so such a start is moved only if its gauge would have no faces.
    """
    slits, notes = list(layout.slits), []
    for index, slit in enumerate(layout.slits):
        start = slit.entry.origin
        found = [] if slit.two_tips else [*nearby(start, min(_ROUNDING, _MOST * slit.length))]
        if not found:
            continue
        ahead = slit.entry.local(found[0])[0]
        has_no_gauge = slit.gauge is not None and slit.gauge < ahead
        if abs(ahead) > 1e-9 * slit.length and (ahead < 0 or has_no_gauge):
            mouth = found[-1] * [1, 0] if layout.mirrored else found[-1]
            slits[index] = slit.starting_at(mouth)
            if (moved := np.linalg.norm(mouth - start)) > _UNSAID * slit.length:
                x, y = mouth.round(9) + 0.0
                notes.append(
                    Caution(
                        "mouth-snapped",
                        f"crack[{index + 1}].start misses the edge by {moved:.2g} mm, and is snapped to it, "
                        f"at ({x:.10g}, {y:.10g}); write that, or start the crack outside the body",
                    )
                )
    return replace(layout, slits=tuple(slits), notes=(*layout.notes, *notes))
