"""The columns that commands look for, and how well a heading fits one."""

import math
from dataclasses import dataclass, replace

from kcal.tables.headings import Heading, admitting
from kcal.tables.terms import Tags


@dataclass(frozen=True)
class Column:
    """A column that a command looks for.

    role: its name in `--column ROLE=...`.
    kind: a kind of `common.units`; "as written" for numbers that keep any unit; or "text".
    quantities: those of `vocabulary.QUANTITIES` that can fill it, best first; by default the role's own.
        Equally good ones share a string: "force stress".
    qualifiers: those that it may have, best first. "" is none.
    trait: one of `vocabulary.TRAITS` that its heading needs, unless that is one of `symbols`.
    better, worse: traits that decide between headings which both fit.
    family: another role, whose `--unit` it takes if it has none of its own.
    both: what else to do if two headings fit equally, where choosing one may be wrong.
    lenient: whether it can be told in spite of an unknown word. "Hoop stress" is a load all the same,
        but "crack length from the notch" is not the size, nor an "RMS amplitude" the amplitude.
    """

    role: str
    kind: str
    quantities: tuple[str, ...] = ()
    qualifiers: tuple[str, ...] = ("",)
    trait: str = ""
    symbols: tuple[str, ...] = ()
    better: tuple[str, ...] = ()
    worse: tuple[str, ...] = ()
    family: str = ""
    both: str = ""
    lenient: bool = False
    required: bool = True

    def optional(self) -> "Column":
        """The same column, which a file may lack."""
        return replace(self, required=False)

    @property
    def wanted(self) -> Tags:
        """The quantities that can fill it."""
        return frozenset(" ".join(self.quantities or [self.role]).split())

    def tier(self, quantities: Tags) -> float:
        """The place of the best of these among its own quantities; infinite if it takes none of them."""
        tiers = enumerate(self.quantities or [self.role])
        return next((i for i, names in tiers if quantities.intersection(names.split())), math.inf)

    def rank(self, heading: Heading) -> tuple[float, ...] | None:
        """How well a heading fits, the lowest best; None if it does not, or is not wholly understood."""
        if heading.name in self.symbols:
            return (0,)
        if not (heading.quantities & self.wanted and heading.clear and heading.qualifier in self.qualifiers):
            return None
        if (self.trait and self.trait not in heading.traits) or (self.kind == "text" and heading.label):
            return None
        return (
            self.tier(heading.quantities),
            heading.traits.isdisjoint(self.better),
            not heading.traits.isdisjoint(self.worse),
            self.qualifiers.index(heading.qualifier),
            "command" in heading.qualifiers,
            "double" in heading.traits,
            bool(heading.kind and not admitting(heading.quantities, heading.kind)),  # a load in volts
        )


CYCLES = Column("cycles", "cycles", ("cycles", "count"), better=("total",))
SIZE = Column("size", "length", qualifiers=("", "mean"))
LAM = Column("lam", "number")
RATIO = Column("ratio", "number")
BLOCKS = Column("blocks", "number", symbols=("block", "Block", "блок", "Блок"))
RATE = Column("rate", "rate", lenient=True)
DELTA_K = Column("delta_K", "stress intensity", ("K",), ("range", "amplitude"), lenient=True)


def load_column(kind: str) -> Column:
    """A cycle's maximum, as a force, a torque or a stress. None of the three is taken for another."""
    return Column("load", kind, (kind,), ("max", ""), lenient=True)
