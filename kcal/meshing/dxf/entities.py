"""What a CAD program shows of a DXF file's model space, in the drawing's own unit."""

import functools
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.math import Matrix44
from ezdxf.xclip import XClip

from kcal.common.errors import InputError
from kcal.meshing.dxf.document import open_document
from kcal.meshing.dxf.strokes import Stroke, strokes_of, unusable

_NOTES = "ATTDEF ATTRIB ARC_DIMENSION DIMENSION HATCH IMAGE LEADER MTEXT MULTILEADER MLEADER RAY SOLID TEXT"
_NOTES += " TOLERANCE VIEWPORT WIPEOUT XLINE ACAD_TABLE OLE2FRAME LARGE_RADIAL_DIMENSION MPOLYGON"
_PLAIN = ("CONTINUOUS", "SOLID", "BYLAYER", "BYBLOCK")
_MOST = 5000  # entities

XREF, CLIPPED = "external reference", "clipped block"


@dataclass(frozen=True)
class _Block:
    """What a block's entities take from the references that put them into the drawing."""

    placed: Matrix44
    layer: str = "0"
    linetype: str = "CONTINUOUS"
    frozen: frozenset[str] = frozenset()


@functools.lru_cache(maxsize=1)  # one solve meshes the outline several times
def read_strokes(content: bytes, name: str) -> tuple[tuple[Stroke, ...], float | None]:
    """What the file `name` draws, and its unit in mm if it states one."""
    try:
        document, unit = open_document(content, name)
        found = _strokes(document, document.modelspace(), _Block(Matrix44()))
        with np.errstate(invalid="ignore"):
            strokes = tuple(itertools.islice(found, _MOST + 1))
    except InputError:
        raise
    except Exception as error:  # a damaged file can make ezdxf raise nearly anything
        cause = " ".join(str(error).split())[:120].rstrip(".") or type(error).__name__
        raise InputError(f"'{name}' cannot be read as DXF ({cause}); export it again") from None
    if len(strokes) > _MOST:
        raise InputError(f"'{name}' has over {_MOST:,} curves; save the specimen's outline alone")
    if not all(np.isfinite(stroke.trace).all() for stroke in strokes):
        raise InputError(f"'{name}' has a coordinate that is no number; export it again")
    return strokes, unit


def _strokes(document: Any, entities: Iterable[Any], block: _Block) -> Iterator[Stroke]:
    """Within a block, layer 0 is that of the reference, and so is the linetype BYBLOCK.

    A reference on a frozen layer hides its whole block. A layer that is off hides only what is on it.
    """
    for entity in entities:
        if entity.dxftype() in _NOTES.split() or getattr(entity.dxf, "invisible", False):
            continue
        name = getattr(entity.dxf, "layer", "0")
        name = block.layer if name == "0" else name
        layer = document.layers.get(name) if name in document.layers else None
        shown = frozenset([decode_mif_to_unicode(decode_dxf_unicode(layer.dxf.name if layer else name))])
        frozen = block.frozen | shown if layer and layer.is_frozen() else block.frozen
        linetype = getattr(entity.dxf, "linetype", "BYLAYER").upper()
        inherited = {"BYBLOCK": block.linetype, "BYLAYER": layer.dxf.linetype.upper() if layer else linetype}
        linetype = inherited.get(linetype, linetype)
        if entity.dxftype() != "INSERT":
            parts = strokes_of(entity, block.placed)
        elif missing := _not_in_the_file(entity):
            parts = iter([unusable(missing)])
        else:
            for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                inner = _Block(each.matrix44() @ block.placed, name, linetype, frozen)
                yield from _strokes(document, entity.block(), inner)
            continue
        for part in parts:
            yield replace(
                part,
                layers=shown,
                hidden_by=frozen | shown if layer and layer.is_off() else frozen,
                dashed=_has_gaps(document, linetype),
                linetype="" if linetype in _PLAIN else linetype,
                plotted=not layer or bool(layer.dxf.plot),
            )


def _not_in_the_file(reference: Any) -> str | None:
    """The kind of a block reference that shows something other than its block's entities."""
    if reference.block() is None:
        raise ValueError(f"the block '{reference.dxf.name}' is missing")
    if reference.block().block.is_xref or reference.block().block.is_xref_overlay:
        return XREF
    return CLIPPED if XClip(reference).is_clipping_enabled else None


def _has_gaps(document: Any, linetype: str) -> bool:
    """By its pattern. One that the file does not define may have any."""
    if linetype in _PLAIN or linetype not in document.linetypes:
        return linetype not in _PLAIN
    return any(tag.code == 49 and tag.value < 0 for tag in document.linetypes.get(linetype).pattern_tags.tags)
