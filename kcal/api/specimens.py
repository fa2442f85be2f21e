"""`kcal.specimens`."""

from collections.abc import Mapping

from kcal.common.errors import InputError
from kcal.common.files import PathLike
from kcal.common.given import accounted, used
from kcal.common.units import Quantity
from kcal.specimen.catalogue import catalogue
from kcal.specimen.description import Catalogue, Specimen, describe
from kcal.specimen.design import load_design


@accounted
def specimens(
    specimen: PathLike | None = None, *, dimensions: Mapping[str, Quantity] | None = None
) -> Catalogue | Specimen:
    """The catalogue, or one specimen's dimensions, ranges, assumptions and definition of Y."""
    if specimen is not None:
        used("--set")
        return describe(load_design(specimen, dimensions))
    if dimensions:
        raise InputError("dimensions belong to one specimen; name it")
    return Catalogue(tuple(describe(load_design(name)) for name in catalogue()))
