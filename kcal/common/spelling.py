"""Units as people type them, in several languages, rewritten as the expressions that Pint parses.

Pint would take `mil` for an angle, `lb` and `t` for masses, `kn` for a knot, `Nm` for a yarn count and
`cycle` for a turn. The words that fatigue testing uses are therefore settled here first.
"""

import re
import unicodedata
from functools import lru_cache

# Pint's name, and what is written for it in any case. A * stands for any ending.
_WORDS = {
    "m": "m м meter* metre* метр*",
    "mm": "mm мм millimet* миллиметр* міліметр*",
    "cm": "cm см centimet* zentimet*",
    "um": "um μm мкм micron* micromet* mikromet*",
    "nm": "nm нм",
    "inch": "in inch inches zoll дюйм*",
    "ft": "ft foot feet",
    "thou": "mil mils thou",
    "N": "n н newton* ньютон*",
    "daN": "dan дан",
    "kN": "kn kilon кн kilonewton* килоньютон* кілоньютон*",
    "kgf": "kgf kg kgs kp кгс кг kilopond",
    "tf": "tf тс т tonne tonnes тонн*",
    "lbf": "lbf lb lbs pound pounds",
    "kip": "kip kips klbf klb klbs kilopound*",
    "Pa": "pa па",
    "kPa": "kpa кпа",
    "MPa": "mpa мпа megapascal*",
    "GPa": "gpa гпа",
    "psi": "psi",
    "ksi": "ksi kpsi",
    "Mpsi": "msi mpsi",
    "percent": "% percent pct prozent відсот* процент*",
    "microstrain": "με ue ustrain μstrain microstrain",
    "load_cycle": "cycle cycles cyc zykl* lastspiel* schwingspiel* lastwechsel lw ls ssp цикл* ц",
    "kiloload_cycle": "kcycle kcycles kcyc klw kilocycle* kzykl* кцикл* килоцикл* кілоцикл*",
    "megaload_cycle": "mcycle mcycles mcyc megacycle* мцикл* мегацикл*",
    "half_cycle": "segment* seg segs reversal* halfcycle* halbzykl* полуцикл* півцикл* напівцикл*",
    "degree": "° deg degree degrees grad град",
    "radian": "rad рад",
    "degC": "°c °с degc celsius",
    "degF": "°f degf fahrenheit",
    "kelvin": "kelvin",
    "s": "s sec secs second seconds sek с сек",
    "ms": "ms msec мс",
    "hour": "h hr hrs hour hours ч год",
    "Hz": "hz гц",
    "V": "volt volts",
    "mV": "mv мв",
    "uV": "uv μv мкв microvolt*",
    "nV": "nv нв",
    "A": "amps ampere* ampère* ампер*",
}
_CASED = {"MN": "MN", "МН": "MN", "t": "tf", "V": "V", "В": "V", "C": "degC", "F": "degF", "K": "kelvin"}
_CASED |= {"A": "A", "А": "A", "mA": "mA", "мА": "mA"}
_WHOLE = {word: name for name, words in _WORDS.items() for word in words.split()}
_STEMS = {word[:-1]: name for word, name in _WHOLE.items() if word.endswith("*")}
_LOADS = ("N", "daN", "kN", "MN", "kgf", "tf", "lbf", "kip", "MPa", "ksi")
_LENGTHS = ("m", "mm", "cm", "inch", "ft")
_AMERICAN = {"inch", "ft", "thou", "lbf", "kip", "psi", "ksi", "Mpsi"}

UNCLEAR = {
    "mN": "MN or millinewton",
    "mPa": "MPa",
    **dict.fromkeys(("ton", "tons", "tonf"), "tf for the metric ton, or kip"),
}
"""Words that Pint would accept, though they are as likely to mean something else; and what to write."""

_CYRILLIC = str.maketrans("kHMac", "кНМас")  # a word such as кH was typed on two keyboards
_LETTERS = r"[^\W\d_]+"
_WORD = re.compile(rf"%|°?{_LETTERS}|°")
_EXPONENT = re.compile(r"(?<=[^\W\d_]|\))\s*(?:\^\s*)?([({])?(-?\d(?:\.\d+)?|-?\.\d+)(?:/(\d))?(?(1)[)}])")
_FACTOR = r"\(*[^\W\d]+\)*(?:\^-?\d(?:\.\d+)?)?\)*"
_EXPRESSION = re.compile(rf"{_FACTOR}(?:[*/]{_FACTOR}){{0,5}}")


def plain_text(text: str) -> str:
    """Full-width and no-break forms as their plain ones; a superscript stays a power."""
    text = re.sub(r"\^?([⁻⁰¹²³⁴-⁹][⁰¹²³⁴-⁹ᐟ⁄/·˙.]*(?<![/·.])|½)", r"^\1", text.replace("º", "°"))
    text = re.sub(r"(?<=⁰)[·˙]", ".", text)
    return unicodedata.normalize("NFKC", text).translate(str.maketrans("−–⁄ᐟ∆⋅∙•", "--//Δ···")).strip()


def _known(word: str) -> str | None:
    low = (word.translate(_CYRILLIC) if re.search("[А-я]", word) else word).lower()
    stem = next((name for stem, name in _STEMS.items() if low.startswith(stem)), None)
    return _CASED.get(word) or _WHOLE.get(low) or stem


def _name(word: str) -> str | None:
    """Pint's name for a word that is listed here, or for a load and a length run together, as in kNm."""
    if word in ("Nm", "Нм"):
        return "N*m"
    halves = ((_known(word[:i]), _known(word[i:])) for i in range(1, min(len(word), 4)))
    joined = (f"{load}*{length}" for load, length in halves if load in _LOADS and length in _LENGTHS)
    return _known(word) or next(joined, None)


def _power(match: re.Match[str]) -> str:
    return f"^{float(match[2]) / max(int(match[3] or 1), 1):g} "


@lru_cache(maxsize=4096)
def _tidied(unit: str) -> str:
    """The unit with one way to write a power, a product and a quotient; its words are as they were."""
    text = plain_text(unit).replace("**", "^").replace("_", " ")
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    text = re.sub(r"(?i)(?:°|\bdeg(?:rees?)?|\bgrad|\bград)\.? ?([CFС])\b", r"°\1", text)
    text = re.sub(r"(?i)\b(half|kilo|k)[ -](?=cycle|newton|N$)", r"\1", text)
    text = re.sub(r"(?i)\s+(?:per|pro|je|за|на)\s+", "/", text)
    text = re.sub(r"/ ?c$", "/cycle", text)  # to Pint, the speed of light
    text = re.sub(rf"(?i)(?:√|sqrt|root)[ -]*(\()?({_LETTERS})(?(1)\.?\))", r" \2^0.5", text)
    text = re.sub(rf"(?<=[^\W\d_])\s*\(({_LETTERS})\)", r" \1", text)  # MPa(m)^0.5
    text = _EXPONENT.sub(_power, text)
    text = re.sub(r"^\(([^()]*)\)\s*$", r"\1", text)
    text = re.sub(r"(?:[\s·*×]|[.-](?!\d))+", "*", text).strip("*")
    return re.sub(r"\*?/\*?", "/", text).replace("*)", ")").replace("(*", "(")


def words_of(unit: str) -> list[str]:
    """The words of a unit, as they were typed."""
    return _WORD.findall(_tidied(unit))


def expression(unit: str) -> str | None:
    """`unit` for Pint, such as MPa*m^0.5 for `МПа·√м`; None if it does not have the form of a unit."""
    text = _WORD.sub(lambda word: _name(word[0]) or word[0], _tidied(unit))
    return text if _EXPRESSION.fullmatch(text) else None


def is_american(unit: str) -> bool:
    """Whether a unit has inches or pounds in it."""
    return any(_AMERICAN.intersection((_name(word) or "").split("*")) for word in words_of(unit))


def is_familiar(unit: str) -> bool:
    """Whether `unit` is made of the words listed here. Pint cannot say: to it `a` and `point` are units."""
    return expression(unit) is not None and all(map(_name, words_of(unit)))
