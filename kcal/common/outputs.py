"""Where a command's results go, and how they get there without the loss of anything that was there.

Results are written into a hidden scratch folder and then moved into place together. Files that would be
replaced by something different go to `kcal-earlier/N` first, so no record of who wrote what is needed.
"""

import itertools
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.files import PathLike, unwritable
from kcal.common.given import require_used
from kcal.common.results import Result

EARLIER = "kcal-earlier"
PICTURES = (".png", ".svg", ".pdf")
_FORMATS = ".csv .geo .html .inp .jpg .json .msh .ods .pdf .png .py .svg .tex .toml .vtu .xls .xlsx"
_HEAD = 1 << 20  # bytes of a file in which its mark is sought
_COMPANIONS = {
    "calibration.json": ("points.csv", "calibration.svg", "report.html"),
    "path.csv": ("path.png", "crack.toml", "fronts.csv", "calibration.json"),
    "study.json": ("designs.png", "sensitivities.png", "designs.pdf", "sensitivities.pdf"),
    "life.json": ("refit.toml",),
}
"""The files that belong to a main file but that not every run writes, and that must not outlast it."""

R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class Output:
    """The files `names` in a `folder`. Any of them that a run does not write is left from an earlier one."""

    folder: Path
    names: tuple[str, ...]

    def write(self, result: R, writer: Callable[[Path], object]) -> R:
        """Have `writer` fill a scratch folder, and put its files in place: all of them, or none.

        Returns `result`, with a warning that says where any earlier files went.
        """
        require_used()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(".part", f".kcal-{os.getpid()}-", self.folder) as scratch:
                writer(Path(scratch))
                notes = self._put_in_place(Path(scratch))
        except OSError as error:
            raise unwritable(self.folder, error) from None
        return replace(result, warnings=(*result.warnings, *notes))

    def write_file(self, result: R, writer: Callable[[Path], object]) -> R:
        """The same for a single file, whose scratch path `writer` is given."""
        return self.write(result, lambda scratch: writer(scratch / self.names[0]))

    @property
    def files(self) -> tuple[str, ...]:
        """The paths of those that exist."""
        return tuple(str(self.folder / name) for name in self.names if (self.folder / name).exists())

    def _put_in_place(self, scratch: Path) -> list[Caution]:
        new = [name for name in self.names if (scratch / name).exists()]
        old = [name for name in self.names if (self.folder / name).is_file()]
        kept = not all(_nothing_lost(self.folder / name, scratch / name) for name in old)
        aside = _next_folder(self.folder / EARLIER if kept else scratch)
        # The first name is the main file. It leaves first and comes last, so it marks a whole set.
        moves = [(self.folder / name, aside / name) for name in old]
        moves += [(scratch / name, self.folder / name) for name in reversed(new)]
        try:
            for source, target in moves:
                source.replace(target)
        except BaseException:  # Ctrl-C too
            for source, target in reversed(moves):
                if os.path.lexists(target) and not os.path.lexists(source):
                    target.replace(source)
            with suppress(OSError):
                aside.rmdir()
                aside.parent.rmdir()
            raise
        return (
            [Caution("files-moved", f"the earlier {', '.join(old)} differed, and went to '{aside}'")]
            if kept
            else []
        )


def output_folder(out: PathLike, names: Sequence[str], inputs: Iterable[Any]) -> Output:
    """A folder for the files `names`, proved fit before any work is done. No file in `inputs` is touched.

    Their companions leave with them, whichever command wrote those.
    """
    return _proved(Path(out), names, inputs, [name for name in _with_companions(names) if name not in names])


def _with_companions(names: Sequence[str]) -> list[str]:
    each = (own for name in names for own in (name, *_with_companions(_COMPANIONS.get(name, ()))))
    return list(dict.fromkeys(each))


def _proved(
    folder: Path, names: Sequence[str], inputs: Iterable[Any], optional: Sequence[str] = ()
) -> Output:
    sources = [Path(path) for path in inputs if isinstance(path, str | os.PathLike)]

    def is_input(path: Path) -> bool:
        return any(_same_file(path, source) for source in sources)

    try:
        for path in (folder / name for name in names):
            if path.exists() and not path.is_file():
                raise InputError(f"'{path}' is a folder or a device; name a file")
            if is_input(path):
                raise InputError(f"'{path}' is an input, which would be lost; choose another --out")
        nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise unwritable(folder, error) from None
    _remove_scratch_of_killed_runs(folder)
    return Output(folder, (*names, *(name for name in optional if not is_input(folder / name))))


def output_file(out: PathLike, suffixes: Sequence[str], inputs: Iterable[Any] = (), mark: str = "") -> Output:
    """The same for one file, whose suffix must not promise a format other than one of `suffixes`.

    `mark` is a pattern that every such file holds, where one is known. A file without it is refused.
    """
    path, own = Path(out), " or ".join(suffixes)
    if path.suffix.lower() in set(_FORMATS.split()) - set(suffixes):
        raise InputError(f"'{path}' is the name of another kind of file; end it in {own}")
    output = _proved(path.parent, [path.name], inputs)
    with suppress(OSError), path.open("rb") as existing:
        head = existing.read(_HEAD)
        if head and not re.search(mark.encode(), head):
            raise InputError(f"'{path}' holds something else, which would be lost; choose another name")
    return output


def output_picture(out: PathLike, inputs: Iterable[Any] = ()) -> Output:
    """The same for a picture, whose suffix chooses its format."""
    require_known("picture format", [Path(out).suffix.lower()], PICTURES)
    return output_file(out, PICTURES, inputs)


def _nothing_lost(old: Path, new: Path) -> bool:
    """Whether `old` is empty, or says what `new` says."""
    try:
        return old.stat().st_size == 0 or _essence(old) == _essence(new)
    except Exception:  # whatever cannot be compared is kept
        return False


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):  # no such file, or text that is no path at all
        return False


def _essence(path: Path) -> object:
    """A file's content, without what changes from one run of a command to the next."""
    if path.suffix.lower() == ".xlsx":
        import zipfile

        with zipfile.ZipFile(path) as book:
            return {name: book.read(name) for name in book.namelist() if name != "docProps/core.xml"}
    content = path.read_bytes()
    return re.sub(rb'"resumed": \d+', b"", content) if path.suffix == ".json" else content


def _next_folder(parent: Path) -> Path:
    """A new folder in `parent`, numbered after those that are there."""
    parent.mkdir(exist_ok=True)
    last = max((int(path.name) for path in parent.iterdir() if path.name.isdecimal()), default=0)
    for number in itertools.count(last + 1):
        with suppress(FileExistsError):  # another process was quicker
            (parent / str(number)).mkdir()
            break
    return parent / str(number)


def _remove_scratch_of_killed_runs(folder: Path) -> None:
    for scratch in folder.glob(".kcal-*-*.part"):
        import psutil

        owner = scratch.name.split("-")[1]
        if owner.isdecimal() and not psutil.pid_exists(int(owner)):
            shutil.rmtree(scratch, ignore_errors=True)
