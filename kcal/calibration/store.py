"""Finished points kept on disk, so that an interrupted or extended sweep resumes."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from kcal.calibration.points import Point
from kcal.common.files import write_json
from kcal.common.results import plain
from kcal.common.schema import build
from kcal.common.version import __version__
from kcal.specimen.design import Design
from kcal.specimen.outline import outline_files
from kcal.specimen.settings import Settings

_METHOD = 2  # raised whenever kept points would differ from new ones


def fingerprint(design: Design, settings: Settings) -> str:
    """Changes with the design, its dimensions, its outline's files, the settings and kcal's version."""
    digest = hashlib.sha256(
        json.dumps(plain([__version__, _METHOD, design.file, design.dimensions, settings])).encode()
    )
    for content in outline_files(design.outline).values():
        digest.update(content)
    return digest.hexdigest()[:20]


@dataclass(frozen=True)
class Store:
    """One small file for each λ, named by the `key` of what it was computed for. No folder, no memory."""

    folder: Path | None
    key: str

    def _path(self, lam: float) -> Path | None:
        return self.folder and self.folder / f"{self.key}-{lam!r}.json"

    def read(self, lam: float) -> list[Point]:
        """The points kept for `lam`. A damaged file counts as none: they are simply computed again."""
        path = self._path(lam)
        try:
            return [build(Point, item) for item in json.loads(path.read_bytes())] if path else []
        except (OSError, ValueError, TypeError, RecursionError):
            return []

    def holds(self, lam: float, frictions: Iterable[float]) -> bool:
        """Whether `lam` needs no solve."""
        return {point.friction for point in self.read(lam)} >= {*frictions}

    def added(self, lam: float, new: Iterable[Point]) -> list[Point]:
        """Keep these points of `lam` too. Returns all that it has, by rising friction."""
        points = [point for _, point in sorted({p.friction: p for p in (*self.read(lam), *new)}.items())]
        if path := self._path(lam):
            write_json(path, plain(points))
        return points
