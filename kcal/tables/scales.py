"""The unit of a column, which may hold a factor: `10^-6 mm/N`, `тис. циклів`, `x1000`."""

import re
from fractions import Fraction

from kcal.common.errors import InputError
from kcal.common.spelling import is_familiar, plain_text
from kcal.common.units import UnitScale, scale_of, unit_scale

POWER = r"10\s*\^\s*\(?[-+]?\d{1,2}\)?|1[eE][-+]?\d{1,2}|1(?:[ ,.']?000)+(?!\d)"
_THOUSANDS = r"(?:тис(?:яч\w*)?|тыс(?:яч\w*)?|thousands?(?: of)?|tsd|tausend|'?000s?|(?-i:k)(?= cyc|$))"
_MILLIONS = r"(?:млн|millions?(?: of)?|mio|millionen)"
_FACTOR = re.compile(
    rf"(?i)(?:in |[x×*·]\s*)?(?:(?P<power>{POWER}|(?:10|E)-\d\d?)s?\b|(?P<share>0\.\d+|1/10+)"
    rf"|(?P<thousands>{_THOUSANDS})\b|{_MILLIONS}\b)[.*·]?\s*"
)
_NONE = {"", "-", "—", "1", "#", "no", "no.", "none", "unitless", "dimensionless", "count", "counts", "шт"}


def _split(unit: str) -> tuple[float, str]:
    """The factor before a unit, and the rest."""
    text = plain_text(unit)
    if trailing := re.fullmatch(rf"(?i)(cycles?|цикл\w*|zyklen)[\s,]*([x×*·]\s*(?:{POWER}))", text):
        text = f"{trailing[2]} {trailing[1]}"
    match = _FACTOR.match(text)
    if match is None:
        return 1.0, "" if text.lower() in _NONE else text
    rest = "" if text[match.end() :].lower() in _NONE else text[match.end() :]
    if match["power"]:
        digits = re.sub(r"[\s(),.']", "", match["power"])
        return float(re.sub(r"(?i)^(10\^|10(?=-)|E)", "1e", digits)), rest
    return float(Fraction(match["share"] or 0) or (1e3 if match["thousands"] else 1e6)), rest


def is_blank(unit: str) -> bool:
    """Whether a unit says that there is none, as a dash does."""
    return _split(unit) == (1.0, "")


def is_factor(unit: str) -> bool:
    """Whether a unit is a factor alone."""
    factor, rest = _split(unit)
    return factor != 1 and not rest


def is_unit(text: str) -> bool:
    """Whether `text` is a familiar unit, a factor, or both. N2 is a name, not a square."""
    return is_factor(text) or (is_familiar(_split(text)[1]) and not re.fullmatch(r"\w\d+", text))


def is_phrase(text: str) -> bool:
    """Whether units stand side by side as words do, as in `N cycles`, and not as one unit."""
    return " " in text and not re.search(r"[/^√]|sqrt", text) and not unit_kind(text, common=True)


def unit_kind(unit: str, *, common: bool = False) -> str | None:
    """What a unit measures, if that is known. With `common`, Pint is not asked."""
    scale = scale_of(_split(unit)[1], common=common)
    return scale.kind if scale else None


def column_scale(unit: str, kind: str, name: str) -> UnitScale:
    """The scale of a column of this kind whose heading gives `unit`."""
    if kind == "as written":
        return UnitScale(kind, 1.0)
    if re.search(r"\btimes ", unit):
        raise InputError(f"{name}: its factor may multiply or divide; give a unit such as '10^3 N'")
    factor, rest = _split(unit)
    if kind == "cycles":
        factor = 1 / factor if factor <= 0.1 else factor  # "N·10⁻³" too heads thousands
        rest = {"n": "", "N": "", "K": "kcycles", "M": "Mcycles"}.get(rest, re.sub(r"^M\s", "M", rest))
    elif factor != 1 and not rest and (kind != "number" or unit == "k"):  # which is kips to some
        raise InputError(f"{name}: '{unit}' has a factor but no unit; write both, as in 10^-3 mm")
    elif kind == "rate" and unit_kind(rest) == "length":
        rest += "/cycle"
    elif kind == "stress intensity":  # a code page with no √ leaves a gap, a ? or a v
        rest = re.sub(r"(?i)^(MPa|ksi)[ ?v]?(mm|m|in)$", r"\1√\2", rest)
    elif kind == "voltage":  # one that was divided by its current: only its ratios matter
        rest = re.sub(r"(?i:Ω|ohms?|Ом)$|V ?/ ?A$", "V", rest)
    elif kind == "torque" and rest.lower() in ("nm", "нм"):  # a heading may have lost its case
        rest = "N·m"
    scale = unit_scale(rest, kind, name)
    return scale._replace(size=factor * scale.size)
