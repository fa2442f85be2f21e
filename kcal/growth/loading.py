"""The law and the loading of a grown crack, which are those of a life."""

from dataclasses import dataclass, replace

from kcal.calibration.loops import ratios_spanning
from kcal.common.errors import InputError
from kcal.common.given import unused
from kcal.common.units import Quantity, quantity
from kcal.growth.driving import Driving, source_along
from kcal.lives.case.assembly import assemble, listed
from kcal.lives.case.file import LifeCase
from kcal.lives.readers import Reader, read_residual
from kcal.material.steels import find_material
from kcal.specimen.design import Design
from kcal.specimen.residual import Profile

_UNSTATED = {"C": 1e-11, "n": 3.0}  # only n matters to a shape, and 3 is usual for steels


@dataclass(frozen=True)
class Fatigue:
    """A `case` that lacks its source of K. Unless its law was `stated`, rates are only relative.

    The crack is solved at the highest `load`, and rubbing faces are followed through cycles of these
    `ratios`. `law` is the law and the loading in words.
    """

    case: LifeCase
    mode: str
    stated: bool
    load: float
    friction: float
    ratios: tuple[float, ...]
    law: str
    residual: Profile | None


def fatigue_of(design: Design, mode: str, case: LifeCase, friction: float | None = None) -> Fatigue:
    """From the words of `kcal.life`, all checked. Without a law it is Paris's, with n = 3 unless given.

    `friction` is by default the material's, in shear.
    """
    stated = not (case.material is case.law is case.rates is None) or "C" in case.constants
    if case.material is case.law is case.rates is None:
        case = replace(case, law="paris", constants={**_UNSTATED, **case.constants})
    if not stated and case.residual is not None:
        raise InputError("a residual stress acts through the law; give --material, or --law")
    if not stated:
        reason = "without a law no cycles are counted; give --material, or --law"
        unused(reason, "--ratio", "--nominal-stress")
        case = replace(case, ratio=0.0) if case.spectrum is None else case
    if case.load is None and case.spectrum is None:
        case = replace(case, load=design.default_load)
    if friction is None:
        friction = find_material(case.material).friction if case.material is not None and mode != "I" else 0.0
    given: Quantity = design.default_load if case.load is None else case.load
    sense = -1.0 if quantity(given, design.load_kind, "load") < 0 else 1.0
    # Any K will do to check the case, and to learn its highest load.
    body = source_along(design, mode, sense, friction or 0.0, [Driving(1.0, 1.0, 1.0)])
    blank = replace(case, geometry=replace(body, size_range=(0.0, 1e9)), residual=None)
    parts = assemble(blank, reader := Reader(case.table))
    crack, R = parts.crack, parts.crack.block.R
    rubs = stated and friction and mode != "I"
    cycle = f"R = {R[0]:g}" if R.size == 1 else parts.loading
    law = f"{crack.law.name}, {listed(crack.constants, crack.kinds)}, {cycle}"
    return Fatigue(
        case,
        mode,
        stated,
        sense * crack.extremes[0][0],
        friction or 0.0,
        ratios_spanning(R) if rubs else (),
        law if stated else f"paris, n = {crack.constants['n']:g}",
        None if case.residual is None else read_residual(case.residual, reader),
    )
