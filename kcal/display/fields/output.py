"""Sending a scene where it was asked for."""

from pathlib import Path

from kcal.common.files import write_text
from kcal.common.results import escaped
from kcal.common.workers import Workers
from kcal.display.fields.nodal import NodalField
from kcal.display.fields.page import page_html
from kcal.display.fields.paper import save_figure
from kcal.display.fields.scene import Scene
from kcal.display.fields.screen import open_window, snapshots
from kcal.display.figures import image


def put_out(scene: Scene, whole: NodalField, path: Path | None, suffix: str, workers: Workers) -> str:
    """Write the format `suffix` to `path`, or with neither open a window. Returns HTML for a notebook."""
    if suffix == ".html":
        page = page_html(scene)
        if path:
            write_text(path, page)
        return f'<iframe srcdoc="{escaped(page)}" style="width:100%;height:720px;border:0"></iframe>'
    if path is None:
        open_window(workers, scene)
    elif suffix == ".vtu":
        whole.grid().save(path)
    else:
        save_figure(scene, snapshots(workers, scene), path)
        if suffix == ".png":
            return image(path, scene.heading)
    return ""
