"""The files of a design's outline, read as text and without running them."""

import os
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from kcal.common.text import decode, read_bytes

# A command that reads a file, and the file's name unless that is computed.
_READS = re.compile(r'\b(?:Include|Merge\w*|ShapeFromFile|ListFromFile|FileExists)\b\s*\(?\s*(?:"([^"]+)")?')
_COMMENT = re.compile(r'("[^"]*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_WORD = re.compile(r"\b[A-Za-z_]\w*\b(?!\s*=[^=])")
_NUMBER = re.compile(r"\s*(\w+)\s*=[^={][^{]*")  # an assignment without braces draws nothing


def _code(path: Path, content: bytes) -> str:
    """A script without its comments. Any other file has none."""
    is_script = path.suffix.lower() == ".geo"
    return _COMMENT.sub(lambda found: found[1] or " ", decode(content, path)[0]) if is_script else ""


def outline_files(outline: Path) -> dict[Path, bytes]:
    """The contents of the outline and of every file that it reads by a literal name, the outline first."""
    files: dict[Path, bytes] = {}
    waiting = [_absolute(outline)]
    for path in waiting:  # grows while it is walked
        if path not in files and path.is_file():
            files[path] = read_bytes(path)
            waiting += _read_by(path, files[path])
    return files


def _absolute(path: Path) -> Path:
    """Links are not followed, since a script knows its neighbours by their names."""
    return Path(os.path.normpath(path.absolute()))


def _read_by(path: Path, content: bytes) -> list[Path]:
    """A name that is computed stands as the folder, which is no file."""
    return [_absolute(path.parent / name) for name in _READS.findall(_code(path, content))]


def are_complete(files: Mapping[Path, bytes]) -> bool:
    """Whether the files of `outline_files` read no others."""
    return all(other in files for own in files.items() for other in _read_by(*own))


def script_code(outline: Path) -> str:
    """A script after those that it includes, without comments. A mesh has none."""
    return "\n".join(_code(path, content) for path, content in reversed(outline_files(outline).items()))


def script_words(outline: Path) -> set[str]:
    """The names that a script computes with. Giving a name a value does not count."""
    return set(_WORD.findall(_unquoted(outline)))


def shaping_words(outline: Path) -> set[str]:
    """Those that reach what it draws: not those that only select curves, or make a number that lies idle."""
    waiting, numbers = [], defaultdict[str, list[str]](list)
    for statement in _unquoted(outline).split(";"):
        if number := _NUMBER.fullmatch(statement):
            numbers[number[1]] += _WORD.findall(statement)
        elif not statement.lstrip().startswith("Physical"):
            waiting += _WORD.findall(statement)
    for word in waiting:  # grows while it is walked
        waiting += numbers.pop(word, [])
    return set(waiting)


def _unquoted(outline: Path) -> str:
    return re.sub(r'"[^"]*"', " ", script_code(outline))


def as_gmsh_reads(path: Path, content: bytes) -> bytes:
    """A script, or a mesh saved as text, in plain UTF-8 whatever its editor chose. Other files are kept."""
    binary_mesh = re.match(rb"\$MeshFormat\s+[\d.]+\s+1\s", content)
    if path.suffix.lower() not in (".geo", ".msh") or binary_mesh:
        return content
    text = decode(content, path)[0]
    if path.suffix.lower() == ".msh":
        return text.lstrip().encode()
    return content if text.encode() == content.replace(b"\r\n", b"\n") else text.encode()


def portable(files: Mapping[Path, bytes]) -> dict[str, bytes]:
    """The files of `outline_files` by their paths below the folder that holds them all, ready for Gmsh."""
    root = os.path.commonpath([path.parent for path in files])
    return {
        path.relative_to(root).as_posix(): as_gmsh_reads(path, content) for path, content in files.items()
    }


@contextmanager
def unpacked(files: Mapping[str, bytes]) -> Iterator[Path]:
    """The outline, in a scratch folder that holds the `portable` files."""
    with tempfile.TemporaryDirectory(prefix="kcal-") as folder:
        for name, content in files.items():
            path = Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        yield Path(folder, next(iter(files)))
