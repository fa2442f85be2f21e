"""Solving many cracks: each once, kept on disk, on local processes or on a cluster."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from kcal.calibration.cluster import Pool
from kcal.calibration.points import Point, compute_loadings
from kcal.calibration.store import Store, fingerprint
from kcal.common.errors import InputError, KcalError, SolveError
from kcal.common.progress import with_progress
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings

Key = TypeVar("Key")


@dataclass(frozen=True)
class Case:
    """One crack under one loading."""

    design: Design
    lam: float
    settings: Settings


@dataclass(frozen=True)
class Sweep:
    """The `workers`, and the `folder` that keeps finished points."""

    workers: Pool
    folder: Path | None = None
    progress: bool = False

    def run(
        self, function: Callable[..., Any], tasks: Mapping[Key, tuple[Any, ...]], label: str = "cracks"
    ) -> Iterator[tuple[Key, Any]]:
        """The key of each task as it finishes, with its result or the `KcalError` that it met."""
        keys, arriving = list(tasks), self.workers.run(function, list(tasks.values()))
        return ((keys[i], found) for i, found in with_progress(arriving, len(keys), label, self.progress))

    def store(self, case: Case) -> Store:
        """Where the points of its design and settings are kept."""
        return Store(self.folder, fingerprint(case.design, case.settings))

    def is_kept(self, case: Case, frictions: Sequence[float]) -> bool:
        """Whether it needs no solve."""
        return {point.friction for point in self.store(case).read(case.lam)} >= {*frictions}

    def solve(
        self, cracks: Mapping[Key, Sequence[Case]], frictions: Sequence[float], label: str = "cracks"
    ) -> Iterator[tuple[Key, list[list[Point]] | KcalError]]:
        """The points of each crack under each of its loadings, by rising friction, or what went wrong.

        They include any at other friction values that were found on the way, or kept earlier.
        """
        missing = {
            key: ([case.design for case in cases], cases[0].lam, frictions, [case.settings for case in cases])
            for key, cases in cracks.items()
            if not all(self.is_kept(case, frictions) for case in cases)
        }
        arriving = self.run(compute_loadings, missing, label)
        for key in cracks.keys() - missing.keys():
            yield key, [self._with_kept(case, []) for case in cracks[key]]
        for key, found in arriving:
            if not isinstance(found, KcalError):
                found = [self._with_kept(*pair) for pair in zip(cracks[key], found, strict=True)]
            yield key, found

    def _with_kept(self, case: Case, new: Sequence[Point]) -> list[Point]:
        store = self.store(case)
        points = [p for _, p in sorted({p.friction: p for p in (*store.read(case.lam), *new)}.items())]
        if new:
            store.write(case.lam, points)
        return points

    def all_of(self, outcomes: Iterable[tuple[Key, Any]], where: Callable[[Key], str]) -> dict[Key, Any]:
        """The results by key. Bad input ends the sweep at once, and a failure when the rest is done."""
        results = {}
        for key, found in outcomes:
            if isinstance(found, InputError):
                raise InputError(f"at {where(key)}: {found}")
            results[key] = found
        if failed := sorted(key for key, found in results.items() if isinstance(found, KcalError)):  # type: ignore[type-var]
            rest = "; the other points are kept, so the same command resumes" if self.folder else ""
            raise SolveError(f"{'; '.join(map(where, failed))} failed: {results[failed[0]]}{rest}")
        return results
