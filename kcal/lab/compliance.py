"""The compliance of the real specimen: where it was read, and how it differs from a plane model's."""

from collections.abc import Sequence

from kcal.calibration.model import Calibration
from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.lab.records import Record
from kcal.specimen.design import Design
from kcal.specimen.expressions import Expression, names
from kcal.tables.terms import meaning

OPENINGS = ("compliance", "opening")
"""The roles of the signals that rest on the specimen's stiffness."""

_PLACES = ("mouth", "load line")
_THICK = 0.55  # B/W, at which a C(T) is 3 % stiffer than in plane stress. The standards end at 0.5.


def _length(design: Design, formula: Expression) -> float | None:
    """The value of a formula that rests on the dimensions alone."""
    scope = design.scope()
    return float(design.value(formula)) if names(formula, scope) <= design.dimensions.keys() else None


def model_for(records: Sequence[Record], design: Design) -> str | None:
    """Plane stress in place of a design's plane strain, if sizes are to come from its openings.

    Plane strain holds only near the front. The arms contract freely, so a specimen opens as in plane stress.
    """
    opens = any(record.measure in OPENINGS for record in records)
    return "plane-stress" if opens and design.file.model == "plane-strain" else None


def softening(calibration: Calibration, model: str | None) -> float:
    """The openings of the real specimen over those of a calibration. `model` is what the user asked for.

    Plane stress has 1/(1 − ν²) times the openings of plane strain: exactly if no hole bears a net force, and
    to 0.5 % in a C(T). Side grooves that a plane model leaves out act through the effective thickness of
    ASTM E1820, B_e = B − (B − B_N)²/B.
    """
    design, groove = calibration.design, calibration.design_file.groove
    is_too_stiff = calibration.model == "plane-strain" != model
    factor = 1 / (1 - design.dimensions["nu"] ** 2) if is_too_stiff else 1.0
    if groove and not groove.in_plane_models and calibration.model != "3d":
        B, net = _length(design, design.file.thickness), _length(design, groove.neck)
        factor /= 1 - (1 - net / B) ** 2 if B and net else 1.0
    return factor


def _signals(design: Design) -> dict[str, str]:
    """The signal of the design at each place where it has one."""
    lam, crack = sum(design.lam_limits) / 2, next((c for c in design.file.crack[:1] if c.tips == 1), None)
    on_mouth = crack is not None and crack.gauge is not None and not design.value(crack.gauge, lam)
    found = {"mouth" if on_mouth else "load line": "compliance"}
    for name, gauge in design.file.gauges.items():
        at = [design.value(x, lam) for x in gauge.at[:2]] if gauge.to is None else None
        is_mouth = crack is not None and at == [design.value(x, lam) for x in crack.start]
        traits = meaning(name).traits | ({"mouth"} if is_mouth else set())
        found |= {place: name for place in _PLACES if place in traits and gauge.kind == "opening"}
    return found


def _said(record: Record) -> list[str]:
    """The places that a record's heading names, or else its notes."""
    traits = record.gauge.traits if record.gauge else frozenset()
    noted = {fact.name for fact in record.facts}
    return [place for place in _PLACES if place in traits] or [p for p in _PLACES if p in noted]


def at_place(record: Record, design: Design) -> list[str]:
    """The signal at the place where a record was read; none if it does not say, and needs not."""
    signals, said = _signals(design), _said(record)
    if len(said) == 1 and said[0] in signals:
        return [signals[said[0]]]
    if len(said) == 1:
        raise InputError(
            f"'{record.file}' was read at the {said[0]}, where '{design.name}' has no gauge; add one to"
            " [gauges] in its design and calibrate again, or name another with --signal"
        )
    if not (said or (record.gauge and "clip" in record.gauge.traits)):
        return []
    if signals.keys() == {"mouth"}:
        return [signals["mouth"]]
    choices = " or ".join(f"--signal {name} for the {place}" for place, name in signals.items())
    raise InputError(f"'{record.file}' does not say where its gauge sits; give {choices}")


def on_compliance(
    record: Record, name: str, calibration: Calibration, model: str | None, chosen: str | None, scaled: bool
) -> list[Caution]:
    """Doubts about sizes from the signal `name`, which the user may have `chosen`, or `scaled` to a size."""
    design, warnings = calibration.design, []
    signals, said = _signals(design), _said(record)
    if not (chosen or said) and signals.keys() >= {*_PLACES}:
        warnings.append(
            Caution(
                "load-line-assumed",
                f"'{record.file}': its compliance was taken on the load line; if it is that of the mouth give"
                f" --signal {signals['mouth']}, and if not head it 'load-line compliance'",
            )
        )
    if len(said) == 1 and name != signals.get(said[0], name) and name in signals.values():
        warnings.append(
            Caution(
                "signal-overridden",
                f"'{record.file}' was read at the {said[0]}, but --signal {name} was taken",
            )
        )
    if scaled or model == calibration.model or calibration.model == "3d":
        return warnings
    if (_length(design, design.file.thickness) or 0.0) > _THICK * design.length:
        warnings.append(
            Caution(
                "specimen-thick",
                f"'{design.name}' is so thick that it is stiffer than in plane stress, and its sizes come out"
                " short; take --model 3d, or give --reference",
            )
        )
    elif calibration.model == "plane-strain":
        warnings.append(
            Caution(
                "compliance-converted",
                "the calibration is in plane strain, and its compliance was divided by 1 − ν² for the real"
                " specimen, which is good to about 0.5 %; for better, calibrate with --model plane-stress",
            )
        )
    return warnings
