"""What a table states of its test beside the columns that were read: each such fact is used or checked.

    facts = facts_of(table, taken)              # in `statements`
    R = given if given is not None else stated(facts, "ratio", "--ratio R")
    warnings = against(facts, {"ratio": Used(R, "drop --ratio to take the file's")})

An option goes before a note, and a difference between them is a warning.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.units import bare_unit
from kcal.tables.headings import LOADS
from kcal.tables.loads import MEASURES, extremes, fixing_pair, measures

_SLACK = {"ratio": 0.01, "friction": 0.005, "temperature": 2.0}  # within which two values are the same
_LOAD_SHARE, _SHARE = 0.01, 0.002  # the same as shares: of a load (ASTM E4), and of anything else
_MEASURED = 0.02  # the share by which several measurements of one thing may differ


@dataclass(frozen=True)
class Fact:
    """The `values` that a `file` gives for `name`, in the bare unit of `kind`; NaN if they are in doubt.

    name: a quantity of the vocabulary, a measure of the load, "net thickness", "first reading" (V₀), a
        dimension of the specimen, or the place of its gauge: "mouth" or "load line".
    words: how the file says it.
    unit: that which it is written with, if any.
    readings: what else its number may be, if it has no unit or may have thousands.
    sure: whether it is beyond doubt what it is the value of. Others are checked, and never used.
    by_row: whether it is a column, with a value for each row.
    owner: what may name the specimen that it belongs to.
    """

    name: str
    kind: str
    values: Array
    file: str
    words: str
    unit: str = ""
    readings: tuple[float, ...] = ()
    sure: bool = True
    by_row: bool = False
    owner: str = ""

    def __str__(self) -> str:
        return f"'{self.file}' states {self.words}"

    def agrees(self, used: Any) -> bool:
        """Whether it lies within what was `used`, which is a number or those of many cycles."""
        low, high = np.nanmin(used), np.nanmax(used)
        share = _LOAD_SHARE if self.name in MEASURES else _SHARE
        slack = _SLACK.get(self.name, share * max(abs(low), abs(high)))
        inside = [(x >= low - slack) & (x <= high + slack) for x in (self.values, np.array(self.readings))]
        return bool(inside[0].all() or inside[1].any())


class Used(NamedTuple):
    """What a command took for a fact, and what to do if the file is right."""

    value: Any
    remedy: str


def of_specimen(facts: Sequence[Fact], rows: Any, names: Sequence[str] = (), own: int = 0) -> list[Fact]:
    """Those that concern the specimen `names[own]`, which has these `rows` of the table."""
    found = []
    for fact in facts:
        owners = [i for i, name in enumerate(names) if f" {fact.owner}".endswith(f" {name}")]
        if fact.by_row:
            found.append(replace(fact, values=fact.values[rows]))
        elif len(names) == fact.values.size > 1:
            found.append(replace(fact, values=fact.values[own : own + 1]))
        elif own in owners or not owners:
            found.append(fact)
    return found


def of_load(facts: Sequence[Fact], kind: str, unit_stress: float | None = None) -> list[Fact]:
    """The facts without loads of another kind. With a nominal `unit_stress`, a stress stays to check."""
    kept = [fact for fact in facts if fact.name not in MEASURES or fact.kind == kind]
    words = {fact.words for fact in kept}
    for fact in facts:
        if unit_stress and fact.name in MEASURES and fact.kind == "stress" and fact.words not in words:
            load = fact.values / unit_stress
            as_load = f"{fact.words}, which is {span(load)} {bare_unit(kind)} on the whole section"
            kept.append(replace(fact, kind=kind, values=load, words=as_load, readings=(), sure=False))
    return kept


def stated(facts: Sequence[Fact], name: str, option: str) -> float | None:
    """The one value that the file states beyond doubt, if any. `option` is how the user can settle it."""
    own = [fact for fact in facts if fact.name == name and fact.sure]
    if not own:
        return None
    if doubtful := next((fact for fact in own if np.isnan(fact.values).any()), None):
        raise InputError(f"{doubtful}, which is no number in a sure unit; mend it, or give {option}")
    values = np.concatenate([fact.values for fact in own])
    if np.ptp(values) > _SLACK.get(name, _MEASURED * np.abs(values).max()):
        words = " and ".join(dict.fromkeys(str(f) if f.file != own[0].file else f.words for f in own))
        raise InputError(f"'{own[0].file}' states {words}, which differ; say which holds with {option}")
    return float(values.mean() if np.ptp(values) else values[0])


def completed(
    known: Collection[str], facts: Sequence[Fact], option: str
) -> tuple[tuple[str, str] | None, dict[str, float]]:
    """Two measures that fix a cycle, as many as can be of those `known`; and the values of the rest."""
    pair = fixing_pair({*known, *(fact.name for fact in facts if fact.sure)}, known)
    values = {name: stated(facts, name, option) for name in pair or () if name not in known}
    return pair, {name: value for name, value in values.items() if value is not None}


def with_ratio(facts: Sequence[Fact]) -> list[Fact]:
    """The facts with the R that follows from two loads among them, if they state none."""
    for kind in sorted(LOADS) if all(fact.name != "ratio" for fact in facts) else ():
        loads = {f.name: f for f in facts if f.kind == kind and f.sure and np.isfinite(f.values).sum() == 1}
        if pair := fixing_pair(loads):
            R = measures(*extremes(pair, {name: loads[name].values[:1] for name in pair}))["ratio"]
            words = " and ".join(loads[name].words for name in pair)
            return [*facts, Fact("ratio", "number", R, facts[0].file, words)]
    return [*facts]


def in_words(facts: Sequence[Fact], names: Collection[str]) -> tuple[str, ...]:
    """How the file says the facts of these names, for the account of what was taken."""
    return tuple(dict.fromkeys(fact.words for fact in facts if fact.name in names and fact.sure))


def against(facts: Sequence[Fact], used: Mapping[str, Used]) -> list[Caution]:
    """A warning for each fact that is not what was `used`.

    Where a file gives several values, as for a precrack and its test, one that agrees is enough.
    """
    agreed = {f.name for f in facts if f.name in used and f.sure and f.agrees(used[f.name].value)}
    for name in {fact.name for fact in facts if fact.name in used and fact.sure}:
        with suppress(InputError):  # several measurements of one thing agree by their mean
            mean = np.array([stated(facts, name, "")])
            agreed |= {name} if Fact(name, "", mean, "", "").agrees(used[name].value) else set()
    warnings = (
        Caution(
            "file-contradicted",
            f"{fact}, but {_taken(fact, used[fact.name].value)} was taken; {used[fact.name].remedy}",
        )
        for fact in facts
        if fact.name in used
        and not (fact.agrees(used[fact.name].value) or (fact.sure and fact.name in agreed))
    )
    return list(dict.fromkeys(warnings))


def against_friction(facts: Sequence[Fact], friction: float | None) -> list[Caution]:
    """Warnings of a friction other than that of the faces, if they rub."""
    used = {"friction": Used(friction, "if the file is right, give it as --friction")}
    return [] if friction is None else against(facts, used)


def against_scale(facts: Sequence[Fact]) -> list[Caution]:
    """Warnings of a scale factor, where nothing scales the table."""
    return against(
        facts, {"scale": Used(1.0, "work it into the numbers, or remove it if they hold it already")}
    )


def against_loads(facts: Sequence[Fact], high: Any, low: Any, remedy: str) -> list[Caution]:
    """Warnings of loads and an R that are not those of the cycles between `high` and `low`."""
    return against(facts, {name: Used(value, remedy) for name, value in measures(high, low).items()})


def _taken(fact: Fact, value: Any) -> str:
    name = {"ratio": "R", "scale": "a factor"}.get(fact.name, fact.name)
    name = {"max": "maximum", "min": "minimum"}.get(name, name)
    name = f"{'an' if name == 'amplitude' else 'a'} {name}" if fact.name in MEASURES else name
    return f"{name} {'of' if ' ' in name else '='} {span(value)} {bare_unit(fact.kind)}".strip()


def span(values: Any) -> str:
    return " to ".join(dict.fromkeys(f"{end(values):.5g}" for end in (np.nanmin, np.nanmax)))
