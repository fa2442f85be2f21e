"""A column's heading, taken apart into quantity, qualifier and unit."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from kcal.common.spelling import expression, plain_text
from kcal.tables.scales import POWER, is_blank, is_factor, is_phrase, is_unit, unit_kind
from kcal.tables.terms import Meaning, Tags, meaning
from kcal.tables.vocabulary import DIMENSIONS, QUANTITIES

LOADS = frozenset({"force", "stress", "torque"})
FACTS = LOADS | DIMENSIONS | {"ratio", "scale", "friction", "temperature", "current", "modulus", "poisson"}
"""The quantities that describe a test as a whole."""

_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_RATIO = re.compile(rf"(?<![^\W_])[Rr][\s_]*[=:]?\s*({_NUMBER})(?<![.,])|^({_NUMBER})(?=$|, | \[)")
# Brackets after ^ or a root belong to the unit: MPa·m^(1/2).
_BRACKETS = re.compile(
    r"(?<![√^])(?<!sqrt)[(\[{]\s*((?:[^()\[\]{}]|[({][^()]*[)}])*?)\s*[)\]}](?!\^|1/2|0\.5)"
)
# A fact of the test, as in `a [mm] (B = 10 mm)`.
_SETTING = re.compile(
    rf"(?:\b(?:at|bei|при)\s+|@\s*)?(?<![^\s(\[,;@])([^\W\d]\w*)\s*=\s*{_NUMBER}(?:\s*([^\s\d,;()\[\]=]+\b))?"
)
_COMMA = re.compile(r"(?<!\d),|,(?!\d)|;")
_NAME_FACTOR = re.compile(
    rf"(?<=\S)(?<!\^\d)(?<!\^-\d)(?<!m\d)(?<!m-\d)"
    rf"(?:\s*[x×*·/]\s*(?:{POWER}|\d+)|(?<! in)[\s_]+(?:{POWER}))(?=$|[\s_])"
)
_ARGUMENT = re.compile(r"^([YFfβ])\s*\(\s*(?i:2?a\s*/\s*[wbt]|l/b|λ|α|a|l)\s*\)")  # Y(a/W)
_PREPOSITION = re.compile(r"(?i)(?:in|в|у)[\s_]+(?=\S)(?!per[\s_])")
_RESPELT = {
    r"(?<=[A-Za-z][a-z]{3})(?=[A-Z])": " ",  # crackLength
    r"d\(2([al])\)": r"d2\1",
    r"(?i)\b(d ?[al])/d N\b": r"\1/dN",
    r'[(\[](?:"|′′)[)\]]': "(in)",
    r"<(\w+)>": r"(\1)",
    r"\+/-": "±",
    r"(?i)\b(cm?od|lld|lpd) ?/ ?(?:Δ?[PF]|load|force)\b": r"\1 compliance",
    r"^I[_/ ](m?A)$": r"I [\1]",
    r"^\?(?=K\b)": "Δ",  # lost in a code page that has none
}
_LONGEST = 200


@dataclass(frozen=True)
class Heading(Meaning):
    """What a heading means, with its `name` and `unit` as written.

    `ratio` is the R in one such as `ΔK, R=0.5`, and `settings` are any others, such as "B = 10 mm".
    """

    name: str = ""
    unit: str = ""
    ratio: float | None = None
    settings: tuple[str, ...] = ()

    @property
    def kind(self) -> str | None:
        """What its unit measures, if that is a common one."""
        return unit_kind(self.unit, common=True)

    @property
    def qualifier(self) -> str:
        """Its qualifiers as one text, such as "max min". A commanded value is still of the same measure."""
        return " ".join(sorted(self.qualifiers - {"command"}))


def admitting(quantities: Tags, kind: str | None) -> Tags:
    """Those of the quantities that can have a unit of this kind."""
    return frozenset(name for name in quantities if kind in QUANTITIES[name].kinds)


def _quantities(name: str) -> Tags:
    """The quantities of a name. A qualifier alone, such as max, qualifies a load."""
    found = meaning(name)
    of_loads = found.qualifiers - {"derived", "reference"} or found.traits & {
        "pressing",
        "sliding",
        "fracture",
    }
    return found.quantities or (LOADS if of_loads else frozenset())


def _is_symbol(part: str, name: str) -> bool:
    """Whether a letter that may be a unit is the name's own symbol: Force (F) and Cycles (N)."""
    return len(part) == 1 and bool(meaning(part).quantities & _quantities(name))


def _inner_unit(text: str, name: str) -> tuple[str, str]:
    """The words around a unit that no bracket sets apart, as in `Load kN max` or `a/mm`; and that unit."""
    gaps = list(re.finditer(r"[\s_/-]+|(?=%)", text))[:16]
    ends = [len(text), *(gap.start() for gap in reversed(gaps))]
    for before, start in [(0, 0), *(gap.span() for gap in gaps)]:
        if preposition := _PREPOSITION.match(text, start):
            start = preposition.end()
        if re.search(r"(?<![\d^])(?:[5-9]|\d\d+) $", text[:start]):  # a rating, as in "Load cell 25 kN"
            continue
        marked = bool(preposition) or text[before:start] in ("/", "_")
        for end in (end for end in ends if end > start):
            unit, rest = text[start:end], f"{text[:before]} {text[end:]}".strip()
            if is_unit(unit) and _stands_as_unit(unit, f"{name} {rest}".strip(), marked and end == len(text)):
                return rest, unit
    return text, ""


def _stands_as_unit(unit: str, name: str, marked: bool) -> bool:
    """Whether a unit among the words of a heading is not one of its words, as K is in `Delta K`.

    It is `marked` if it ends the heading after "in", a slash or an underscore.
    """
    quantities, kind = _quantities(name), unit_kind(unit, common=True)
    if is_factor(unit):
        return bool(quantities & {"cycles", "count"} or marked) and not unit[0].isdigit()
    if len(unit) == 1 and unit != "%":
        if marked and not quantities:
            return kind is not None and bool(meaning(name).unknown)
        return bool(admitting(quantities, kind)) and not _is_symbol(unit, name)
    if not kind and (is_phrase(unit) or re.match(r"\w[_ ]" if name else r"\w[/_ ]", unit)):
        return False  # F/kN is a force in kN
    if meaning(unit).unknown:
        return True
    # It is also a word or a symbol: Pa is an amplitude, unless a stress is named.
    return kind != "cycles" and bool(
        admitting(meaning(name).quantities if unit == "Pa" else quantities, kind)
    )


def _name_and_units(text: str) -> tuple[str, list[str]]:
    """The name, and whatever is written as a unit. An unfamiliar word in a unit's place counts as one."""
    first, *pieces = (piece.strip() for piece in _COMMA.split(_BRACKETS.sub(" ", text)))
    factor = _NAME_FACTOR.search(first)
    first = first.replace(factor[0], "") if factor else first
    name, unit = _inner_unit(first, "")
    units, strange = [unit] if unit else [], []
    for part in [*pieces, *(p.strip() for inner in _BRACKETS.findall(text) for p in _COMMA.split(inner))]:
        if is_blank(part):
            continue
        part = "%" if part.startswith("%") else part  # as in "% of max"
        if is_unit(part) and not _is_symbol(part, name) and not _PREPOSITION.match(part):
            units.append(part)
            continue
        rest, unit = _inner_unit(part, name)
        if meaning(rest).unknown:
            strange.append(part)
        else:
            name, units = f"{name} {rest}".strip(), units + ([unit] if unit else [])
    if strange and (not units or all(map(is_factor, units))):
        units.append(strange.pop())
    if factor:
        name, units = _with_factor(name, units, factor[0].replace(" ", ""))
    return " ".join([name, *strange]).strip(), units


def _with_factor(name: str, units: list[str], factor: str) -> tuple[str, list[str]]:
    """The name and units of a heading such as `N×10³` or `ΔP/2`.

    Some writers mean that the numbers were multiplied, others that they are to be. Cycles can only be many,
    and a rate or a crack in metres only small. Any other such unit is made one that is refused.
    """
    quantities, times = _quantities(name), factor.strip("_x×*·/")
    if factor == "/2" and "range" in meaning(name).qualifiers:
        return f"half {name}", units
    if quantities & {"cycles", "count"}:
        return name, [times, *units]
    is_small = "rate" in quantities or ("size" in quantities and [*map(expression, units)] == ["m"])
    if is_small and units and (power := re.fullmatch(r"10\^\(?[-+]?(\d+)\)?", times)):
        return name, [f"10^-{power[1]}", *units]
    return name, [" ".join([*units, "times", times])]


def _one_unit(units: list[str]) -> str:
    """Units that differ are joined so that they are refused, never chosen between."""
    units = list(dict.fromkeys(units))
    if len(units) > 1:
        units = [unit for unit in units if expression(unit) != "load_cycle"] or units[:1]
    factors = [unit for unit in units if is_factor(unit)]
    return " ".join([*factors, " and ".join(unit for unit in units if unit not in factors)]).strip()


def _without_settings(text: str) -> tuple[str, tuple[str, ...]]:
    """A heading without the facts of the test that follow its name, and those facts."""
    found = [
        match
        for match in _SETTING.finditer(text)
        if match.start() and meaning(match[1]).quantities & FACTS and (not match[2] or is_unit(match[2]))
    ]
    for match in found:
        text = text.replace(match[0], " ", 1)
    return text, tuple(match.string[match.start(1) : match.end()] for match in found)


@lru_cache(maxsize=4096)
def read_heading(heading: str) -> Heading:
    """The parts of a heading such as `Maximum Axial Force (kN)`, `2a_mm`, `N×10³` or `Oberlast in kN`."""
    text = _ARGUMENT.sub(lambda match: match[1].upper().replace("Β", "β"), plain_text(heading[:_LONGEST]))
    for written, plain in _RESPELT.items():
        text = re.sub(written, plain, text)
    ratio = None
    if match := _RATIO.search(text):
        ratio, text = float((match[1] or match[2]).replace(",", ".")), text.replace(match[0], " ", 1)
    text, settings = _without_settings(text)
    name, units = _name_and_units(text.strip())
    parts = Heading(**vars(meaning(name)), name=name, unit=_one_unit(units), ratio=ratio, settings=settings)
    quantities = _quantities(name)
    if name == "f":  # a friction or a frequency, not the force F
        quantities -= LOADS
    if name == "y":  # beside x it is anything; the factor is Y
        quantities = frozenset()
    if name in ("t", "T") and not parts.kind:
        quantities = frozenset({"time" if name == "t" else "temperature"})
    if quantities <= {"index", "current"} and (parts.kind == "current" or re.search(r"\bI\b", name)):
        quantities = frozenset({"current"})
    elif parts.kind == "voltage" and not quantities and parts.clear and name:  # "Ref [mV]"
        quantities = frozenset({"voltage"})
    elif parts.kind == "compliance" and quantities == {"displacement"}:
        quantities = frozenset({"compliance"})
    elif quantities == {"stress", "voltage"} and not parts.kind:  # one word in German and in Russian
        quantities = frozenset({"stress"})
    elif not name and ratio is None:  # a unit alone tells some quantities
        quantities = admitting(LOADS | {"cycles", "time", "temperature", "frequency"}, parts.kind)
    elif parts.kind == "cycles" and quantities <= {"count", "index"}:
        quantities = frozenset({"cycles"}) if not parts.unknown else quantities
    elif parts.kind in LOADS and parts.clear and quantities <= {"signal", "friction"}:
        quantities = LOADS
    narrowed = admitting(quantities, parts.kind)
    if not narrowed and not parts.quantities and parts.kind not in (None, "number"):
        quantities = frozenset()  # "Max [mm]" is no load
    mixed = parts.mixed and len(narrowed) != 1
    return replace(parts, quantities=narrowed or quantities, mixed=mixed)
