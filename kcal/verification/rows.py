"""What a reference case yields, and how it runs the solver."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from kcal.analysis.point import solve_point
from kcal.analysis.solution import Solution
from kcal.common.results import percent
from kcal.specimen.design import Design, load_design
from kcal.specimen.settings import Settings


@dataclass(frozen=True)
class Row:
    """A value beside its reference: a check or, if `passed` is None, a comparison that is not counted.

    `error` is relative, or absolute where the reference is zero. `estimate` is kcal's own estimate of it.
    `reason` says why a comparison has no limit.
    """

    group: str
    case: str
    value: float
    reference: float
    source: str
    error: float
    estimate: float | None
    allowed: str
    passed: bool | None
    reason: str = ""


def comparison(case: str, found: Solution | float, reference: float, source: str, reason: str) -> Row:
    """A number, or a solution's Y, beside a reference that for this `reason` cannot judge it."""
    value, estimate = (found.Y, found.Y_error) if isinstance(found, Solution) else (float(found), None)
    error = float(value - reference) / (reference or 1.0)
    return Row("", case, value, float(reference), source, error, estimate, "", None, reason)


def row(
    case: str, found: Solution | float, reference: float, source: str, tolerance: float, margin: float = 0.0
) -> Row:
    """A check, which passes within `tolerance` (relative) or `margin` (absolute)."""
    shown = comparison(case, found, reference, source, "")
    limits = [text for limit, text in ((tolerance, percent(tolerance)), (margin, f"±{margin:.3g}")) if limit]
    allowed = " or ".join(limits) if reference or margin else "exactly"
    passed = bool(abs(shown.value - reference) <= max(tolerance * abs(reference), margin))
    return replace(shown, allowed=allowed, passed=passed)


def peer_cases(table: str) -> list[dict[str, Any]]:
    """The cases of a table in `peers.toml`, each with the `values` that `benchmarks/peers` remakes."""
    return tomllib.loads(Path(__file__).with_name("peers.toml").read_text(encoding="utf-8"))[table]


def design_of(name: str, dimensions: Mapping[str, Any] | None = None, loading: str | None = None) -> Design:
    """A built-in specimen, or one of the designs in `cases`."""
    own = Path(__file__).parent / "cases" / f"{name}.toml"
    return load_design(own if own.is_file() else name, dimensions, loading)


def solve_all(
    name: str,
    lam: float,
    frictions: Sequence[float],
    dimensions: Mapping[str, Any] | None = None,
    loading: str | None = None,
    **settings: Any,
) -> tuple[Solution, ...]:
    """Solve that design at each friction value."""
    design = design_of(name, dimensions, loading)
    chosen: dict[str, Any] = {"model": design.file.model, "load": design.default_load} | settings
    chosen["refine"] = "density" not in settings
    return solve_point(design, lam, frictions, Settings(**chosen))[: len(frictions)]


def solve(
    name: str, lam: float, dimensions: Mapping[str, Any] | None = None, friction: float = 0.0, **settings: Any
) -> Solution:
    """The same at one friction value."""
    return solve_all(name, lam, [friction], dimensions, **settings)[0]
