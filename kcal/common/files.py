"""Writing files so that a failure or Ctrl-C never leaves half of one."""

import csv
import io
import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from kcal.common.errors import InputError

PathLike = str | os.PathLike[str]


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot write to '{path}': {error.strerror or error}; choose another place")


def writable_folder(path: PathLike) -> Path:
    """Make the folder and prove that it takes a file, so that long work does not fail at its end."""
    folder = Path(path)
    probe = folder / f".kcal-{os.getpid()}.probe"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise _unwritable(folder, error) from None
    return folder


def require_apart(targets: Iterable[PathLike], inputs: Iterable[object]) -> None:
    """Refuse to write over a folder, or over any of `inputs` that is a file."""
    files = [path for path in inputs if isinstance(path, str | os.PathLike) and Path(path).is_file()]
    for target in map(Path, targets):
        if target.is_dir():
            raise InputError(f"'{target}' is a folder; choose another --out")
        if target.is_file() and any(map(target.samefile, files)):
            raise InputError(f"'{target}' is an input, which would be lost; choose another --out")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch file with the same suffix, which becomes `path` only if the block succeeds."""
    target = Path(path)
    scratch = writable_folder(target.parent) / f".{target.stem}.{os.getpid()}.part{target.suffix}"
    try:
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise _unwritable(target, error) from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: PathLike, data: object) -> None:
    """Write strict JSON atomically, indented, with each list of numbers on one line."""
    text = json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False)
    write_text(path, re.sub(r"\[\n[-+\d.e,\s]+\]", lambda found: "".join(found[0].split()), text) + "\n")


def inert(cell: object) -> object:
    """Keep a spreadsheet from running a user's text as a formula."""
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky else cell


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a CSV file atomically; text cells stay text in a spreadsheet."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(inert, header))
    writer.writerows(map(inert, row) for row in rows)
    write_text(path, buffer.getvalue())
