"""What a study reports, and its files."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, fields
from pathlib import Path

from kcal.common.files import write_csv, write_json
from kcal.common.results import HIDDEN, Block, Result, Table, percent
from kcal.studies.sensitivity import Sensitivity

FORMAT = 1
_MOST_ROWS = 60  # on a terminal; the files hold them all


@dataclass(frozen=True)
class StudyPoint:
    """One design at one λ, with `K` in MPa√m and the names of the checks that it `fails`.

    `status` is "solved", "invalid" if the design cannot be built, or "failed" if its solve did;
    `problem` then says why.
    """

    dimensions: Mapping[str, float]
    lam: float
    status: str
    Y: float | None = None
    Y_error: float | None = None
    K: float | None = None
    fails: tuple[str, ...] = ()
    problem: str = ""
    Y_c: float | None = None  # at the end of c of a curved front; Y, K and the sensitivities are at that of a

    @property
    def Y_relative_error(self) -> float | None:
        """`Y_error` by a name that says what it is: the estimated error of Y, as a share of Y."""
        return self.Y_error


@dataclass(frozen=True)
class ToleranceError:
    """The relative error of K at one λ from all tolerances: at their worst, and as a root sum of squares."""

    lam: float
    worst: float
    rss: float
    uncertainty: float


@dataclass(frozen=True)
class Study(Result):
    """Y over the `varied` dimensions, and its sensitivities at the nominal `dimensions`.

    Its fields are those of `study.json`. It is `complete` unless a solve failed.
    """

    format: int
    kcal_version: str
    specimen: str
    dimensions: Mapping[str, float]
    model: str
    density: float
    friction: float
    gap: float
    face_compliance: float
    load: float
    load_unit: str
    varied: Mapping[str, str]  # the unit of each
    seed: int | None  # None for a grid
    points: tuple[StudyPoint, ...]
    sensitivities: tuple[Sensitivity, ...]
    K_errors: tuple[ToleranceError, ...]
    complete: bool
    resumed: int
    loading: str | None = None
    files: tuple[str, ...] = field(default=(), compare=False, metadata=HIDDEN)

    @property
    def ok(self) -> bool:
        """False if a solve failed."""
        return self.complete

    def blocks(self) -> list[Block]:
        """The designs, the sensitivities and the errors of K."""
        blocks: list[Block] = [
            f"{self.specimen}, {self.loading or self.model}, f = {self.friction:g}, "
            f"load {self.load:g} {self.load_unit}"
            + (f"; {self.resumed} solves kept from an earlier run" if self.resumed else ""),
            self._designs(),
        ]
        if len(self.points) > _MOST_ROWS:
            blocks.append(f"… and {len(self.points) - _MOST_ROWS} more rows")
        if self.sensitivities:
            blocks += [
                "Change for 1 % more of each quantity, in %: of Y with λ held, and of K with the crack's "
                "size and the load held.\nWhere the value is zero, the change for one unit more.",
                self._sensitivities(),
            ]
        blocks += [
            f"Error of K from the tolerances at λ = {e.lam:g}: {percent(e.worst)} at worst, "
            f"{percent(e.rss)} as a root sum of squares (each ± {percent(e.uncertainty)})"
            for e in self.K_errors
        ]
        return [*blocks, *(["Wrote " + ", ".join(self.files)] if self.files else [])]

    @property
    def curved(self) -> bool:
        """Whether the points have a Y_c."""
        return any(point.Y_c is not None for point in self.points)

    def _designs(self) -> Table:
        curved = self.curved

        def row(p: StudyPoint) -> list[object]:
            if p.Y is None:
                return [
                    *p.dimensions.values(),
                    p.lam,
                    None,
                    None,
                    None,
                    *([None] if curved else []),
                    f"{p.status}: {p.problem}",
                ]
            note = f"fails: {', '.join(p.fails)}" if p.fails else ""
            values = [
                f"{p.Y:.5g}",
                percent(p.Y_error or 0),
                f"{p.K:.5g}",
                *([f"{p.Y_c:.5g}"] if curved else []),
            ]
            return [*p.dimensions.values(), p.lam, *values, note]

        names = [f"{name}, {unit}" if unit else name for name, unit in self.varied.items()]
        return Table(
            [*names, "λ", "Y", "error", "K, MPa√m", *(["Y_c"] if curved else []), ""],
            [row(p) for p in self.points[:_MOST_ROWS]],
        )

    def _sensitivities(self) -> Table:
        def row(s: Sensitivity) -> list[object]:
            scale = s.value or 100.0
            pairs = ((s.dY, s.dY_error), (s.dK, s.dK_error))
            shown = [f"{round(d * scale, 3) + 0.0:+.3f} ± {abs(e * scale):.3f}" for d, e in pairs]
            effect = [s.tolerance, None if s.K_change is None else f"{100 * s.K_change:+.3f} %"]
            moved = f"with {', '.join(s.with_it)}" if s.with_it else ""
            return [s.lam, s.name, s.value, s.unit, *shown, *(effect if self.K_errors else []), moved]

        effects = ["tolerance", "moves K by"] if self.K_errors else []
        header = ["λ", "name", "value", "unit", "Y", "K", *effects, ""]
        return Table(header, [row(s) for s in self.sensitivities])


def save_study(study: Study, folder: Path) -> None:
    """Write the whole result as JSON, and its two tables as CSV."""
    whole, designs, slopes = (folder / name for name in ("study.json", "designs.csv", "sensitivities.csv"))
    write_json(whole, study.to_dict())
    names = [f"{name} [{unit}]" if unit else name for name, unit in study.varied.items()]
    header = [*names, "lam", "status", "Y", "Y_error", "K [MPa sqrt(m)]", "fails", "problem"]
    header += ["Y_c"] if study.curved else []
    cells = (
        [*p.dimensions.values(), p.lam, p.status, p.Y, p.Y_error, p.K, "; ".join(p.fails), p.problem, p.Y_c][
            : len(header)
        ]
        for p in study.points
    )
    write_csv(designs, header, cells)
    rows = ([*astuple(s)[:-1], " ".join(s.with_it)] for s in study.sensitivities)
    write_csv(slopes, [f.name for f in fields(Sensitivity)], rows)
