"""`kcal.new`."""

from kcal.common.files import PathLike
from kcal.common.given import accounted
from kcal.specimen.starter import NewDesign, write_starter


@accounted
def new(name: PathLike, *, like: str | None = None) -> NewDesign:
    """Write a design that solves as it is, as `name`.toml and `name`.geo. Nothing is overwritten.

    It is a commented strip with a crack from a hole, or a copy of the built-in specimen `like`.
    """
    return write_starter(name, like)
