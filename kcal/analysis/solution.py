"""What one solve reports."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from kcal.analysis.measures import Measures
from kcal.common.results import HIDDEN, Block, Result, Table, percent
from kcal.common.units import COMPLIANCE_UNITS
from kcal.fracture.cycle import Cycle
from kcal.specimen.modes import impurity, not_pure
from kcal.specimen.weight import Weight


@dataclass(frozen=True)
class FrontPoint:
    """Signed K in MPa√m by the solution's method, at `z` mm from mid-thickness (in a tube, from the bore).

    `K_error` is the estimated error of each of the three, in MPa√m.
    """

    z: float
    K_I: float
    K_II: float
    K_III: float
    K_error: float = field(default=math.nan, kw_only=True)


@dataclass(frozen=True)
class CurvedPoint(FrontPoint):
    """One of a curved front, at (x, y, z) in mm.

    `phi` is the parametric angle in degrees. The frame has x₁ ahead and x₂ along the crack's normal.
    """

    x: float
    y: float
    phi: float


@dataclass(frozen=True)
class StationPoint(CurvedPoint):
    """A named place of a curved front, with its Y and the estimated relative error of that.

    "a" and "c" are the ends of the half axes, or the places nearest to them. "surface" is any other end of
    the front, and "opposite" lies across a closed front from "a".
    """

    name: str
    Y: float
    Y_error: float


@dataclass(frozen=True)
class FrontResult:
    """One front or tip, whose middle is at `place` in mm.

    `G` is the mean energy release rate of all modes along it in N/mm, and `K_mean` is √(E' G) in MPa√m.
    """

    place: tuple[float, ...]
    points: tuple[FrontPoint, ...]
    G: float
    K_mean: float
    K_error: float


@dataclass(frozen=True)
class Zone:
    """A stretch of the crack, in mm on the scale of its size, that is mostly open, stuck or sliding."""

    start: float
    end: float
    state: str


@dataclass(frozen=True)
class FaceState:
    """The shares of the faces' area in each state, and where they lie."""

    open: float
    stuck: float
    sliding: float
    zones: tuple[Zone, ...]


@dataclass(frozen=True)
class Solution(Result):
    """One crack length, friction and load. K is in MPa√m, T in MPa.

    `K_I`, `K_II` and `K_III` are signed means over the front, by the method `k_from`. `K` is the
    calibration value that gives `Y`, and `Y_error` its estimated relative error. `Y_displacement` is the same
    from the crack-tip displacements. `Y_middle` and T are values at mid-thickness.

    On a curved front they are all values at the deepest point, and `Y_c` is Y at the surface point, or the
    greater if there are two. `stations` has each of them. One on a free surface is read 5° inside it.
    """

    specimen: str
    dimensions: Mapping[str, float]
    model: str
    mode: str
    lam: float
    size: float
    friction: float
    load: float
    load_unit: str
    gap: float
    face_compliance: float
    K_I: float
    K_II: float
    K_III: float
    K: float
    Y: float
    Y_error: float
    Y_displacement: float
    Y_middle: float
    T: float | None
    compliance: float
    proportional: bool
    converged: bool
    density: float
    dofs: int
    residual: float
    front: tuple[FrontPoint, ...]
    contact: FaceState
    cycle: Cycle | None = None
    k_from: str = "energy"
    measured: Measures | None = None
    loading: str | None = None
    Y_c: float | None = None
    potential: float | None = None
    """V B/(ρ I) between the design's probes."""
    gauges: Mapping[str, float] = field(default_factory=dict, hash=False)
    """What each of the design's gauges reads, in mm or as a strain."""
    gauge_units: Mapping[str, str] = field(default_factory=dict, hash=False, metadata=HIDDEN)
    K_residual: float | None = None
    """K_I of the residual stress alone, with open faces. The other values include that stress."""
    K_residual_c: float | None = None
    """The same at the surface point of a curved front; the greater, if it has two."""
    ctod: float | None = None
    """The opening or the slip of the real tip behind a strip-yield zone, in mm."""
    zone: float | None = None
    """The length of that strip, in mm."""
    collapse_load: float | None = None
    """The load at which the ligament has yielded, if one of this sign makes it."""
    weight: Weight | None = field(default=None, metadata=HIDDEN)
    T_error: float | None = None
    """The estimated error of T, in MPa."""
    stations: tuple[StationPoint, ...] = ()
    Y_c_error: float | None = None
    """The estimated relative error of `Y_c`."""
    G: float | None = None
    """The energy release rate of `K_I`, `K_II` and `K_III` together, in N/mm."""
    K_error: float | None = None
    """The estimated error of each of those three, in MPa√m."""
    fronts: tuple[FrontResult, ...] = ()
    """Every front or tip; all other values are those of the first."""

    @property
    def Y_relative_error(self) -> float:
        """`Y_error` by a name that says what it is: the estimated error of Y, as a share of Y."""
        return self.Y_error

    @property
    def ok(self) -> bool:
        """False if a tolerance was asked for and not reached."""
        return self.converged

    def _readings(self) -> list[tuple[str, float | None, str]]:
        return [
            ("potential", self.potential, "V B/(ρ I)"),
            *((name, value, self.gauge_units[name]) for name, value in self.gauges.items()),
            ("K_residual", self.K_residual, "MPa√m, with open faces"),
            ("K_residual_c", self.K_residual_c, "MPa√m"),
            ("ctod", self.ctod, "mm"),
            ("zone", self.zone, "mm"),
            ("collapse load", self.collapse_load, self.load_unit),
        ]

    def _surface_points(self) -> list[tuple[str, str, str]]:
        """The row of Y_c, and that of the other surface point where it differs."""
        ends = sorted((point for point in self.stations if point.name == "c"), key=lambda point: -point.Y)
        values = [f"{end.Y:.5g} ± {percent(end.Y_error)}" for end in ends]
        if ends and (1 - ends[0].Y_error) * ends[0].Y > ends[-1].Y:
            words = "at the end of c where it is greater", "at its other end"
            return [
                (symbol, value, f"{where}, ({end.x:.4g}, {end.y:.4g}, {end.z:.4g}) mm")
                for symbol, value, end, where in zip(("Y_c", ""), values, ends, words, strict=True)
            ]
        return [("Y_c", value, "at the surface point; the others are at the deepest") for value in values[:1]]

    def blocks(self) -> list[Block]:
        """The values, the state of the faces, the fronts and the cycle."""
        rows = [("Y", f"{self.Y:.5g} ± {percent(self.Y_error)}", f"mode {self.mode}, from the {self.k_from}")]
        if self.k_from == "energy":
            rows.append(("", f"{self.Y_displacement:.5g}", "from the displacements"))
        if len(self.front) > 1 and not self.stations:
            rows.append(("", f"{self.Y_middle:.5g}", "at mid-thickness"))
        factors = {"K_I": self.K_I, "K_II": self.K_II, "K_III": self.K_III}
        rows += [
            *self._surface_points(),
            *((name, _with_error(K, self.K_error if K else None, 5), "MPa√m") for name, K in factors.items()),
            ("G", f"{self.G:.5g}", "N/mm"),
            ("T", _with_error(self.T, self.T_error, 4), "MPa"),
            ("compliance", f"{self.compliance:.5g}", COMPLIANCE_UNITS[self.load_unit]),
            *((name, f"{value:.5g}", unit) for name, value, unit in self._readings() if value is not None),
        ]
        zones = ", ".join(f"{z.state} {z.start:.4g} to {z.end:.4g}" for z in self.contact.zones)
        blocks: list[Block] = [
            f"{self.specimen}, {self.loading or self.model}: λ = {self.lam:g} ({self.size:.5g} mm), "
            f"f = {self.friction:g}, load {self.load:g} {self.load_unit}; {self.dofs:,} unknowns",
            Table(("", "", ""), rows),
            f"Faces: {self.contact.open:.0%} open, {self.contact.stuck:.0%} stuck, "
            f"{self.contact.sliding:.0%} sliding" + (f" ({zones} mm)" if zones else ""),
        ]
        if self.Y > 0:
            blocks += not_pure(self.mode, impurity(self.mode, self.K_I, self.K_II, self.K_III))
        if self.measured:
            blocks.append("\n".join(self.measured.lines()))
        if len(self.front) > 1:
            blocks.append(self._front_table())
        if len(self.fronts) > 1:
            header = ("front at, mm", "K_mean, MPa√m", "G, N/mm")
            blocks.append(Table(header, [_front_row(front) for front in self.fronts]))
        if cycle := self.cycle:
            blocks.append(
                f"Cycle at R = {cycle.ratio:g}: K from {cycle.K_min:.4g} to {cycle.K_max:.4g}, "
                f"effective range {cycle.delta_K:.4g} MPa√m ± {percent(cycle.delta_K_error)}; "
                f"friction takes {round(cycle.dissipated, 9) + 0.0:.3g} N·mm a cycle"
            )
        return blocks

    def _front_table(self) -> Table:
        """A curved front shows its ends, and the points nearest to every 10°."""
        curved = [point for point in self.front if isinstance(point, CurvedPoint)]
        points: Sequence[FrontPoint] = self.front
        places = {"z": "z, mm"}
        if curved:
            marks = range(-360, 720, 10)
            shown = {min(curved, key=lambda point: abs(point.phi - mark)) for mark in marks}
            points, places = [p for p in curved if p in shown], {"phi": "φ, °", "x": "x", "y": "y", **places}
        columns = {**places, "K_I": "K_I", "K_II": "K_II", "K_III": "K_III", "K_error": "error, MPa√m"}
        rows = [[f"{round(getattr(p, key), 4) + 0.0:.4f}" for key in columns] for p in points]
        return Table(tuple(columns.values()), rows)


def _with_error(value: float | None, error: float | None, digits: int) -> str:
    return f"{value:.{digits}g} ± {error:.2g}" if error else f"{value:.{digits}g}"


def _front_row(front: FrontResult) -> tuple[str, str, str]:
    place = ", ".join(f"{x:.4g}" for x in front.place)
    return f"({place})", _with_error(front.K_mean, front.K_error, 5), f"{front.G:.5g}"
