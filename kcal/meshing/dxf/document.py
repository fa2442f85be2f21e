"""Opening a DXF file, in whatever form and code page it was saved, and the unit that it states."""

import io
import logging
import re
from contextlib import suppress
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from kcal.common.errors import InputError
from kcal.common.text import decode

_SURVEY_INCH = 1e5 / 3937
# The mm in each unit of $INSUNITS. ezdxf's own table lacks six of them.
_UNITS = {
    1: 25.4,
    2: 304.8,
    3: 1609344.0,
    8: 25.4e-6,
    9: 0.0254,
    10: 914.4,
    4: 1.0,
    5: 10.0,
    6: 1e3,
    7: 1e6,
    11: 1e-7,
    12: 1e-6,
    13: 1e-3,
    14: 1e2,
    15: 1e4,
    16: 1e5,
    17: 1e12,
    18: 1.495978707e14,
    19: 9.4607304725808e18,
    20: 3.0856775814914e19,
    **{code: _SURVEY_INCH * inches for code, inches in {21: 12, 22: 1, 23: 36, 24: 63360}.items()},
}

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # or it prints what it mends in a file's tables


def open_document(content: bytes, name: str) -> tuple[Drawing, float | None]:
    """The drawing in the file `name`, and its unit in mm if it states one."""
    if content.startswith(b"AC10"):
        raise InputError(f"'{name}' is a DWG file; save it as DXF")
    if not content.strip():
        raise InputError(f"'{name}' is empty; export it again")
    if content.startswith(b"AutoCAD Binary DXF"):
        document = Drawing.load(binary_tags_loader(content))
    else:
        text = re.sub(r"[ \t]+\n", "\n", _text(content, Path(name)).strip() + "\n")
        document, content = ezdxf.read(io.StringIO(text)), text.encode()
    # Without a header ezdxf would make up metres.
    return document, _UNITS.get(document.units) if b"$INSUNITS" in content else None


def _text(content: bytes, path: Path) -> str:
    """Unicode if it is that, and else in the code page that it states.

    Many programs state 1252 whatever they write, so then the encoding is detected.
    """
    stated = re.search(rb"(?i)\$DWGCODEPAGE\s+3\s+(?:ANSI_|DOS)(\d+)", content)
    page = f"cp{int(stated[1])}" if stated else "cp1252"
    with suppress(InputError):
        text, encoding = decode(content, path)
        if encoding.startswith("utf") or page == "cp1252":
            return text
    return decode(content.decode(page, errors="replace").encode(), path)[0]
