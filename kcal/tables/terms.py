"""What a name means, by the terms of the vocabulary that it is made of."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from kcal.common.spelling import plain_text
from kcal.tables.vocabulary import QUALIFIERS, QUANTITIES, TRAITS, WEAK

Tags = frozenset[str]

_LOOKALIKES = str.maketrans(
    "аерсхіїмкотäöüёєéèêô", "aepcxiimkotaoueеeeeo"
)  # so that a Cyrillic а is the symbol too
_SYMBOL = "symbol"
_LINKS = ("s", "n", "en")  # between the parts of a German compound


@dataclass(frozen=True)
class Meaning:
    """The quantities that a name may mean, what qualifies them, its numbers, and the words left over."""

    quantities: Tags = frozenset()
    qualifiers: Tags = frozenset()
    traits: Tags = frozenset()
    label: str = ""
    unknown: tuple[str, ...] = ()
    mixed: bool = False
    """True if its words name different quantities, as in "cycle time"."""

    @property
    def clear(self) -> bool:
        """Whether every word of it was understood, and they agree."""
        return not self.unknown and not self.mixed


def fold(name: str) -> str:
    """A name in small letters, with one space between its words and numbers. Δ is not δ."""
    text = (
        plain_text(name)
        .replace("Δ", " delta ")
        .replace("±", " half range ")
        .casefold()
        .replace("ς", "σ")
        .translate(_LOOKALIKES)
    )
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[/*^%+]", text))


@cache
def _terms() -> dict[str, list[tuple[str, Tags]]]:
    """Each term's pattern and all the lists that hold it, by its first letter."""
    lists = [({name}, words) for name, words in (QUALIFIERS | TRAITS).items()]
    lists += [({name}, quantity.words) for name, quantity in QUANTITIES.items()]
    lists += [({name, _SYMBOL}, quantity.symbols) for name, quantity in QUANTITIES.items()]
    tags: dict[str, set[str]] = {}
    for names, terms in lists:
        for term in filter(str.strip, terms.split(",")):
            tags.setdefault(fold(term).replace(" *", r"\w*").replace(" ", " ?"), set()).update(names)
    by_letter: dict[str, list[tuple[str, Tags]]] = {}
    for pattern, names in tags.items():
        by_letter.setdefault(pattern[0], []).append((pattern, frozenset(names)))
    return by_letter


def _starts(text: str) -> list[tuple[int, Tags]]:
    """The length and the tags of each term that `text` starts with, the longest first."""
    found: dict[int, Tags] = {}
    for pattern, tags in _terms().get(text[0], ()):
        if match := (pattern[1:2] in (text[1:2], "", " ")) and re.match(pattern, text):
            found[match.end()] = found.get(match.end(), frozenset()) | tags
    return sorted(found.items(), reverse=True)


def _word(text: str, symbols: bool = True) -> tuple[list[Tags], int] | None:
    """The terms that make up the first word, as in Maximalkraft or Pmax, and where they end."""
    for end, tags in _starts(text):
        if _SYMBOL in tags and not symbols:  # two symbols side by side are another word: "Al" is not a, l
            continue
        if text[end : end + 1] in ("", " "):
            return [tags], end
        links = [link for link in _LINKS if end > 3 and text.startswith(link, end)]
        for start in (end, *(end + len(link) for link in links)):
            if text[start : start + 1].strip() and (rest := _word(text[start:], _SYMBOL not in tags)):
                if _SYMBOL in tags and not rest[0][0] & QUALIFIERS.keys():
                    continue
                if _SYMBOL not in rest[0][-1] or (tags & QUALIFIERS.keys() and start == end):
                    return [tags, *rest[0]], start + rest[1]
    return None


def _scan(text: str) -> tuple[list[tuple[Tags, str]], list[str]]:
    """The terms of a folded name, each with its word; and its other words and numbers."""
    terms, others = [], []
    while text:
        tags, end = _word(text) or ([], len(text.partition(" ")[0]))
        terms += [(each, text[:end]) for each in tags]
        others += [] if tags else [text[:end]]
        text = text[end:].lstrip()
    return terms, others


def _is_numbered(word: str) -> bool:
    """Whether a number after this word tells which one is meant."""
    return word in ("ch", "channel", "kanal") or any(
        tags & {"specimen", "index"} for tags, _ in _scan(word)[0]
    )


def _agreed(choices: list[Tags]) -> tuple[Tags, bool]:
    """The quantities that all terms allow; or else those that any does, and True."""
    shared = frozenset.intersection(*choices) if choices else frozenset()
    return (shared, False) if shared or not choices else (frozenset.union(*choices), True)


@lru_cache(maxsize=4096)
def meaning(name: str) -> Meaning:
    """What a heading's name, without its unit, means. Words outweigh symbols."""
    text = re.sub(r"\b([pfsστ]) ([amou])\b", r"\1\2", fold(name[:200]))  # a subscript: σ_a is σa
    # The 2 of 2a doubles; that of "Specimen 2 a" does not.
    twice = re.search(r"(?:^|(\w+) )(2 (?:\* |x ?)?)(?=(?:[alcn]|d[al]|[pfsστ]a)\b)", text)
    doubled = twice is not None and not _is_numbered(twice[1] or "")
    text = text[: twice.start(2)] + text[twice.end(2) :] if twice and doubled else text
    terms, others = _scan(text)
    unknown = [word for word in others if not word.isdecimal()]
    unknown += re.findall(r"^\s*(?:0[.,]\d+|10+(?![\d.:]))", name)  # a factor, where 1 or 7 is a label
    named = [(tags & QUANTITIES.keys(), _SYMBOL in tags, word) for tags, word in terms]
    words = [frozenset(names) for names, symbol, _ in named if names and not symbol]
    symbols = {word: frozenset(names) for names, symbol, word in named if symbol}
    implied = {"size"} if {"lam", "rate"} & set().union(*words) else set()  # "crack length a/W" is λ
    implied |= {"displacement"} if {"compliance"} in words or "c" in symbols else set()  # "CMOD compliance"
    quantities, mixed = _agreed([names for names in words if not names <= {*WEAK, *implied}])
    tags = frozenset().union(*(tags for tags, _ in terms))
    label = [word for word in others if word.isdecimal()]
    if quantities:
        unknown += [word for word, names in symbols.items() if not names & quantities]
        agreeing = [names & quantities for names in symbols.values() if names & quantities]
        quantities = quantities if mixed else _agreed(agreeing)[0] or quantities
    elif "specimen" in tags and not unknown and (label or symbols) and len(symbols) + len(label) == 1:
        label += symbols  # "Specimen A" is a name
    elif {"blocks"} in words and symbols.keys() == {"n"} and not unknown:
        quantities = frozenset({"blocks"})  # "N, blocks" counts them
    elif symbols and not unknown:
        quantities, mixed = _agreed(list(symbols.values()))
    elif words and not unknown and not (tags & QUALIFIERS.keys()):
        quantities = min(words, key=lambda names: min(map(WEAK.index, names)))
    qualifiers, traits = frozenset(tags & QUALIFIERS.keys()), frozenset(tags & TRAITS.keys()) - {""}
    traits |= {"double"} if doubled else set()
    if qualifiers & {"range", "amplitude"}:
        qualifiers, unsettled = _swing(qualifiers, traits)
        unknown += unsettled
    return Meaning(quantities, qualifiers, traits, " ".join(label), tuple(unknown), mixed)


def _swing(qualifiers: Tags, traits: Tags) -> tuple[Tags, list[str]]:
    """The qualifiers of a range or an amplitude, and any word that leaves open which of the two it is.

    Half a range is an amplitude. Twice an amplitude is a range, and so is one from peak to peak.
    """
    others = qualifiers - {"range", "amplitude"}
    if "range" in qualifiers:
        return others | {"amplitude" if "half" in traits else "range"}, []
    others -= {"max"}  # a peak amplitude is the amplitude
    return others | {"range" if "double" in traits else "amplitude"}, sorted(traits & {"half", "total"})
