"""What is measured on a model and its solved field, in N, mm and MPa, and kept with a solution."""

from dataclasses import dataclass

from kcal.common.cautions import Caution

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Reaction:
    """What the support `on` exerts at its centre `at`: a force, and a moment in N·mm.

    Both are None if only a solve can tell, and there has been none.
    """

    on: str
    at: Vector
    force: Vector | None
    moment: Vector | None

    def __str__(self) -> str:
        if self.force is None or self.moment is None:
            return f"'{self.on}': statics do not settle it"
        values = (*self.force, *(value / 1e3 for value in self.moment))
        units = [f"{unit} {axis}" for unit in ("N in", "N·m about") for axis in "xyz"]
        parts = [f"{float(f'{x:.4g}'):g} {unit}" for x, unit in zip(values, units, strict=True) if x]
        return f"'{self.on}': {', '.join(parts) or 'none'}"


@dataclass(frozen=True)
class Measures:
    """The sizes, stress and reactions at one crack length, friction and load.

    `edge` is the nearest point of the boundary, as (ahead of the tip, to its left). The `ligament` is the
    distance to it, or the design's own if that is shorter. `net_stress` is None without a solve.
    `closed` says that the load presses the faces together at the tip. `faults` are in the loads and supports.
    """

    ligament: float
    edge: tuple[float, float]
    reactions: tuple[Reaction, ...]
    net_stress: float | None = None
    closed: bool = False
    faults: tuple[Caution, ...] = ()

    @property
    def idle(self) -> set[str]:
        """The supports that carry no force, and only keep the body from drifting."""
        carrying = {each.on for each in self.reactions if each.force is None or any(each.force)}
        return {each.on for each in self.reactions} - carrying

    def lines(self) -> list[str]:
        """For people to read."""
        stress = "" if self.net_stress is None else f", net-section stress {self.net_stress:.4g} MPa"
        return [
            f"Ligament {self.ligament:.4g} mm{stress}",
            *(f"Reaction at {each}" for each in self.reactions),
        ]
