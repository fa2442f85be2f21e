"""The figures that results show in a notebook: those that their commands write with `out`."""

import tempfile
from pathlib import Path

from kcal.analysis.solution import Solution
from kcal.calibration.model import Calibration
from kcal.common.results import Result
from kcal.display.charts.beach_marks import draw_fronts
from kcal.display.charts.calibration import calibration_chart
from kcal.display.charts.kinetic import draw_diagram
from kcal.display.charts.life import plot_life
from kcal.display.charts.lives import plot_lives
from kcal.display.charts.path import draw_path
from kcal.display.charts.solution import solution_chart
from kcal.display.charts.study import plot_study
from kcal.display.figures import image, svg
from kcal.growth.result import Grown
from kcal.lab.result import Reduction
from kcal.lives.answers.results import LifeResult
from kcal.lives.answers.series import Lives
from kcal.studies.result import Study


def figures_of(result: Result) -> str:
    """As HTML; nothing for a result that has none."""
    if isinstance(result, Calibration):
        return svg(calibration_chart(result))
    if isinstance(result, Solution):
        return svg(solution_chart(result)) if result.cycle or len(result.front) > 1 else ""
    with tempfile.TemporaryDirectory(prefix="kcal-") as folder:
        _draw(result, Path(folder, "figure.png"))
        about = f"Figure of the {type(result).__name__}"
        return "".join(image(path, about) for path in sorted(Path(folder).glob("*.png")))


def _draw(result: Result, path: Path) -> None:
    match result:
        case LifeResult() if result.history:
            plot_life(path, result)
        case Lives():
            plot_lives(path, result)
        case Reduction():
            draw_diagram([path], result)
        case Study():
            plot_study(result, path.parent)
        case Grown() if result.fronts:
            draw_fronts(result, path)
        case Grown(design=design) if design:
            draw_path(result, design, path)
