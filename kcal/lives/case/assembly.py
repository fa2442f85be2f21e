"""From a case as the user wrote it to a checked crack."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.calibration.sources.interface import KSource
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.units import positive
from kcal.lives.case.body import source_of_K
from kcal.lives.case.drive import loaded
from kcal.lives.case.file import LifeCase
from kcal.lives.readers import Reader, read_rates
from kcal.lives.solver.crack import GrowingCrack
from kcal.material.constants import Constant, Constants, completed, spelt, unstated_K
from kcal.material.file import Material
from kcal.material.laws import LAWS, named_law
from kcal.material.laws.definition import Law
from kcal.material.laws.opening import flow_limit
from kcal.material.laws.own import own_law
from kcal.material.retardation import RETARDATIONS
from kcal.material.steels import MATERIALS, find_material


@dataclass(frozen=True)
class Assembly:
    """A crack that still lacks its first size, with its material and its loading in words."""

    crack: GrowingCrack
    material: Material | None
    loading: str

    def described(self, constants: Constants) -> dict[str, str]:
        """The source of K, the law and the loading, in words."""
        body, law = self.crack.geometry, self.crack.law
        facts = [body.name, f"mode {' and '.join(dict.fromkeys(body.modes))}", *body.dimensions]
        facts += [] if body.friction is None else [f"friction {body.friction:g}"]
        slowed = f", with {self.crack.retardation.name.title()} retardation" if self.crack.retardation else ""
        strip = (
            ", with δ from the calibrated strip" if body.strip and law.twin not in (None, law.name) else ""
        )
        words = {"K": ", ".join(facts), "law": f"{law.name}: {law.equation}{strip}{slowed}"}
        if self.material:
            words["material"] = "; ".join(filter(None, (self.material.name, self.material.source)))
        return words | {"constants": listed(constants, self.crack.kinds), "loading": self.loading}


def listed(constants: Constants, kinds: Mapping[str, Constant]) -> str:
    """Constants with their units, without those that are zero by default."""

    def shown(name: str, value: Any) -> str:
        values = np.atleast_1d(value)
        if values.size > 4:
            return f"{name} = {values.min():.5g} to {values.max():.5g} {kinds[name].unit}".strip()
        return f"{name} = {' / '.join(f'{v:.5g}' for v in values)} {kinds[name].unit}".strip()

    return ", ".join(shown(name, v) for name, v in constants.items() if v != 0 or kinds[name].default != 0)


def assemble(case: LifeCase, reader: Reader) -> Assembly:
    """Join the case's source of K, law and loading, and refuse those that do not go together."""
    material = None if case.material is None else find_material(case.material)
    body = source_of_K(case, material, reader)
    if material and (own := _in_mode(material, body)) is not material:
        reader.warnings.append(
            Caution(
                "opening-constants-taken",
                f"the constants of {material.name} are for shear: {own.name} was taken for mode I",
            )
        )
        material = own
    crack, words = loaded(case, body, _law(case, material), material, reader)
    require_known("retardation", [case.retardation or "wheeler"], RETARDATIONS)
    crack = replace(
        crack,
        target=np.inf if case.to_size is None else positive(case.to_size, "length", "the last size"),
        cycles=np.inf if case.cycles is None else cycles_in(case.cycles, crack.block.cycles, "cycles"),
        retardation=RETARDATIONS.get(case.retardation or ""),
    )
    _require_fit(crack)
    return Assembly(crack.with_constants(_constants(case, crack, material, reader)), material, words)


def cycles_in(value: Any, block_cycles: float, name: str) -> float:
    """A number of cycles, which may be written as '200 blocks'."""
    if isinstance(value, str) and (text := value.strip().removesuffix("s")).endswith("block"):
        return block_cycles * positive(text.removesuffix("block"), "number", name, or_zero=True)
    return positive(value, "cycles", name, or_zero=True)


def started(crack: GrowingCrack, size: Any) -> GrowingCrack:
    """The crack at its first size, which must lie in range, below the last, and under the flow stress."""
    body = crack.geometry
    start = positive(size, "length", "the first size", or_zero=body.notch is not None)
    body.require_inside(start, "the first size")
    crack = replace(crack, start=start)
    if crack.first_sizes[0] >= crack.target:
        raise InputError(f"the last size {crack.target:g} mm is not above the first; give a larger one")
    if crack.scale and (factor := float(crack.scale(np.array(start), start))) <= 0:
        raise InputError(f"the scale is {factor:.4g} at the first size; give its coefficients as c0,c1,c2")
    require_elastic(crack)
    return crack


def require_elastic(crack: GrowingCrack) -> None:
    """Refuse collapse and ξ ≥ 1, where a tip-opening law has no meaning."""
    tips = crack.top_tips(crack.first_sizes[:, None])
    tip = max(tips, key=lambda tip: np.max(tip.stress or 0.0))
    if tip.strip and crack.law.opening and np.isinf(crack.law.opening(tip, crack.constants)).any():
        raise InputError(
            "the load is past collapse at the first size and a flow stress of "
            f"{crack.constants['flow_stress']:g} MPa; lower the load"
        )
    if "flow_stress" not in crack.law.constants or tip.stress is None:
        return
    stress, flow = float(np.max(tip.stress)), flow_limit(crack.geometry.modes, tip.tearing, crack.constants)
    if stress >= flow:
        raise InputError(
            f"the nominal stress {stress:.5g} MPa is not below {flow:.5g} MPa, at which the whole section "
            "reaches the flow stress; lower the load"
        )


def _in_mode(material: Material, body: KSource) -> Material:
    """The material, or its built-in mode I constants for a crack in mode I."""
    if material.mode is None or (material.mode == "I") == (body.mode == "I"):
        return material
    if MATERIALS.get(material.name) is material and f"{material.name}-I" in MATERIALS:
        return MATERIALS[f"{material.name}-I"]
    raise InputError(
        f"{material.name} was measured in mode {material.mode}, and {body.name} is in mode {body.mode}; "
        "take a material of that mode, or give a law and its constants"
    )


def _law(case: LifeCase, material: Material | None) -> Law:
    if callable(case.law) and material is None:
        return own_law(case.law)
    name = case.law or ("table" if case.rates is not None else material.law if material else None)
    if name is None and case.cycles is not None and cycles_in(case.cycles, 1.0, "cycles") == 0:
        return replace(own_law(lambda delta_K, R: 0.0), name="none", equation="K alone was asked for")
    if name is None:
        raise InputError("the growth law is missing; give --material, or --law with its constants")
    law = own_law(name) if callable(name) else named_law(name)
    if material and law.name != material.law:
        own = named_law(material.law)
        if (law.twin or law.name) != (own.twin or own.name):
            raise InputError(
                f"the constants of {material.name} are for the {own.name} law, not the {law.name} law; "
                "give the material or the law, not both"
            )
    return law


def _require_fit(crack: GrowingCrack) -> None:
    body, law = crack.geometry, crack.law
    if body.mode not in law.modes:
        others = ", ".join(name for name, other in LAWS.items() if body.mode in other.modes)
        raise InputError(f"the {law.name} law has no rule for mode {body.mode}; take one of {others}")
    if crack.heat and law.name != "thermal":
        raise InputError(f"the {law.name} law takes no temperature; take the thermal law, or leave it out")
    if crack.heat and body.K_residual:
        raise InputError("the thermal law follows the load, and takes no residual stress; drop --residual")
    if crack.retardation and (body.shear or law.name == "thermal"):
        raise InputError("the retardation models are for mode I at one temperature; leave retardation out")


def _constants(case: LifeCase, crack: GrowingCrack, material: Material | None, reader: Reader) -> Constants:
    law, kinds, block = crack.law, crack.kinds, crack.block
    owner = f"the {law.name} law" + (f" with {case.retardation} retardation" if case.retardation else "")
    values = dict(material.constants) if material else {}
    given = spelt(case.constants, kinds, owner.removeprefix("the "), values)
    reader.warnings += unstated_K(case.constants, kinds)
    if given.keys() & {"C", "K_star"}:  # one replaces the other
        values = {name: value for name, value in values.items() if name not in ("C", "K_star")}
    if material and material.yield_stress and case.retardation:
        values["yield_stress"] = material.yield_stress
    if case.rates is not None:
        if law.name != "table":
            raise InputError(f"a rate table is its own law; leave out the {law.name} law")
        values |= read_rates(case.rates, reader)
        if "R" not in values and "R" not in given:
            values["R"] = (max(float(np.average(block.R * (block.peak > 0), weights=block.count)), 0.0),)
            reader.warnings.append(
                Caution(
                    "law-ignores-ratio",
                    "the rate table names no R: it was used as it is, so this law ignores R",
                )
            )
    elif law.name == "table" and not (values or given):
        raise InputError("the table law needs its table; give --rates FILE")
    return completed(values | given, kinds, owner)
