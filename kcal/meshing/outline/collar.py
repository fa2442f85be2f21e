"""The graded triangles between a rosette and the imported mesh around it.

They replace the triangles that met at the tip, each by a wedge whose rings continue the rosette's. The
user's coarse elements thus stay as far from the tip as they were, however the mesh is refined.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from kcal.meshing.outline.rosette import Rosette
from kcal.meshing.outline.triangles import straight


def collar(rosette: Rosette, borders: Sequence[np.ndarray]) -> np.ndarray:
    """Six-node triangles. Each of `borders` holds the nodes (x, y) on one wedge's far side, anticlockwise."""
    tip, step = rosette.ray, rosette.resolution.growth
    spokes = rosette.half_circle() @ [1, 1j]
    rim = rosette.radius * np.concatenate([spokes[:0:-1].conj(), spokes])  # from −π to π
    # The last ring is a copy of the borders, drawn in by about the length of their edges.
    inset = math.exp(-min(0.5, max(step, 0.8 / (len(borders[0]) - 1))))
    reach = inset * max(np.linalg.norm(border - tip.origin, axis=1).max() for border in borders)
    circle = rosette.radius * math.exp(step)
    rings = np.linspace(0, 1, math.ceil(math.log(reach / circle) / step) + 1)
    made: dict[tuple[int, complex], np.ndarray] = {}

    def column(index: int, end: complex) -> np.ndarray:
        """Nodes from the rim outward. Neighbouring wedges get the same ones, to the bit."""
        # Only the first step turns toward `end`. Between rays no triangle can invert, however slender.
        z = np.r_[rim[index], end / abs(end) * circle * (inset * abs(end) / circle) ** rings]
        return made.setdefault((index, end), tip.place(np.column_stack([z.real, z.imag])))

    triangles = []
    for border in borders:
        start, end = (complex(*tip.local(xy)) for xy in border[[0, -1]])
        middle = np.angle(start * np.sqrt(end / start))
        angles = [np.unwrap([middle, np.angle(z)])[1] for z in (start, end)]
        first, last = (math.floor((angle + np.pi) / step + 0.5) for angle in angles)
        rays = np.exp(1j * np.linspace(angles[0], angles[1], last - first + 1))[1:-1]
        ends = [start, *(rays * (start.conjugate() * end).imag / (rays.conj() * (end - start)).imag), end]
        columns = [column(min(first + i, last), z) for i, z in enumerate(ends)]
        for one, other in itertools.pairwise(columns):
            triangles += _strip(one[:2], other[:2]) + _strip(one[1:], other[1:])
        triangles += _strip(border, np.array([nodes[-1] for nodes in columns]))
    return straight(np.array(triangles))


def _strip(right: np.ndarray, left: np.ndarray) -> list[list[np.ndarray]]:
    """Anticlockwise triangles between two rows of nodes that run the same way, by the shorter diagonals."""
    triangles, i, j = [], 0, 0
    while i + j < len(right) + len(left) - 2:
        ahead = [
            np.linalg.norm(row[k + 1] - other) if k + 1 < len(row) else np.inf
            for row, k, other in ((right, i, left[j]), (left, j, right[i]))
        ]
        if np.array_equal(right[i], left[j]):  # a wedge so thin that it starts from one node of the rim
            triangles.append([right[i], right[i + 1], left[j + 1]])
            i, j = i + 1, j + 1
        elif ahead[0] <= ahead[1]:
            triangles.append([right[i], right[i + 1], left[j]])
            i += 1
        else:
            triangles.append([right[i], left[j + 1], left[j]])
            j += 1
    return triangles
