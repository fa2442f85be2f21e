"""SVG as text. A calibration is drawn with it, since importing matplotlib takes as long as the solving."""

import re
from dataclasses import dataclass
from html import escape

import numpy as np

INK, GREY, RED = "#1a1a1a", "#6b6b6b", "#c1272d"
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe and Ito
SUBSCRIPT = re.compile(r"(?<=\w)_([A-Za-zθ0-9]{1,3})\b")
"""How labels mark a subscript: K_II."""

FONT_SIZE = 13

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # XML has no way to say these


def literal(words: str) -> str:
    """Text that stays text in SVG and HTML."""
    return escape(_CONTROL.sub("\ufffd", words))


def tag(name: str, inside: str = "", /, **attributes: str | float) -> str:
    """One element round ready markup. An underscore in an attribute's name stands for a hyphen."""
    values = {k: literal(v) if isinstance(v, str) else f"{round(v, 2):g}" for k, v in attributes.items()}
    listed = "".join(f' {key.rstrip("_").replace("_", "-")}="{value}"' for key, value in values.items())
    return f"<{name}{listed}>{inside}</{name}>" if inside else f"<{name}{listed}/>"


def label(
    x: float, y: float, words: str, anchor: str = "middle", *, upright: bool = True, **style: str
) -> str:
    """Text with its subscripts, centred in height on (x, y). Unless `upright` it reads upward."""
    lowered = r'<tspan dy="3" font-size="75%">\1</tspan><tspan dy="-3">&#8203;</tspan>'
    turn = {} if upright else {"transform": f"rotate(-90 {x:.2f} {y:.2f})"}
    inside = SUBSCRIPT.sub(lowered, literal(words))
    return tag("text", inside, x=x, y=y + 0.35 * FONT_SIZE, text_anchor=anchor, **turn, **style)


def text_width(words: str) -> float:
    """An estimate, in pixels: the reader's font is not known."""
    return 0.53 * FONT_SIZE * len(words)


def polyline(points: np.ndarray) -> str:
    """Path data through `points`, given as (point, 2)."""
    return "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in np.asarray(points).tolist())


def arcs(edges: np.ndarray, *, joined: bool = False) -> str:
    """Path data of quadratic edges, given as (edge, start end middle, 2). A Bézier curve is that parabola.

    If `joined`, each edge starts where the one before it ends.
    """
    start, end, middle = edges.swapaxes(0, 1)
    rows = np.hstack([start, 2 * middle - (start + end) / 2, end])
    move, curve = "M%.1f %.1f", "Q%.1f %.1f %.1f %.1f"
    if joined:
        return (move + curve * len(rows)) % (*start[0].tolist(), *rows[:, 2:].ravel().tolist())
    return (move + curve) * len(rows) % tuple(rows.ravel().tolist())


def stroke(data: str, colour: str = INK, width: float = 1.0, **style: str) -> str:
    """A path, unfilled unless `style` says otherwise."""
    return tag("path", d=data, stroke=colour, stroke_width=width, **{"fill": "none", **style})


def arrow(tail: np.ndarray, head: np.ndarray, colour: str = INK, width: float = 0.7) -> str:
    """A line with a head that grows with its `width`."""
    along = (head - tail) / np.linalg.norm(head - tail) * (5 + 3 * width)
    across = 0.3 * np.array([-along[1], along[0]])
    point = polyline(np.array([head, head - along + across, head - along - across])) + "Z"
    return stroke(polyline(np.array([tail, head - 0.9 * along])), colour, width) + tag(
        "path", d=point, fill=colour
    )


@dataclass(frozen=True)
class Frame:
    """Takes millimetres, with y upward, to pixels: `scale` of them to a millimetre, and `corner` to `at`."""

    corner: np.ndarray
    at: np.ndarray
    scale: float

    def __call__(self, xy: np.ndarray) -> np.ndarray:
        """The pixels of points given as (…, 2)."""
        return self.at + (xy - self.corner) * [self.scale, -self.scale]


def picture(inside: str, box: tuple[float, float, float, float], title: str) -> str:
    """A whole picture on white, for a file or a page. `box` is its left, top, width and height."""
    left, top, width, height = box
    return tag(
        "svg",
        tag("title", literal(title))
        + tag("rect", x=left, y=top, width=width, height=height, fill="white")
        + inside,
        xmlns="http://www.w3.org/2000/svg",
        role="img",
        width=width,
        height=height,
        viewBox=" ".join(f"{value:.2f}" for value in box),
        font_family="Helvetica, Arial, 'Liberation Sans', sans-serif",
        font_size=FONT_SIZE,
        fill=INK,
        stroke_linejoin="round",
    )
