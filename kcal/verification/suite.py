"""The list of cases, and their results as a table and as a page of the manual."""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass, replace

from kcal.common.results import Block, Result, Table, percent
from kcal.verification import exact, fronts, growing, instruments, published, turning
from kcal.verification.rows import Row

# The first line of each one's docstring is its title, and the rest is its note in the manual.
CASES = {
    case.__name__.replace("_", "-"): case
    for case in (
        exact.williams,
        exact.inclined,
        exact.partly_closed,
        turning.arc,
        turning.kink,
        growing.measured_paths,
        growing.stability,
        published.centre_crack,
        published.compact,
        published.handbook,
        published.solid,
        published.ibeam,
        published.ibeam_plane,
        published.tube,
        fronts.ellipse,
        fronts.penny,
        fronts.surface_cracks,
        fronts.ring,
        fronts.raju_newman,
        fronts.bar_models,
        growing.free_fronts,
        instruments.standard,
        instruments.potential,
        instruments.gauges,
        instruments.residual,
        instruments.strip,
        instruments.slip,
        exact.convergence,
    )
}

REFERENCES = """## What the references are

`kcal verify` computes each of kcal's values afresh. The *source* column says where the other value is from.

- **exact**: a closed-form solution of elasticity, which the case evaluates.
- **integral equation**: a second method with no finite elements, in `kcal/verification/strips.py`, which
  the case solves.
- **energy**, **solid model**, **kcal**: another method or model of kcal's own, also rerun. It shows
  consistency, and is not independent.
- **NGSolve**, **dislocations**: the stored results of the scripts in `benchmarks/peers`, which share neither
  code nor mesh with kcal. Each section says by what method, and how accurately.
- **A name, a standard, handbook, published**: a formula or a table from the [literature](sources.md).

`python benchmarks/peers/remake.py` reruns those scripts and compares them with the stored values, which are
in `kcal/verification/peers.toml`. It needs the `bench` extra. With `--coarse` it repeats them a step coarser,
and they must still agree within their stated accuracy.

CalculiX takes the deck that `kcal mesh` writes, so it checks the solver and the contact, and not the
geometry: there are comparisons for [the I-beam](performance.md) and for
[solids](method.md#solids-against-calculix)."""

_HEADER = ("case", "kcal", "reference", "source", "error", "estimated", "allowed", "")


def run_case(name: str) -> list[Row]:
    """Run one group of cases."""
    return [replace(row, group=name) for row in CASES[name]()]


@dataclass(frozen=True)
class Verification(Result):
    """Every reference case that was run."""

    cases: tuple[Row, ...]

    @property
    def ok(self) -> bool:
        """Whether no case failed."""
        return all(case.passed is not False for case in self.cases)

    def _sections(self) -> Iterator[tuple[str, str, list[Block]]]:
        """Each group's title, its note, and its checks followed by its comparisons under their reasons."""
        for group in dict.fromkeys(case.group for case in self.cases):
            title, _, note = (inspect.getdoc(CASES[group]) or "").partition("\n\n")
            rows, blocks = [case for case in self.cases if case.group == group], list[Block]()
            for reason in sorted(dict.fromkeys(case.reason for case in rows), key=bool):
                cells = [_cells(case) for case in rows if case.reason == reason]
                table = Table(_HEADER[: len(cells[0])], cells)
                blocks += [f"Not counted, since {reason}:", table] if reason else [table]
            yield title, note, blocks

    def _tally(self) -> str:
        verdicts = [case.passed for case in self.cases]
        passed, failed, shown = (verdicts.count(verdict) for verdict in (True, False, None))
        return f"{passed} passed, {failed} failed" + (f"; comparisons not counted: {shown}" if shown else "")

    def blocks(self) -> list[Block]:
        """The tables of each group, and the tally."""
        return [*(block for title, _, own in self._sections() for block in (title, *own)), self._tally()]

    def markdown(self) -> str:
        """The manual's page."""
        opening = (
            "# Verification\n\n"
            "`kcal verify --out docs/verification.md` reruns every case and writes this page.\n"
            "Settings are the defaults unless a row says otherwise. *Error* is against the reference;\n"
            "*estimated* is kcal's own `Y_relative_error`, which knows nothing of it. Every check has a\n"
            "limit, under *allowed*. Where a reference deserves none, the comparison stands apart with the\n"
            f"reason, and is not counted.\n\n{self._tally()}."
        )
        parts = [opening, REFERENCES]
        for title, note, blocks in self._sections():
            parts += [f"## {title}", note, *(b if isinstance(b, str) else b.markdown() for b in blocks)]
        return "\n\n".join(parts) + "\n"


def _cells(c: Row) -> tuple[str, ...]:
    error = ("+" if c.error > 0 else "") + (percent(c.error) if c.reference else f"{c.error:.2g}")
    estimate = "" if c.estimate is None else percent(c.estimate)
    verdict = () if c.passed is None else (c.allowed, "pass" if c.passed else "FAIL")
    return c.case, f"{c.value:.6g}", f"{c.reference:.6g}", c.source, error, estimate, *verdict
