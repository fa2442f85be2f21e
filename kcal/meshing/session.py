"""Talking to Gmsh: a private session, and loading a design's outline into it."""

import os
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from kcal.common.errors import InputError, KcalError, SolveError
from kcal.common.process import left_as_found
from kcal.meshing.groups import Groups, Say, acted_on, require_named, unsaid
from kcal.specimen.design import Design
from kcal.specimen.expressions import evaluate, names
from kcal.specimen.outline import are_complete, outline_files, portable, script_code, unpacked

SYSTEM_PACKAGES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libxfixes3 libgomp1"

try:
    import gmsh
except OSError as error:
    raise SolveError(
        f"Gmsh cannot load ({error}); on Debian or Ubuntu run: sudo apt-get install {SYSTEM_PACKAGES}"
    ) from None

_LOCK = threading.Lock()  # Gmsh has one global state

PLAIN_MESH: dict[str, float] = {
    "General.NumThreads": 1,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.RecombineAll": 0,
    "Mesh.ElementOrder": 1,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.SecondOrderLinear": 0,
}
"""Options that give the same simplices on every run, at kcal's sizes, whatever a script has set."""


@contextmanager
def session() -> Iterator[Any]:
    """Gmsh, quiet and with none of the user's options. Its failures become `SolveError`."""
    with _LOCK, left_as_found():
        if gmsh.isInitialized():
            raise InputError("Gmsh is already in use in this process; call gmsh.finalize() before kcal")
        # Or the PETSc inside Gmsh would take over the signals, and leave SIGPIPE deadly.
        os.environ["PETSC_OPTIONS"] = "-no_signal_handler"
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            yield gmsh
        except Exception as error:
            if type(error) is not Exception or isinstance(error, KcalError):  # Gmsh raises the bare class
                raise
            raise SolveError(f"Gmsh could not mesh the outline: {error}; try another --density") from None
        finally:
            gmsh.finalize()


def open_outline(design: Design, lam: float, say: Say = unsaid) -> Groups:
    """Load a plane design's outline."""
    groups = open_geometry(design, lam, say)
    if gmsh.model.getEntities(3) or not gmsh.model.getEntities(2):
        raise InputError(
            f"'{design.outline.name}' must hold plane surfaces and no volume; kcal adds the thickness, "
            "unless the design has the [front] of a solid"
        )
    require_named(design.file, {**groups, **{(1, name): [] for name in design.file.faces}})
    return groups


def open_geometry(design: Design, lam: float, say: Say) -> Groups:
    """Load the design's file, giving a script its dimensions as numbers and nothing else."""
    if design.outline.suffix.lower() == ".dxf":
        from kcal.meshing.dxf.surface import draw_dxf  # ezdxf is slow to import

        return draw_dxf(gmsh, design, say)
    files = outline_files(design.outline)
    plain = portable(files)
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    if not are_complete(files) and list(plain.values()) == list(files.values()):
        # Only in its own folder does this script find all that it reads.
        gmsh.parser.setString("kcal_outline", [str(design.outline)])
        plain = {design.outline.name: b"Include Str(kcal_outline);\n"}
    # Gmsh opens a copy, since it would also run any NAME.opt beside the file, as a script.
    with unpacked(plain) as copy:
        path = copy.rename(copy.with_suffix(copy.suffix.lower()))  # it takes a .Step for a script, too
        if design.is_imported_mesh:
            return _open_mesh(path, next(iter(plain.values())))
        _require_sound_script(design, script_code(design.outline))
        return _run_script(path, design, lam)


def carefully(call: Callable[..., Any], *arguments: Any) -> list[str]:
    """Make a long call to Gmsh and return its log. Its first error is raised only once it has come to rest.

    Thrown from the middle, an error leaves the parser spoiling the next script, or the mesher crashing.
    """
    gmsh.option.setNumber("General.AbortOnError", 1)
    gmsh.logger.start()
    try:
        call(*arguments)
    finally:
        log = gmsh.logger.get()
        gmsh.logger.stop()
        gmsh.option.setNumber("General.AbortOnError", 2)
        gmsh.option.setNumber("General.Terminal", 0)  # a script may have changed it
    for line in log:
        if line.startswith("Error: "):
            raise Exception(line.removeprefix("Error: "))  # the bare class, as Gmsh raises it
    return log


def _merge(path: Path) -> list[str]:
    try:
        return carefully(gmsh.merge, str(path))
    except Exception as error:
        cause = re.sub(rf"'[^']*{re.escape(path.name)}', ", "", str(error))
        cause = cause.replace(f"{path.parent}{os.sep}", "")
        remedy = "mend that file" if path.suffix == ".geo" else "export it again"
        raise InputError(f"Gmsh cannot read '{path.name}': {cause}; {remedy}") from None


def _name(dim: int, tag: int) -> str:
    return gmsh.model.getPhysicalName(dim, tag) or str(tag)


def _groups() -> Groups:
    groups: dict[tuple[int, str], list[int]] = {}
    for dim, tag in gmsh.model.getPhysicalGroups():
        groups.setdefault((dim, _name(dim, tag)), []).extend(gmsh.model.getEntitiesForPhysicalGroup(dim, tag))
    return groups


def _open_mesh(path: Path, content: bytes) -> Groups:
    # Gmsh would run anything else as a script.
    if not (header := re.match(rb"\$MeshFormat\s+(\d)", content)):
        raise InputError(f"'{path.name}' is not a Gmsh mesh; save it in Gmsh's format 4.1 or 2.2")
    _merge(path)
    shared = any(len(gmsh.model.getPhysicalGroupsForEntity(*e)) > 1 for e in gmsh.model.getEntities())
    if header[1] != b"2" or not shared:
        return _groups()
    # Format 2 names a group on each element, but Gmsh gives it to the element's whole entity, and other
    # programs write one entity for everything. With the two tags swapped each group is an entity.
    called = {(dim, tag): _name(dim, tag) for dim, tag in gmsh.model.getPhysicalGroups()}
    gmsh.clear()
    gmsh.option.setNumber("Mesh.SwitchElementTags", 1)
    _merge(path)
    return {(dim, name): [tag] for (dim, tag), name in called.items()}


def _require_sound_script(design: Design, code: str) -> None:
    """Refuse what would end this process, or would silently put a name on the wrong curve."""
    script = design.outline.name
    if stop := re.search(r"\b(Exit|Abort)\s*;", code):
        raise InputError(f"'{script}' stops Gmsh with {stop[1]}; remove that line")
    for name in acted_on(design.file):
        if re.search(rf'(?s)Physical\s+\w+\s*\(\s*"?{re.escape(name)}"?\s*[,)].*\bBoolean[A-Z]', code):
            raise InputError(
                f"'{script}' names '{name}' before a Boolean operation, which renumbers curves and points; "
                "move its Physical line to the end"
            )


def _run_script(path: Path, design: Design, lam: float) -> Groups:
    scope = design.scope(lam)
    numbers = {n: float(evaluate(n, scope)) for n in scope if names(n, scope) <= scope.keys()}
    for name, value in numbers.items():
        gmsh.parser.setNumber(name, [value])
    log = "\n".join(_merge(path))
    for name, value in numbers.items():
        if list(gmsh.parser.getNumber(name)) != [value]:
            raise InputError(
                f"'{path.name}' assigns to {name}, which the design sets; remove the assignment, "
                f"or write DefineConstant[ {name} = ... ]"
            )
    for kind, member, tag in re.findall(r"unknown (point|curve|surface) (-?\d+) in physical \w+ (\d+)", log):
        group = _name(("point", "curve", "surface").index(kind), int(tag))
        if group in (*acted_on(design.file), *design.file.zones):
            raise InputError(
                f"the group '{group}' holds {kind} {member}, which '{path.name}' does not have in the end; "
                "select it last, with In BoundingBox"
            )
    return _groups()
