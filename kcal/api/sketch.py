"""The sketch that `kcal.view` draws without a solve."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from kcal.analysis.geometry import MeasuredGeometry, unsolved
from kcal.analysis.measures import Measures
from kcal.calibration.drafting import drawing_of
from kcal.common.cautions import Caution
from kcal.common.files import write_text
from kcal.common.results import escaped
from kcal.common.workers import Workers
from kcal.display.fields.screen import open_picture
from kcal.display.figures import pixels, save, svg
from kcal.display.sketch.drawn import Drawn
from kcal.display.sketch.specimen import sketch_figure
from kcal.meshing.models import make_model
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings


@dataclass(frozen=True)
class Sketch:
    """The `figure`, also as `svg`, with what was measured for it and the design's warnings."""

    title: str
    figure: Figure
    svg: str
    measures: Measures
    warnings: tuple[Caution, ...]

    def save(self, path: Path) -> None:
        """As a picture or a page, by the suffix."""
        if path.suffix.lower() != ".html":
            save(self.figure, path)
            return
        head = f'<!DOCTYPE html>\n<meta charset="utf-8"><title>{escaped(self.title)}</title>\n'
        write_text(path, head + self.svg)

    def show(self) -> None:
        """In a window, until that is closed."""
        with Workers(2) as workers:  # with one job there would be no child to take a crash
            open_picture(workers, pixels(self.figure))


def sketch(design: Design, lam: float, settings: Settings) -> Sketch:
    """Mesh the design, measure it and draw it."""
    title = f"{design.file.title or design.name}: λ = {lam:g}, in mm"
    geometry = MeasuredGeometry(design, lam, make_model(design, lam, settings))
    measures = unsolved(geometry, next(iter(geometry.model.loadings.values())), settings.load)
    figure = sketch_figure(
        Drawn[Any](design, drawing_of(geometry, settings.load), settings.load, measures), title
    )
    return Sketch(title, figure, svg(figure), measures, geometry.cautions)
