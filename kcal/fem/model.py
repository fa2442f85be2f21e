"""`Model`: all that the solver knows of a cracked body. It is plain data, in N, mm and MPa.

A plate, a tube and a solid differ only in the mesher that makes it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array

from kcal.common.cautions import Caution
from kcal.fem.constraints import Constraints
from kcal.fem.coordinates import Cartesian, Cylindrical
from kcal.fem.elements import Shapes
from kcal.fem.forms import Elastic
from kcal.fem.grid import CellGrid, Surface, simpson

NORMAL = 1
"""Of a frame's directions, the first runs along the crack, this one opens it, and the last is across."""


Borders = tuple[tuple[int, float], ...]
"""Places on the faces, each as the index of a crack and the distance from its start."""


@dataclass(frozen=True)
class Pairs:
    """Matched nodes of the two faces of every crack. Each has a frame of its own, so faces may curve."""

    nodes: np.ndarray  # (pair, 2): on the upper face, toward which the normal points, and on the lower
    frames: np.ndarray  # (pair, direction, space)
    area: np.ndarray  # mm² that each pair stands for
    crack: np.ndarray  # index of its crack
    along: np.ndarray  # distance from that crack's start

    def take(self, chosen: np.ndarray) -> "Pairs":
        """Some of the pairs."""
        return Pairs(*(values[chosen] for values in vars(self).values()))

    def jumps(self, u: np.ndarray) -> np.ndarray:
        """The displacement of each upper node less that of the lower, in the pair's own frame."""
        return np.einsum("pij,pj->pi", self.frames, u[self.nodes[:, 0]] - u[self.nodes[:, 1]])

    def operator(self, unknowns: int) -> csc_array:
        """B: Bᵀu is `jumps`, and Bλ the nodal forces of the contact forces λ."""
        count, dim, _ = self.frames.shape
        values = self.frames[:, :, None, :] * np.array([1, -1])[:, None]
        rows = np.broadcast_to(dim * self.nodes[:, None, :, None] + np.arange(dim), values.shape)
        starts = 2 * dim * np.arange(count * dim + 1)
        matrix = csc_array((values.ravel(), rows.flatten(), starts), shape=(unknowns, count * dim))
        matrix.eliminate_zeros()
        return matrix


@dataclass(frozen=True)
class Faces:
    """The faces of every crack, as sides of cells and as pairs of nodes. Those of a notch never touch."""

    upper: np.ndarray
    lower: np.ndarray
    notch: np.ndarray  # the sides, of either face, that belong to a machined notch
    touching: Pairs
    apart: Pairs
    cuts: tuple[int, ...] = ()  # cracks that are notch throughout; K needs their pairs among the `touching`

    @property
    def cut(self) -> np.ndarray:
        """Which of the `touching` pairs lie on one of the `cuts`, and so do not touch after all."""
        return np.isin(self.touching.crack, self.cuts)


@dataclass(frozen=True)
class CrackLine:
    """The line of a crack, in the design's own coordinates; in a solid, that through its deepest point.

    A place on it is the distance s from its start. The crack has the design's `size`, and its tip moves by
    `travel` when that grows by 1 mm. At each tip it is lengthened by a strip-yield `zone`.
    """

    path: np.ndarray  # points between which it is all but straight, from the start to the tip
    axes: np.ndarray  # rows, at the tip: the way that it grows, the normal and, in a solid, a third
    length: float
    two_tips: bool
    size: float
    travel: float = 1.0
    notch: tuple[float, float] = (0.0, 0.0)  # s at both ends of its machined slit
    zone: float = 0.0

    @property
    def turns(self) -> bool:
        """Whether it is kinked or curved."""
        return len(self.path) > 2

    def local(self, points: np.ndarray) -> np.ndarray:
        """Points of the design's coordinates, from the tip and along its `axes`."""
        return (points[..., : len(self.axes)] - self.path[-1]) @ self.axes.T

    def behind(self, s: np.ndarray) -> np.ndarray:
        """The distance behind the nearer real tip, which is negative in a strip-yield zone."""
        return (np.minimum(s, self.length - s) if self.two_tips else self.length - s) - self.zone

    def x(self, s: np.ndarray) -> np.ndarray:
        """The size of a crack that ends there."""
        return self.size - self.behind(s) / self.travel


@dataclass(frozen=True)
class FrontLine:
    """The plane curve on which a front lies, in samples that run along x₃ and on past its free ends.

    K along the front is a cubic spline with a knot at each whole number of `phase`, from 0 to `spans`.
    The tip of a plane model is a line of one sample and no span, on which K is a constant.
    """

    points: np.ndarray
    frames: np.ndarray
    curvature: np.ndarray  # positive where the front lengthens as it grows
    along: np.ndarray
    phase: np.ndarray
    spans: int
    ends: tuple[str, str]  # each "free", "symmetric", "antisymmetric" or, for a closed front, "joined"


@dataclass(frozen=True)
class FrontStation:
    """A named reading of a front: a place on it, or its "mean".

    If the place lies in a copy of the model, its image is read instead.
    """

    name: str
    weights: np.ndarray  # of the front's nodes
    signs: np.ndarray  # of K_I, K_II and K_III there, against those at the image
    place: np.ndarray
    frame: np.ndarray
    phi: float = 0.0  # the parametric angle on a curved front, in radians

    @property
    def node(self) -> int:
        """The node of the front that is nearest to it, or to its image."""
        return int(self.weights.argmax())

    def read(self, K: np.ndarray) -> np.ndarray:
        """K of the three modes there, from K as (node, mode)."""
        return self.signs * (self.weights @ K)


@dataclass(frozen=True)
class Front:
    """The nodes of a crack front, in order along its `line`; in a plane model, one.

    A frame's rows are x₁, the way that the crack would grow, x₂ across it, and x₃ along the front.
    K is reported at the first of its `stations`: the mean of a through crack, or else the deepest point.
    """

    nodes: np.ndarray
    frames: np.ndarray  # (node, direction, space)
    along: np.ndarray  # distance from the first node
    line: FrontLine
    stations: tuple[FrontStation, ...]
    middle: int  # the node at mid-thickness, or at the deepest point
    behind: np.ndarray  # (2, node): the touching pairs at the quarter and the corner node behind, or as near
    reach: np.ndarray  # the length of the quarter-point element behind each node
    ramp: np.ndarray  # at every node of the model: a virtual advance, which is zero where the integral ends
    areas: np.ndarray  # that each node sweeps in that advance
    narrowing: float = 1.0  # its length over the modelled one, below 1 where narrow grooves are not meshed
    phi: np.ndarray | None = (
        None  # each node's parametric angle in radians, unless the crack is a through one
    )

    @property
    def curved(self) -> bool:
        """Whether it is a part of an ellipse or the like, and not the front of a through crack."""
        return self.phi is not None

    @property
    def halved(self) -> bool:
        """Whether it goes on before its first node, as its mirror image."""
        return self.line.ends[0] == "symmetric"

    @property
    def shares(self) -> np.ndarray:
        """Each node's weight in a mean over the front."""
        return self.areas / self.areas.sum()


@dataclass(frozen=True)
class Loading:
    """Nodal forces as (case, node, direction): steady, then for a unit load forward and in reverse.

    The last two differ by more than their sign where a load can only push, as a roller or a pin does.
    The travel that gives the compliance is Σ `gauge`·u, with one gauge for each of those two.
    """

    forces: np.ndarray
    gauge: np.ndarray
    on_pairs: np.ndarray | None = None  # (pair, direction): what the steady case puts on the touching faces


def weights(load: float) -> np.ndarray:
    """The factor of each case of a loading at this load."""
    return np.array([1.0, max(load, 0.0), max(-load, 0.0)])


@dataclass(frozen=True)
class Copy:
    """A copy of the model, x ↦ `turn` x + `shift`, that helps to make the whole specimen.

    Its fields are the model's turned, times `sign`, which is −1 beyond a plane of antisymmetry.
    """

    turn: np.ndarray
    shift: np.ndarray
    sign: int = 1

    @property
    def signs_of_K(self) -> np.ndarray:
        """Of the three modes, against the model's. A mirror image keeps K_I and K_II, and reverses K_III."""
        return self.sign * np.array([1, 1, round(np.linalg.det(self.turn))])


@dataclass(frozen=True)
class Grading:
    """How fine the mesh is: its density, and an element's size over its distance from the front.

    A mesh that is refined `evenly`, and not toward the front, converges more slowly.
    """

    density: float
    growth: float
    tip_element: float  # the size in mm, across the front, of the cells that touch it where K is reported
    evenly: bool = False
    rosette: float = 0.0  # the radius in mm of the rings of cells round the first tip, if it has any


def divisions(count: float, density: float) -> int:
    """How many divisions, of a length or a load path, stand for `count` of them at the default density."""
    return max(1, math.ceil(count * density - 0.25))


@dataclass(frozen=True, eq=False, kw_only=True)
class NamedGrid(CellGrid):
    """Cells with the user's names on them: all that loads and supports need of a body."""

    boundaries: Mapping[str, np.ndarray]  # the sides that bear each name
    copies: tuple[Copy, ...]  # the first is the grid itself
    drawn: np.ndarray  # `points` in the design's own `coordinates`
    coordinates: Cartesian | Cylindrical = field(default_factory=Cartesian)
    landmarks: Mapping[str, np.ndarray] = field(default_factory=dict)  # the nodes over each named point
    zones: Mapping[str, np.ndarray] = field(default_factory=dict)  # true for the cells of each named zone
    skins: np.ndarray = field(default_factory=lambda: np.zeros((0, 0, 6), np.intp))
    """(surface, stack, node): the 6-node triangles of an outline, on its innermost and outermost surface."""

    def group(self, name: str) -> Surface:
        """A named boundary; or named points, which share an area of 1, each evenly through the thickness."""
        if name in self.boundaries:
            return self.surface(self.boundaries[name])
        nodes, lines = self.landmarks[name][:, None], [self.points[line] for line in self.lines(name)]
        shares = np.concatenate([simpson(np.linalg.norm(line - line[0], axis=1)) for line in lines])
        area, points = shares[:, None] / (shares.sum() * len(self.copies)), self.points[nodes]
        return Surface(
            nodes, Shapes(np.ones((1, 1)), np.zeros((1, 0, 1)), np.ones(1)), points, area, 0 * points
        )

    def lines(self, name: str) -> list[np.ndarray]:
        """For each point of that name, its nodes through the thickness."""
        nodes = self.landmarks[name]
        return np.split(nodes, np.flatnonzero(np.isin(nodes, self.skins[0]))[1:])


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(NamedGrid):
    """A cracked body with its supports and loads. K is reported on the first of its `fronts`."""

    materials: tuple[Elastic, ...]
    material: np.ndarray  # index of each cell's
    constraints: Constraints
    loadings: Mapping[str, Loading]  # the first is the default
    faces: Faces
    fronts: tuple[Front, ...]
    cracks: tuple[CrackLine, ...]
    along: np.ndarray  # of each node on a crack's faces, its place on that crack's line
    stacks: np.ndarray  # a label for each cell; the solver's ordering keeps equal ones together
    grading: Grading
    notes: tuple[Caution, ...] = ()  # the mesher's warnings of how it understood the design

    @cached_property
    def on_front(self) -> np.ndarray:
        """True for the nodes of every front."""
        return np.isin(np.arange(len(self.points)), [node for front in self.fronts for node in front.nodes])

    def material_at(self, node: int) -> Elastic:
        """The material of a cell that has this node."""
        return self.materials[self.material[(self.cells == node).any(axis=1).argmax()]]
