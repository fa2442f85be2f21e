"""What a user must know before relying on a life: every assumption that the run has stretched."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from kcal.calibration.points import no_drive
from kcal.calibration.shapes.cautions import front_cautions
from kcal.calibration.sources.interface import KSource
from kcal.calibration.sources.published import PUBLISHED_IBEAM
from kcal.common.cautions import Caution
from kcal.common.numerics import Array
from kcal.lives.answers.limits import (
    checked_section,
    collapse_load,
    least_ligament,
    ligament_at,
    limit_met,
    yield_stress,
)
from kcal.lives.solver.crack import GrowingCrack
from kcal.lives.solver.path import Path
from kcal.material.file import Material

_SAMPLED = 30  # sizes at which R is looked at, where a sum of K changes it


def cautions(crack: GrowingCrack, material: Material | None, path: Path) -> list[Caution]:
    """The warnings for one computed life."""
    if crack.law.name == "none":
        return []
    block = crack.block
    first = crack.tips(crack.first_sizes[:, None], block.peak, block.R)[0]
    own = crack.law.cautions(first, block.count / block.cycles, crack.constants)
    found = [*_ending(crack, path), *own, *_ratio(crack, material, path), *_body(crack, path)]
    if material:
        found += [*_origin(crack, material), *_beyond_tests(crack, material, path)]
    return found + list(_yielding(crack, material, path))


def _K_max(crack: GrowingCrack, path: Path) -> Array:
    return np.max([tip.K_max for tip in crack.top_tips(path.sizes)], axis=0)


def _when(path: Path, where: Array) -> str:
    """The last point of the path before `where` holds."""
    i = max(int(np.argmax(where)) - 1, 0)
    return (
        f"from about {path.sizes[0, i]:.3g} mm and {path.cycles[i]:,.0f} cycles on" if i else "from the start"
    )


def _ending(crack: GrowingCrack, path: Path) -> Iterator[Caution]:
    def grows(gain: float) -> bool:
        block = replace(crack.block, peak=gain * crack.block.peak)
        return bool(replace(crack, block=block).mean_rates(crack.first_sizes[:, None]).any())

    if limit := limit_met(crack, path):
        yield _beyond(crack, path, limit)
    elif path.stop == "range" and not (crack.heat and path.size < crack.end[0]):
        what = crack.geometry.name if path.size >= crack.end[0] else "the rate table"
        yield Caution(
            "range-ended", f"the crack reached the end of the range of {what}: the life beyond is not counted"
        )
    if (
        crack.block.count.size > 1
        and path.stop in ("fracture", "size")
        and path.life < 10 * crack.block.cycles
    ):
        yield Caution(
            "few-blocks",
            "the life is under ten blocks, so it depends on where in the block the loading starts",
        )
    if (crack.geometry.signed or not crack.block.peak.any()) and not _K_max(crack, path).any():
        yield Caution("crack-closed", "the load never opens the crack")
    elif grows(1.01) and not grows(0.99):
        yield Caution(
            "near-threshold",
            "the crack starts within 1 % of the threshold: a slight change of load changes the life greatly",
        )
    toughness = any(kind.critical and name in crack.constants for name, kind in crack.kinds.items())
    if not toughness and crack.law.name != "user's" and path.stop != "arrest":
        highest = _K_max(crack, path).max()
        yield Caution(
            "toughness-missing",
            f"no toughness K_fc was given: fracture is not checked, and K_max reaches {highest:.4g} MPa√m",
        )


def _beyond(crack: GrowingCrack, path: Path, limit: str) -> Caution:
    """Where a curved front left its calibration, and how to follow it further."""
    body, last = crack.geometry, path.sizes[:, -1:]
    if limit == "break-through":
        left = np.min(ligament_at(body, last))  # type: ignore[arg-type]
        return Caution(
            "break-through",
            f"the crack is about to break through: {body.name} ends with {left:.3g} mm of ligament left, and "
            "the life across that and as a through crack is not counted",
        )
    c = body.second_axis(last)
    where = f"a = {path.size:.4g} mm" + ("" if c is None else f" and a/c = {path.size / c[0]:.3g}")
    remedy = {
        "depth": "a greater --lam",
        "length": "--lam and --aspect both given",
        "shape": "a wider --aspect",
    }
    return Caution(
        "range-ended",
        f"the crack's {limit} leaves the range of {body.name} at {where}: the life beyond is not counted; "
        f"calibrate with {remedy[limit]}",
    )


def _ratio(crack: GrowingCrack, material: Material | None, path: Path) -> Iterator[Caution]:
    law, block = crack.law, crack.block
    R = crack.ratios(path.thinned(_SAMPLED).sizes)
    if not R.size:
        return
    span = f"{R.min():.3g}" if np.ptp(R) < 1e-9 else f"{R.min():.3g} to {R.max():.3g}"
    tested = material.ratio if material else None
    outside = tested and (R.min() < tested[0] - 0.005 or R.max() > tested[1] + 0.005)
    if material and tested and outside:
        at = f"{tested[0]:.3g}" if tested[0] == tested[1] else f"{tested[0]:.3g} to {tested[1]:.3g}"
        yield Caution(
            "ratio-untested", f"{material.name} was measured at R = {at}, and is used at R = {span}"
        )
    if not law.uses_R and (outside or not tested):
        measure = "ΔK" if law.takes == "delta_K" else "K_max"
        yield Caution(
            "law-ignores-ratio",
            f"the {law.name} law ignores R at a given {measure}: its constants must be for R = {span}",
        )
    if R.min() < 0 and crack.geometry.mode == "I":
        yield Caution("negative-ratio", f"R < 0 in the {law.name} law: {law.negative_R}")
    if crack.retardation and block.count.size == 1:
        yield Caution("retardation-idle", "retardation changes nothing at constant amplitude")
    elif crack.retardation and crack.retardation.name == "willenborg" and law.name == "paris":
        yield (
            Caution(
                "willenborg-with-paris",
                "Willenborg's model slows the paris law only where it pushes K_min below zero, which can "
                "lengthen the life several times; Walker, Forman and NASGRO feel all of its fall in R",
            )
        )


def _body(crack: GrowingCrack, path: Path) -> Iterator[Caution]:
    body = crack.geometry
    yield from body.notes
    yield from _vanishing(body, path.size)
    if body.front:
        yield from front_cautions(body.front, path.sizes, body.friction)
    R = crack.block.R[crack.block.peak > 0]
    yield from body.rubbing_cautions(R)
    followed = body.loops is not None and bool(body.loops.covers(R).all())
    if followed and body.friction and R.size > 1:
        yield Caution(
            "friction-sequence",
            "each cycle has the ΔK of its own R repeated: the memory of other cycles is left out",
        )
    if body.fixed_load is not None and not followed and crack.block.R[0] not in (0, -1):
        yield Caution(
            "minimum-assumed", "K is not in proportion to the load here, but K_min was taken as R K_max"
        )
    yield from _reversed(crack, path, followed)
    if (large := path.sizes.max(axis=0) > body.small_below).any():
        through = (
            "; the last size does not fit in the bar" if path.sizes[-1, -1] > 5 * body.small_below else ""
        )
        yield Caution(
            "crack-not-small",
            f"the crack is not small beside the bar {_when(path, large)}, which its K assumes{through}",
        )
    if body.notch and crack.law.name != "notch-strain" and crack.start < body.notch.zone:
        yield Caution(
            "initiation-not-counted",
            "only the notch-strain law counts initiation: this life takes the notch as cracked already",
        )


def _vanishing(body: KSource, size: float) -> Iterator[Caution]:
    """An endless life is no comfort if its mode vanishes at the solved points nearest to its end."""
    c = body.calibration
    if c is None or body.signed:
        return
    points, f = c.points + c.extra_points, body.friction or 0.0
    away = [(abs(point.size - size), abs(point.friction - f)) for point in points]
    least = min(away)
    nearest = [point for point, distance in zip(points, away, strict=True) if distance == least]
    reasons = [no_drive(c.design_at(point), point, c.load) for point in nearest]
    if all(reasons):
        where = f"{body.size_name} = {nearest[0].size:.4g} mm and f = {nearest[0].friction:g}"
        yield Caution("mode-vanishes", f"in {body.name}, at {where}, {reasons[0]}")


def _reversed(crack: GrowingCrack, path: Path, followed: bool) -> Iterator[Caution]:
    """Where the load has a sign, or shuts a part of the crack, for which its K was not found."""
    body, K = crack.geometry, crack.geometry.unit_K(path.sizes)
    shut, reverses = K.min(axis=0) <= 0, crack.block.reverses
    if not body.signed:
        if body.compressive and reverses and not followed:
            yield Caution(
                "tension-not-calibrated",
                f"{body.name} was made in compression, and does not describe the tensile part of the cycle",
            )
        if (body.front or body.aspect) and not body.shear and reverses and shut.any():
            yield (
                Caution(
                    "reversed-load-opens",
                    f"the peak load shuts one end of the front {_when(path, shut)}; the reversed load opens "
                    "it, and that growth is not counted",
                )
            )
        return
    if body.front and (body.front.plus or reverses) and (split := shut & (K.max(axis=0) > 0)).any():
        yield (
            Caution(
                "front-partly-closed",
                f"a load that opens one end of the front shuts the other {_when(path, split)}: contact of "
                "the faces there is not followed, and would raise K at the open end",
            )
        )
    if crack.heat and reverses and shut.any():
        yield Caution(
            "reversed-load-opens",
            f"the reversed load opens the crack {_when(path, shut)}: the thermal model does not hold there",
        )


def _origin(crack: GrowingCrack, material: Material) -> Iterator[Caution]:
    body = crack.geometry
    yield from (Caution("material-note", note) for note in material.notes)
    if material.mode and body.mode != "I" and any(mode != material.mode for mode in body.modes):
        yield Caution(
            "mode-untested",
            f"{material.name} was measured in mode {material.mode}, and is used in another mode of shear",
        )
    if material.reduced_with == PUBLISHED_IBEAM and body.origin != material.reduced_with:
        yield (
            Caution(
                "constants-biased",
                f"the constants of {material.name} were reduced with the published fit of the I-beam's Y; "
                f"on K from {body.name} the life is biased, and may be too long",
            )
        )
    if body.origin == PUBLISHED_IBEAM and material.reduced_with == "calibration of ibeam":
        yield (
            Caution(
                "constants-biased",
                f"the constants of {material.name} were reduced with a calibration of the I-beam; "
                "on the published fit of its Y the life is biased, and may be too long",
            )
        )
    if None not in (body.friction, material.friction) and body.friction != material.friction:
        yield Caution(
            "friction-untested",
            f"{material.name} was reduced with a friction of {material.friction:g}, not {body.friction:g}",
        )


def _beyond_tests(crack: GrowingCrack, material: Material, path: Path) -> Iterator[Caution]:
    if not material.K_range or path.stop == "arrest" or not path.cycles[-1]:
        return
    tips = crack.top_tips(path.sizes)
    K = np.array([tip.K_max if crack.law.takes == "K_max" else tip.open_range for tip in tips])
    low, high = material.K_range
    fitted = f"{material.name} was fitted from {low:.4g} to {high:.4g} MPa√m"
    if K.min() < low:
        yield Caution("law-extended-down", f"{fitted}, and the law is extended down to {K.min():.4g}")
    if K.max() > high:
        when = _when(path, high < K.max(axis=0))
        yield Caution(
            "law-extended-up",
            f"{fitted}, and the law is extended up to {K.max():.4g} {when}: true growth may be faster",
        )


def _yielding(crack: GrowingCrack, material: Material | None, path: Path) -> Iterator[Caution]:
    """The section must not yield; and a law in K needs a plastic zone that is small beside the ligament."""
    body, limit = crack.geometry, yield_stress(crack, material)
    if not limit:
        return
    if body.calibration and not body.measured:
        yield Caution(
            "net-stress-unmeasured",
            f"{body.name} holds no measured net stress, and may yield sooner than is said; calibrate again",
        )
    section = checked_section(crack, material)
    if (flows := crack.peak_load(path.sizes[0]) >= collapse_load(crack, material, path.sizes)).any():
        yield Caution(
            "section-yields",
            f"the {section} section yields ({limit:.4g} MPa) {_when(path, flows)}: it may fail sooner",
        )
    elif section != "net" and path.stop == "fracture":
        yield Caution(
            "net-section-unknown",
            f"the net section of {body.name} is not known: it may yield and collapse before this fracture",
        )
    if (ligament := ligament_at(body, path.sizes)) is not None and "flow_stress" not in crack.constants:
        needed = least_ligament(_K_max(crack, path), limit, body.mode)
        if (thin := (ligament < needed) & ~flows).any():
            yield Caution(
                "ligament-short", f"the ligament is too short for small-scale yielding {_when(path, thin)}"
            )
