"""The specimen at one crack length, in plain numbers that a calibration keeps so that it can be drawn."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

Lines = tuple[tuple[float, ...], ...]
"""Lines on paper, each as x, y, x, y, …"""


@dataclass(frozen=True)
class Drawing:
    """In the outline's plane, in mm. Of a mirrored design only the half y ≥ 0 is kept.

    An edge is three nodes: its two ends and its middle. Lists of them are flat, to keep the file short.
    """

    lam: float
    x: tuple[float, ...]
    y: tuple[float, ...]
    edges: tuple[int, ...]
    boundary: tuple[int, ...]  # edges on the outline or on a crack
    steps: tuple[int, ...]  # edges between two zones of thickness
    groups: Mapping[str, tuple[int, ...]]  # edges of each named curve; a named point is one node thrice
    cracks: tuple[tuple[float, float, float, float], ...]  # start and tip
    # Across the first crack's line at its tip: each piece of the body as distance, thickness, distance, …
    section: Lines
    rosette_radius: float
    tip_element: float
    sectors: int
    paths: Lines = ()  # of each crack, if one turns; the mesh is then whole


@dataclass(frozen=True)
class SolidDrawing:
    """Two pictures at `lam`, in mm: the whole solid from outside, and its section in the crack's plane."""

    lam: float
    sizes: tuple[float, ...]  # along x, y and z
    axes: tuple[float, ...]  # where a unit step along each of them leads on paper
    seen: Lines
    hidden: Lines
    crack: Lines
    marks: Mapping[str, Lines]  # on each named face: a place, its normal, and its traction over the largest
    section: Lines  # these three are in the crack's (−u, v), as seen from above
    section_crack: Lines
    ligament: tuple[float, ...]


def loops(pieces: np.ndarray) -> list[np.ndarray]:
    """Closed lines from pieces, as (piece, point, space), that all run the same way round.

    A cut close to nodes leaves slivers, which are dropped. So each end is joined to the nearest start that is
    still free, and a line ends only when that is its own.
    """
    lengths = np.linalg.norm(pieces[:, -1] - pieces[:, 0], axis=1)
    pieces = pieces[lengths > 1e-5 * np.ptp(pieces, axis=(0, 1)).max()]
    found, free = [], np.ones(len(pieces), bool)
    while free.any():
        loop = [int(free.argmax())]
        while len(loop) == 1 or loop[-1] != loop[0]:
            gaps = np.linalg.norm(pieces[:, 0] - pieces[loop[-1], -1], axis=1)
            loop.append(int(np.where(free, gaps, np.inf).argmin()))
            free[loop[-1]] = False
        found.append(np.vstack([*pieces[loop[:-1], :-1], pieces[loop[0], 0]]))
    return [loop for loop in found if len(loop) > 3]
