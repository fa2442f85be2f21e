"""What every command returns: an immutable result that shows itself as JSON, text and HTML."""

import dataclasses
import html
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike, fspath
from typing import Any, ClassVar

from kcal.common.cautions import Caution

HIDDEN = {"json": False}
"""Metadata of a dataclass field that stays out of the JSON."""

_MOST_FIELDS, _LONGEST_TEXT = 20, 60  # of a repr


class FrozenMap(Mapping[str, Any]):
    """A mapping that cannot be changed and, unlike `MappingProxyType`, can be sent to another process."""

    def __init__(self, items: Mapping[str, Any]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


@dataclass(frozen=True)
class Table:
    """Rows for people to read. Floats show six digits; format a cell yourself for fewer."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def _cells(self) -> list[list[str]]:
        return [[_cell(value) for value in row] for row in self.rows]

    def text(self) -> str:
        """Aligned columns, with numbers to the right."""
        cells = self._cells()
        lines = [list(self.header), *cells] if any(self.header) else cells
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        numeric = [all(c[:1] in "0123456789+-±–" for c in column) for column in zip(*cells, strict=True)]
        align = [str.rjust if right else str.ljust for right in numeric or [False] * len(widths)]
        return "\n".join(
            "  ".join(pad(c, w) for pad, c, w in zip(align, line, widths, strict=True)).rstrip()
            for line in lines
        )

    def html(self) -> str:
        """An HTML table in which every cell is text."""

        def row(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escaped(c)}</{tag}>" for c in cells) + "</tr>"

        head = row("th", self.header) if any(self.header) else ""
        return f"<table>{head}{''.join(row('td', cells) for cells in self._cells())}</table>"

    def markdown(self) -> str:
        """A Markdown table."""
        lines = [list(self.header), ["---"] * len(self.header), *self._cells()]
        return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in line) + " |" for line in lines)


Block = str | Table


@dataclass(frozen=True)
class Result:
    """The base of every public result. A subclass says in `blocks` what a person should see."""

    warnings: tuple[Caution, ...] = field(default=(), kw_only=True)

    _figures: ClassVar[Callable[[Any], str]] = staticmethod(lambda result: "")
    """The HTML of a result's figures. The `kcal` package supplies it, since only `display` can draw."""

    def __init_subclass__(cls) -> None:
        cls.__repr__ = Result.__repr__  # type: ignore[method-assign]  # or dataclass would list every field

    def __repr__(self) -> str:
        """Its plain numbers and names, as far as they fit in a few lines."""
        values = {own.name: getattr(self, own.name) for own in dataclasses.fields(self) if own.repr}
        parts = [
            f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in values.items()
            if isinstance(value, float | int) or (isinstance(value, str) and len(value) <= _LONGEST_TEXT)
        ]
        return f"{type(self).__name__}({', '.join([*parts[:_MOST_FIELDS], '...'])})"

    def blocks(self) -> Sequence[Block]:
        """Paragraphs and tables that name their units, without the warnings."""
        raise NotImplementedError

    @property
    def ok(self) -> bool:
        """False if the result reports a fault, so that the command exits with 1."""
        return True

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints, in the bare units."""
        return _fields(self)

    def __str__(self) -> str:
        return as_text(self._shown())

    def _repr_html_(self) -> str:
        return Result._figures(self) + as_html(self._shown())

    def _shown(self) -> list[Block]:
        return [*self.blocks(), *(f"warning: {warning}" for warning in self.warnings)]


def percent(share: float) -> str:
    """A relative error to two digits, such as `0.047 %`."""
    return f"{float(f'{100 * share:.2g}'):g} %"


def printable(text: str) -> str:
    """With a replacement mark for each character that XML has no way to say."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def escaped(text: str) -> str:
    """Text that stays text in HTML and SVG."""
    return html.escape(printable(text))


def as_text(blocks: Sequence[Block]) -> str:
    """Blocks for a terminal."""
    return "\n\n".join(block if isinstance(block, str) else block.text() for block in blocks)


def as_html(blocks: Sequence[Block]) -> str:
    """Blocks for a page or a notebook."""
    paragraph = '<p style="white-space:pre-wrap">{}</p>'
    return "\n".join(paragraph.format(escaped(b)) if isinstance(b, str) else b.html() for b in blocks)


def plain(value: Any) -> Any:
    """`value` in JSON's own types. A number that is not finite becomes null."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str):
        return str(value)  # and not one of its kinds, which orjson would refuse
    if value is None or isinstance(value, int):
        return value
    if dataclasses.is_dataclass(value):
        return _fields(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, PathLike):
        return fspath(value)
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return [plain(item) for item in value]


def _fields(value: Any) -> dict[str, Any]:
    shown = [f.name for f in dataclasses.fields(value) if f.metadata.get("json", True)]
    found = {name: plain(getattr(value, name)) for name in sorted(shown, key="warnings".__eq__)}
    if "warnings" in found:
        found["cautions"] = [plain(caution.to_dict()) for caution in value.warnings]
    return found


def _cell(value: object) -> str:
    if value is None:
        return "–"
    return f"{value + 0.0:.6g}" if isinstance(value, float) else str(value)
