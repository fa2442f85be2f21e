"""`kcal.mesh`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from kcal.common.errors import require_known
from kcal.common.files import PathLike
from kcal.common.given import accounted, unused
from kcal.common.outputs import output_file
from kcal.common.results import Block, Result
from kcal.common.units import Quantity, quantity
from kcal.specimen.cautions import cautions
from kcal.specimen.design import load_design
from kcal.specimen.outline import outline_files
from kcal.specimen.settings import choose_settings, friction_value
from kcal.specimen.usage import use_dimensions

_MARKS = {".msh": "upper crack face", ".vtu": "", ".inp": "kcal model in N"}


@dataclass(frozen=True)
class MeshFile(Result):
    """A written mesh. The specimen is `copies` of it; `tip_element` is the size across the front in mm."""

    file: str
    nodes: int
    elements: int
    dofs: int
    copies: int
    tip_element: float

    def blocks(self) -> list[Block]:
        """One line."""
        part = "the whole specimen" if self.copies == 1 else f"1/{self.copies} of the specimen, by symmetry"
        return [
            f"Wrote {self.file}: {self.elements:,} elements and {self.nodes:,} nodes for {part}; "
            f"tip elements {self.tip_element:.3g} mm"
        ]


@accounted
def mesh(
    specimen: PathLike,
    lam: Quantity,
    *,
    out: PathLike,
    friction: Quantity = 0.0,
    load: Quantity | None = None,
    dimensions: Mapping[str, Quantity] | None = None,
    model: str | None = None,
    density: Quantity = 1.0,
    gap: Quantity = 0.0,
    face_compliance: Quantity = 0.0,
    loading: str | None = None,
) -> MeshFile:
    """Write the mesh that `solve` would use as `.msh` (Gmsh), `.vtu` (ParaView) or `.inp` (CalculiX).

    A solid is written in ten-node tetrahedra, which `solve` also raises to cubic ones. The CalculiX deck also
    holds the supports, the load and the contact. The arguments are those of `solve`.
    """
    design, path = load_design(specimen, dimensions, loading), Path(out)
    settings = choose_settings(
        design,
        model=model,
        load=load,
        density=density,
        gap=gap,
        face_compliance=face_compliance,
        to_solve=False,
    )
    lam, friction = quantity(lam, "number", "λ"), friction_value(friction)
    design.require_lam(lam)
    require_known("mesh format", [suffix := path.suffix.lower()], _MARKS)
    if suffix == ".inp":
        use_dimensions(design, "material")
    else:
        reason = "only a CalculiX deck holds the loads and the contact; write one with --out NAME.inp"
        unused(reason, "--load", "--friction", "--gap", "--face-compliance")
    output = output_file(path, list(_MARKS), outline_files(design.outline), _MARKS[suffix])

    from kcal.analysis.condensed import interface_of
    from kcal.fem.calculix import deck
    from kcal.meshing.files import write_msh, write_vtu
    from kcal.meshing.models import make_model

    made = make_model(design, lam, settings, loaded=suffix == ".inp")

    def write(scratch: Path) -> None:
        if suffix == ".inp":
            (loads,) = made.loadings.values()
            text = deck(made, loads, settings.load, interface_of(friction, settings), f"at lambda = {lam:g}")
            scratch.write_text(text, encoding="ascii")
        else:
            (write_msh if suffix == ".msh" else write_vtu)(made, scratch)

    counts = len(made.points), len(made.cells), made.points.size, len(made.copies)
    result = MeshFile(str(path), *counts, made.grading.tip_element, warnings=tuple(cautions(design)))
    return output.write_file(result, write)
