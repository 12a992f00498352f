"""A DXF file as ezdxf's document, with the liberties that other programs take put right."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from typing import Any

from geometry._base import InputError

_UNITS = {
    1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 8: "uin", 9: "mil", 10: "yd", 12: "nm",
    13: "um", 14: "dm",
}  # fmt: skip
# ezdxf finds the data of these entities by a marker, which simple programs leave out.
_SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "SPLINE": "AcDbSpline", "ELLIPSE": "AcDbEllipse"}
_COMMON_CODES = {5, 6, 8, 48, 60, 62, 67, 330, 370, 410, 420}


def load_document(data: bytes) -> Any:
    """Read text in any of its encodings, or the binary form."""
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader, tag_compiler
    from ezdxf.recover import safe_tag_loader

    if re.match(rb"AC\d[\d.]{2}", data):
        raise InputError("it is a DWG file; save it from CAD as DXF")
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16", "replace").encode()
    binary = data.startswith(b"AutoCAD Binary DXF")
    if not binary:
        data = data.removeprefix(b"\xef\xbb\xbf").rstrip(b"\x1a\0").strip()
        lines = re.split(rb"\r*\n|\r", data)
        data = b"\n".join(line.rstrip() for line in lines) + b"\n"
        if not re.match(rb"(0|999)\n", data):
            raise InputError("it does not start as a DXF file does")
    # Without a handler, Python would print the library's log to the user.
    if not (log := logging.getLogger("ezdxf")).handlers:
        log.addHandler(logging.NullHandler())
    try:
        tags = (
            tag_compiler(iter(binary_tags_loader(data)))
            if binary
            else safe_tag_loader(io.BytesIO(data))
        )
        return Drawing.from_tags(_completed(tags))
    except InputError:
        raise
    except Exception as error:  # A damaged file fails wherever the parser happens to be.
        line = re.search(r"line:? (\d+)", str(error))
        where = f" near line {line[1]}" if line else ""
        raise InputError(
            f"its DXF records cannot be read{where}; save it again from CAD"
        ) from error


def declared_unit(document: Any, overruled: bool) -> str | None:
    """The unit that the header states."""
    code = document.header.get("$INSUNITS", 0)
    if code and code not in _UNITS and not overruled:
        raise InputError(f"its unit ($INSUNITS {code}) is unusual; give `unit`")
    return _UNITS.get(code)


def _completed(tags: Iterable[Any]) -> Iterator[Any]:
    """Add what ezdxf needs. It would make up a missing header, with the metre as its unit."""
    from ezdxf.lldxf.types import DXFTag

    records: list[list[Any]] = []
    for tag in tags:
        if tag.code == 0:
            records.append([DXFTag(0, tag.value.strip().upper())])
        elif tag.code != 999 and records:
            records[-1].append(tag)
    if not records or records[-1][0].value not in ("EOF", "ENDSEC"):
        raise InputError("the DXF file is cut short")
    if not any(record[:2] == [(0, "SECTION"), (2, "HEADER")] for record in records):
        header = (0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009"), (0, "ENDSEC")
        yield from (DXFTag(*tag) for tag in header)
    for first, *rest in records:
        marker = _SUBCLASSES.get(first.value)
        if marker and not {(100, "AcDbEntity"), (100, marker)} <= {(t.code, t.value) for t in rest}:
            common = [tag for tag in rest if tag.code in _COMMON_CODES]
            own = [tag for tag in rest if tag.code not in {100, *_COMMON_CODES}]
            rest = [DXFTag(100, "AcDbEntity"), *common, DXFTag(100, marker), *own]
        yield from (first, *rest)
    if records[-1][0].value != "EOF":
        yield DXFTag(0, "EOF")
