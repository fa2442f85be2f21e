"""The coordinates (x, y, z) in which a design is written, and where they lie in space."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Cartesian:
    """Those of space itself."""

    depth_label = "z, mm"

    def place(self, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        """Points in space."""
        return np.stack([x, y, z], axis=-1)

    def unrolled(self, points: np.ndarray) -> np.ndarray:
        """(x, y, z) of points in space."""
        return points

    def axes(self, x: np.ndarray) -> np.ndarray:
        """Rows: the directions in space of x, y and z, at each `x`."""
        return np.tile(np.eye(3), (*np.shape(x), 1, 1))


@dataclass(frozen=True)
class Cylindrical:
    """Those of a tube about the y axis: x is arc length at `radius`, and z runs outward from the `bore`."""

    radius: float
    bore: float
    depth_label = "from the bore, mm"

    def place(self, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        """Points in space."""
        angle, radius = x / self.radius, self.bore + z
        return np.stack([radius * np.sin(angle), y, radius * np.cos(angle)], axis=-1)

    def unrolled(self, points: np.ndarray) -> np.ndarray:
        """(x, y, z) of points in space."""
        X, Y, Z = np.moveaxis(points, -1, 0)
        return np.stack([self.radius * np.arctan2(X, Z), Y, np.hypot(X, Z) - self.bore], axis=-1)

    def axes(self, x: np.ndarray) -> np.ndarray:
        """Rows: the directions in space of x, y and z, at each `x`."""
        axes, angle = np.tile(np.eye(3), (*np.shape(x), 1, 1)), x / self.radius
        axes[..., 0, 0] = axes[..., 2, 2] = np.cos(angle)
        axes[..., 0, 2], axes[..., 2, 0] = -np.sin(angle), np.sin(angle)
        return axes
