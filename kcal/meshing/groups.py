"""The outline's named groups: that those which the design uses exist."""

from collections.abc import Callable, Mapping, Sequence

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, unknown
from kcal.specimen.format import DesignFile

Groups = Mapping[tuple[int, str], Sequence[int]]
"""The tags of the entities in each physical group, by its dimension and name."""

Say = Callable[[Caution], None]
"""Takes a warning of how the outline was understood."""


def unsaid(note: str) -> None:
    """The `Say` of a caller that only measures the outline."""


def acted_on(file: DesignFile) -> list[str]:
    """The names of the curves and points that are loaded or held, or that are leads."""
    leads = [lead for lead in file.potential.leads if isinstance(lead, str)] if file.potential else []
    return [*(load.on for load in file.load), *(support.on for support in file.support), *leads]


def image_of(name: str) -> str:
    """The name of a group's mirror image, where the whole of a mirrored design is meshed."""
    return f"{name} (image)"


def require_named(file: DesignFile, groups: Groups) -> None:
    """Refuse a name that the outline lacks, or has for the wrong kind of thing."""
    for names, dims, kind in ((acted_on(file), {0, 1}, "curve or point"), (file.zones, {2}, "surface")):
        for name in names:
            found = {dim for dim, other in groups if other == name}
            if len(found & dims) > 1:
                raise InputError(f"the outline has both a curve and a point called '{name}'; rename one")
            if found and not found & dims:
                raise InputError(f"the group '{name}' is not a {kind}; name a physical {kind} instead")
            if not found:
                missing = unknown(f"{kind} group", name, (other for dim, other in groups if dim in dims))
                raise InputError(f"{missing}; name it in '{file.outline}', and see that it selects something")
