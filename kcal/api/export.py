"""`kcal.export`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from kcal.calibration.file import load_calibration
from kcal.calibration.fixing import chosen
from kcal.calibration.model import Calibration
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.files import PathLike, write_text
from kcal.common.given import accounted
from kcal.common.outputs import output_file
from kcal.common.results import Block, Result
from kcal.common.units import Quantity, quantity
from kcal.display import exports

FORMATS = {
    "python": (".py",),
    "spreadsheet": (".xlsx", ".tsv"),
    "latex": (".tex",),
    "easigrow": (".beta",),
    "plot": (".svg", ".png", ".pdf"),
    "report": (".html",),
}
"""The suffixes that stand for each format."""

_MARKS = {
    "python": "^# K-calibration of",
    "spreadsheet": r"\tY\tK_|^PK",
    "latex": "^% K-calibration of",
    "easigrow": r"^# .*/width and beta for |^([\d.e+-]+ [\d.e+-]+\s+)+$",  # the release wrote no comments
    "plot": "",
    "report": "<title>K-calibration",
}
_BINARY = (".xlsx", ".png", ".pdf")


@dataclass(frozen=True)
class Export(Result):
    """The `text` of an export (None for a binary file), and the `file` that holds it, if any."""

    format: str
    file: str | None
    text: str | None

    def blocks(self) -> list[Block]:
        """The text itself, unless it went to a file."""
        return [f"Wrote {self.file}" if self.file else (self.text or "").rstrip("\n")]


@accounted
def export(
    calibration: Calibration | PathLike,
    *,
    format: str | None = None,
    out: PathLike | None = None,
    friction: Quantity | None = None,
    loading: str | None = None,
    dimensions: Mapping[str, Quantity] | None = None,
) -> Export:
    """Write a calibration, or the one in a file or folder, for another program.

    `format` is "python", "spreadsheet", "latex", "easigrow", "plot" or "report".
    The suffix of `out` names the format where `format` does not. `friction` narrows a formula to one
    coefficient, as easigrow's table must be, and `dimensions` to one value of its variables. `loading`
    chooses among several; only the report shows all.
    """
    path = None if out is None else Path(out)
    suffix = path.suffix.lower() if path else ""
    format = _chosen(format, path, suffix)
    inputs = [calibration]
    if not isinstance(calibration, Calibration):
        calibration = load_calibration(calibration)
    left_out = [each.loading for each in calibration.other_loadings if loading is None and format != "report"]
    if left_out or loading is not None:
        calibration = calibration.under(loading)
    if dimensions and format in ("plot", "report"):
        raise InputError(f"the {format} shows the whole range; leave out --set")
    calibration = chosen(calibration, dimensions or {}, calibration.range.over)
    extract = exports.Extract(calibration, *calibration.friction_range)
    if friction is not None:
        if format in ("plot", "report"):
            raise InputError(f"the {format} shows every friction value; leave out --friction")
        value = calibration.checked_friction(quantity(friction, "number", "friction"))
        extract = exports.Extract(calibration, value, value)

    text, warnings = (None, ()) if suffix in _BINARY else _text(extract, format)
    if left_out:
        warnings += (
            Caution(
                "loadings-left-out",
                f"this is under {calibration.loading} only; for {', '.join(map(str, left_out))} give "
                "--loading",
            ),
        )
    if path is None:
        return Export(format, None, text, warnings=warnings)
    return output_file(path, FORMATS[format], inputs, _MARKS[format]).write_file(
        Export(format, str(path), text, warnings=warnings),
        lambda scratch: _write_binary(extract, scratch) if text is None else write_text(scratch, text),
    )


def _chosen(format: str | None, path: Path | None, suffix: str) -> str:
    implied = next((name for name, suffixes in FORMATS.items() if suffix in suffixes), None)
    if format is None:
        if implied is None:
            suffixes = ", ".join(suffix for own in FORMATS.values() for suffix in own)
            remedy = f"use --format ({', '.join(FORMATS)}), or end --out in {suffixes}"
            raise InputError(f"the format is not given; {remedy}")
        return implied
    require_known("format", [format], FORMATS)
    if path and implied not in (None, format):
        raise InputError(
            f"'{path}' is no name for the format {format}; end it in {' or '.join(FORMATS[format])}"
        )
    return format


def _text(extract: exports.Extract, format: str) -> tuple[str, tuple[Caution, ...]]:
    """The text, and what it cannot say itself."""
    if format == "easigrow":
        mode = extract.calibration.mode
        shear = Caution(
            "easigrow-mode", f"easigrow knows only mode I: give it growth constants measured in mode {mode}"
        )
        return exports.beta_table(extract), ((shear,) if mode != "I" else ())
    if format in ("plot", "report"):
        from kcal.display.report import plot_svg, report_html

        return (plot_svg if format == "plot" else report_html)(extract.calibration), ()
    writers = {"python": exports.python_module, "spreadsheet": exports.sheet_text, "latex": exports.latex}
    return writers[format](extract), ()


def _write_binary(extract: exports.Extract, path: Path) -> None:
    if path.suffix.lower() == ".xlsx":
        exports.write_workbook(extract, path)
    else:
        from kcal.display.charts.calibration import calibration_chart
        from kcal.display.figures import save

        save(calibration_chart(extract.calibration), path)
