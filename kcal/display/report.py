"""What a calibration shows besides its numbers."""

from pathlib import Path

from kcal.calibration.model import Calibration
from kcal.display.figures import COLOURS, drawing


def write_report(calibration: Calibration, folder: Path) -> list[Path]:
    """Plot the points and the fitted curves into `folder`."""
    path = folder / "calibration.png"
    with drawing(path) as figure:
        axes = figure.subplots()
        for index, friction in enumerate(sorted({p.friction for p in calibration.points})):
            lam, Y = zip(*((p.lam, p.Y) for p in calibration.points if p.friction == friction), strict=True)
            colour = COLOURS[index % len(COLOURS)]
            axes.plot(lam, Y, "o", color=colour, label=f"f = {friction:g}")
            axes.plot(lam, [calibration.Y(value, friction) for value in lam], color=colour)
        axes.set(xlabel="λ", ylabel="Y")
        axes.legend()
    return [path]
