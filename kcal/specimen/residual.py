"""Residual stress: the normal stress across the crack's line in the uncracked body."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.specimen.design import Design
from kcal.specimen.stated import against_body, symbols_of
from kcal.tables import Column, DataTable, TableLike, TableOptions, Taken, read_table
from kcal.tables.facts import against_scale
from kcal.tables.statements import facts_of

_X = Column("x", "length", ("place", "size", "displacement"), symbols=("x", "X"))
_STRESS = Column("stress", "stress", ("residual", "stress"))
ROLES = (_X.role, _STRESS.role)
_SLACK = 1e-6  # of the profile's length, for the rounding in a file


@dataclass(frozen=True)
class Profile:
    """`stress` in MPa at rising `x`, the size in mm that the crack has when its tip is there.

    It is linear between its rows. Before x = 0 lies only a machined notch, where it is zero unless given.
    """

    name: str
    x: tuple[float, ...]
    stress: tuple[float, ...]

    def __call__(self, x: Any) -> Any:
        """The stress. `require_covers` holds its range."""
        return np.interp(x, self.x, self.stress) * (x >= self.x[0] - self._slack)

    def integral(self, x: Any) -> Any:
        """∫ σ dx from the first row, in N/mm."""
        rows, stress = np.array(self.x), np.array(self.stress)
        before = np.r_[0.0, np.cumsum(np.diff(rows) * (stress[1:] + stress[:-1]) / 2)]
        x = np.maximum(x, rows[0])
        i = np.searchsorted(rows, x, side="right") - 1
        return before[i] + (x - rows[i]) * (stress[i] + self(x)) / 2

    @property
    def _slack(self) -> float:
        return _SLACK * (self.x[-1] - self.x[0])

    def require_covers(self, start: float, end: float, *, two_tips: bool) -> None:
        """Refuse faces from x = `start` to `end` that reach beyond it. `two_tips` need it even in x."""
        if self.x[0] > max(start, 0.0) + self._slack or self.x[-1] < end - self._slack:
            raise InputError(
                f"the residual stress in '{self.name}' runs from x = {self.x[0]:g} to {self.x[-1]:g} mm, and "
                f"does not cover the crack, from {max(start, 0.0):.4g} to {end:.6g} mm; extend it"
            )
        reach = min(-self.x[0], self.x[-1])
        both = np.array([abs(x) for x in self.x if abs(x) <= reach])
        if two_tips and (np.abs(self(both) - self(-both)) > 1e-3 * np.abs(self.stress).max()).any():
            raise InputError(
                f"the residual stress in '{self.name}' differs on the two sides of x = 0, but both tips of "
                "this crack share one profile; give only the side x ≥ 0"
            )

    def cautions(self, start: float) -> list[Caution]:
        """For faces that begin at x = `start`."""
        if self.x[0] <= start + self._slack:
            return []
        return [
            Caution(
                "residual-stress-assumed",
                f"the residual stress is taken as zero on the notch from x = {start:.4g} to {self.x[0]:g} "
                f"mm; extend '{self.name}' if it is not",
            )
        ]


def read_profile(
    source: TableLike, options: TableOptions, design: Design | None = None
) -> tuple[Profile, Taken]:
    """The profile in a table with the columns x and stress, and the account of what was read."""
    require_known("column role", [*options.columns, *options.units], ROLES)
    table = read_table(source, options, least=2, name="the residual stress")
    profile, taken = profile_in(table)
    facts = facts_of(table, taken, symbols_of(design) if design else None)
    doubts = against_scale(facts) + (against_body(facts, design) if design else [])
    return profile, replace(taken, warnings=(*taken.warnings, *doubts))


def profile_in(table: DataTable) -> tuple[Profile, Taken]:
    """The same, of a table that is already open."""
    taken = table.take(_X, _STRESS)
    table.require(
        np.r_[True, np.diff(taken["x"]) > 0], "x does not rise; sort the rows, and give each x once"
    )
    return Profile(table.path, tuple(taken["x"].tolist()), tuple(taken["stress"].tolist())), taken
