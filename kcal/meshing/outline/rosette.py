"""The rosette round a crack tip: quarter-point triangles inside rings that grow geometrically."""

from dataclasses import dataclass, replace

import numpy as np

from kcal.meshing.outline.triangles import REVERSED, Triangles, straight
from kcal.meshing.resolution import Resolution
from kcal.specimen.track import Ray


@dataclass(frozen=True)
class Rosette:
    """A disc of `radius` at the tip `ray`. One that is very small already may have some rings `spared`."""

    ray: Ray
    radius: float
    resolution: Resolution
    spared: int = 0

    @property
    def radii(self) -> np.ndarray:
        """The circles of corner nodes; the first is e, the length of the quarter-point elements."""
        rings = self.resolution.rings - self.spared
        return self.radius * np.exp(-self.resolution.growth * np.arange(rings, -1, -1))

    def half_circle(self) -> np.ndarray:
        """Unit vectors (s, n) of the spokes on the upper side, from straight ahead to the crack face."""
        angles = np.linspace(0, np.pi, self.resolution.sectors // 2 + 1)
        spokes = np.stack([np.cos(angles), np.sin(angles)], axis=1)
        spokes[-1, 1] = 0.0
        return spokes

    def upper_half(self) -> np.ndarray:
        """Its triangles on the side n ≥ 0, in (s, n)."""
        grid = self.radii[:, None, None] * self.half_circle()
        a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
        fan = np.stack([0 * grid[0, 1:], grid[0, :-1], grid[0, 1:]], axis=1)
        rings = np.concatenate([np.stack([a, b, d], axis=2), np.stack([b, c, d], axis=2)]).reshape(-1, 3, 2)
        xy = straight(np.concatenate([fan, rings]))
        xy[: len(fan), [3, 5]] /= 2  # from the middle to the quarter point: displacement then varies as √r
        # Inner sides follow their circles. Chords would put K_II from the displacements 0.5 % to 2 % low.
        r = np.linalg.norm(xy[:, :3], axis=-1)
        arcs = np.isclose(r, np.roll(r, -1, axis=1), atol=0) & (r < 0.999 * self.radius)
        xy[:, 3:][arcs] /= np.cos(self.resolution.growth / 2)
        return xy


def fill(triangles: Triangles, rosette: Rosette, mirror: bool) -> Triangles:
    """Append the rosette to triangles that have a hole for it: the side n > 0, then its mirror image.

    With `mirror`, only the side that lies in y ≥ 0 is added.
    """
    upper = rosette.upper_half()
    halves = [upper, upper[:, REVERSED] * [1, -1]]
    if mirror:
        halves = [halves[0] if rosette.ray.direction[0] > 0 else halves[1]]
    local = np.concatenate(halves)
    xy = rosette.ray.place(local)
    corners = triangles.xy[:, :3].reshape(-1, 2)
    near = np.flatnonzero(np.linalg.norm(corners - rosette.ray.origin, axis=1) < 1.001 * rosette.radius)
    rim = np.isclose(np.linalg.norm(local, axis=-1), rosette.radius, rtol=1e-9, atol=0)
    rim[:, 3:] = False
    nearest = np.linalg.norm(xy[rim][:, None] - corners[near], axis=-1).argmin(axis=1)
    xy[rim] = corners[near[nearest]]
    # The rim is a polygon for the triangles outside too: an arc could cut into them.
    outside = triangles.xy.copy()
    on_rim = np.isin(np.arange(len(corners)), near).reshape(-1, 3)
    chords = on_rim & np.roll(on_rim, -1, axis=1)
    outside[:, 3:][chords] = straight(outside[:, :3])[:, 3:][chords]
    return replace(triangles, xy=outside).extended(xy, near[0] // 3)
