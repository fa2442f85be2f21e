"""What `kcal grow` reports."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field, fields
from pathlib import Path

from kcal.calibration.model import Calibration
from kcal.common.files import write_csv
from kcal.common.results import HIDDEN, Block, Result, Table, percent
from kcal.common.units import bare_unit
from kcal.growth.counting import counted
from kcal.growth.plan import GrowthPlan, Place, Stage
from kcal.specimen.design import Design

_ROWS = 12
_STOPS = {
    "size": "it has reached the size asked for",
    "edge": "it has reached an edge, a hole or a crack",
    "arrest": "it is arrested",
    "fracture": "it breaks",
    "range": "it is beyond the range of a table",
    "failed": "the next step fails",
}


@dataclass(frozen=True)
class PathPoint:
    """The first tip at one `size`, which grows by the length along its path; mm and MPa√m.

    On a front it is the end of a, or the mean through the thickness. `cycles` are None without a law, and
    from where the crack is at rest.
    """

    size: float
    x: float
    y: float
    K_I: float
    K_II: float
    cycles: float | None


@dataclass(frozen=True)
class BeachMark:
    """A front's nodes (`u`, `v`) in mm, and the `K` that drives each in MPa√m.

    In a solid, u and v are those of its [front], `c` is the greatest |u| and `aspect` is a/c. Through a
    thickness, u is z and v is the crack's size there.
    """

    c: float | None
    aspect: float | None
    u: tuple[float, ...]
    v: tuple[float, ...]
    K: tuple[float, ...]
    closed: bool

    @property
    def bow(self) -> float:
        """How far its middle is ahead of its ends, in mm."""
        return self.v[len(self.v) // 2] - (self.v[0] + self.v[-1]) / 2


@dataclass(frozen=True)
class Bow:
    """The last front through a thickness: its standard `mean` size, and those at the `middle` and `surface`.

    Its mean `K` differs from that of a straight front of the mean size by the share `deviation`.
    """

    mean: float
    middle: float
    surface: float
    K: float
    K_straight: float
    deviation: float

    def __str__(self) -> str:
        return (
            f"The front is at {self.middle:.5g} mm in the middle and {self.surface:.5g} mm on the surface. "
            f"Its K is {self.K:.5g} MPa√m, {100 * self.deviation:+.2f} % from that of a straight front at "
            f"the three-point mean of ASTM E647, {self.mean:.5g} mm."
        )


@dataclass(frozen=True)
class Grown(Result):
    """The `points` of a crack's growth under `load`, and why it came to a `stop`.

    In a plane, `kink` is the first turn in degrees, to the left, and `calibration` holds along the path.
    In 3D each point has one of the `fronts`, and a solid has its `section` in their plane, as segments.
    """

    specimen: str
    dimensions: Mapping[str, float]
    model: str
    loading: str | None
    load: float
    load_unit: str
    friction: float
    criterion: str
    law: str
    step: float
    stop: str
    cycles: float | None
    points: tuple[PathPoint, ...]
    final_size: float = 0.0
    """Where the growth ends, which at a fracture or an arrest is between the last two points."""
    block_count: float | None = None
    kink: float = 0.0
    fronts: tuple[BeachMark, ...] = field(default=(), repr=False)
    bow: Bow | None = None
    section: tuple[tuple[Place, Place], ...] = field(default=(), repr=False, metadata=HIDDEN)
    calibration: Calibration | None = field(default=None, repr=False, metadata=HIDDEN)
    design: Design | None = field(default=None, repr=False, compare=False, metadata=HIDDEN)  # for its figure
    complete: bool = field(default=True, metadata=HIDDEN)
    files: tuple[str, ...] = field(default=(), compare=False, metadata=HIDDEN)

    @property
    def ok(self) -> bool:
        """False if a step failed, or the path could not be calibrated."""
        return self.complete

    def blocks(self) -> list[Block]:
        """Some of the points, and the end."""
        count = len(self.points) - 1
        how = (
            f"along the greatest {self.criterion} stress, with a first kink of {round(self.kink, 2) + 0.0:g}°"
        )
        life = "" if self.cycles is None else f" and {self.cycles:,.0f} cycles"
        life += f" ({self.block_count:,.1f} blocks)" if self.block_count else ""
        blocks: list[Block] = [
            f"{self.specimen}, {self.loading or self.model}, load {self.load:g} {self.load_unit}, "
            f"f = {self.friction:g}: {f'a free front, by {self.law}' if self.fronts else how}",
            self._table([*range(0, count, max(1, -(-count // _ROWS))), count]),
            f"After {count} steps, at {self.final_size:.5g} mm{life}, {_STOPS[self.stop]}.",
        ]
        if self.bow:
            blocks.append(str(self.bow))
        if c := self.calibration:
            blocks.append(f"Calibrated along the path, to {percent(c.error)}:\n  Y = {c.fit.formula}")
        return blocks + (["Wrote " + ", ".join(self.files)] if self.files else [])

    def _table(self, shown: Sequence[int]) -> Table:
        columns: dict[str, Sequence[float | None]] = {"size, mm": [p.size for p in self.points]}
        if not self.fronts:
            columns |= {"x": [p.x for p in self.points], "y": [p.y for p in self.points]}
        elif self.fronts[0].c:
            columns |= {"c": [f.c for f in self.fronts], "a/c": [f.aspect for f in self.fronts]}
        else:
            columns["bow"] = [f.bow for f in self.fronts]
        columns |= {"K_I": [p.K_I for p in self.points], "K_II, MPa√m": [p.K_II for p in self.points]}
        cells = {name: [f"{round(v or 0, 4) + 0.0:.4f}" for v in values] for name, values in columns.items()}
        if self.points[0].cycles is not None:
            cells["cycles"] = ["–" if p.cycles is None else f"{p.cycles:,.0f}" for p in self.points]
        return Table(list(cells), [[column[i] for column in cells.values()] for i in shown])


def grown(plan: GrowthPlan, stages: Sequence[Stage], rows: Sequence[Sequence[float]]) -> Grown:
    """From each stage's row (size, x, y, K_I, K_II)."""
    life = counted(plan, stages)
    design, settings = plan.design, plan.settings
    return Grown(
        specimen=design.name,
        dimensions=design.dimensions,
        model=settings.model,
        loading=design.loading,
        load=settings.load,
        load_unit=bare_unit(design.load_kind),
        friction=plan.friction,
        criterion="hoop" if plan.opens else "shear",
        law=plan.fatigue.law,
        step=plan.step,
        stop=life.stop,
        cycles=life.cycles,
        points=tuple(PathPoint(*row, N) for row, N in zip(rows, life.at_stages, strict=True)),  # type: ignore[call-arg]
        final_size=life.final_size,
        block_count=life.block_count,
        complete=life.stop != "failed",
        warnings=(*(text for stage in stages for text in stage.warnings), *life.warnings),
    )


def write_points(path: Path, result: Grown) -> None:
    """One row for each step."""
    write_csv(path, [f.name for f in fields(PathPoint)], map(astuple, result.points))
