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

    def solve(
        self, cracks: Mapping[Key, Sequence[Case]], frictions: Sequence[float], label: str = "cracks"
    ) -> Iterator[tuple[Key, list[list[Point]] | KcalError]]:
        """The points of each crack under each of its loadings, by rising friction, or what went wrong.

        They include any at other friction values that were found on the way, or kept earlier.
        """
        stores = {
            key: list(map(self.store, cases)) for key, cases in cracks.items()
        }  # a script may be edited
        missing = {
            key: ([case.design for case in cases], cases[0].lam, frictions, [case.settings for case in cases])
            for key, cases in cracks.items()
            if not all(store.holds(cases[0].lam, frictions) for store in stores[key])
        }
        arriving = self.run(compute_loadings, missing, label)
        for key in cracks.keys() - missing.keys():
            yield key, [store.read(cracks[key][0].lam) for store in stores[key]]
        for key, found in arriving:
            if not isinstance(found, KcalError):
                found = [
                    store.added(cracks[key][0].lam, new)
                    for store, new in zip(stores[key], found, strict=True)
                ]
            yield key, found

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
