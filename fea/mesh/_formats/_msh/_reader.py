"""An .msh file's version, encoding and group names."""

import codecs
import re
from pathlib import Path

from fea.mesh._formats._msh._elements import Elements
from fea.mesh._formats._msh._sections import INT, REAL, SIZE, bodies
from fea.mesh._formats._msh._version_2 import take_version_2
from fea.mesh._formats._msh._version_4 import take_version_4
from fea.mesh._formats._raw import RawMesh, Unreadable
from geometry import MOST_BYTES, advise, read_bytes, read_text

_HEADER = re.compile(rb"\$MeshFormat\s+([\d.]+)\s+([01])\s+([48])[ \t\r]*\n(.{4})?", re.S)
_VERSIONS = {b"4.1": take_version_4} | dict.fromkeys((b"2", b"2.0", b"2.1", b"2.2"), take_version_2)
_NAME = re.compile(rb'^[ \t]*(\d) +(\d{1,10}) +"(.*)"', re.M)


def read_msh(path: Path) -> RawMesh:
    """Physical groups become regions."""
    raw, data = RawMesh(path, repeats=True), read_bytes(path)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, b"$\0", b"\0$")):
        data = read_text(path, MOST_BYTES).encode()
    header = _HEADER.search(data)
    if not header or header[1] not in _VERSIONS:
        raise raw.error(_what_it_is(data, header))
    if b"$EndElements" not in data:
        raise raw.error("the file ends before its elements do")
    order = ">" if header[4] == b"\0\0\0\1" else "<"
    types = {INT: f"{order}i4", SIZE: f"{order}i{header[3].decode()}", REAL: f"{order}f8"}
    try:
        elements = Elements(raw, _names(raw, data))
        _VERSIONS[header[1]](raw, elements, data, types if header[2] == b"1" else None)
    except Unreadable as error:
        raise raw.error(str(error)) from None
    return raw


def _what_it_is(data: bytes, header: re.Match[bytes] | None) -> str:
    if header or data.lstrip().startswith(b"$NOD"):
        version = header[1].decode() if header else "1"
        return f"version {version} of gmsh's format is not read; save it as version 2.2 or 4.1"
    if re.match(rb"\s*\(\d+ ", data):
        return "this is a Fluent mesh, and no gmsh mesh; export it as .inp or .bdf"
    return "this is no gmsh mesh of version 2.2 or 4.1"


def _names(raw: RawMesh, data: bytes) -> dict[tuple[int, int], str]:
    names = {}
    for dimension, group, name in _NAME.findall(b"".join(bodies(data, "PhysicalNames"))):
        try:
            text = name.decode()
        except UnicodeDecodeError:
            text = name.decode("latin-1")  # It keeps different names different.
            advise(raw.path, f"the name {text!r} is not UTF-8 and may be garbled")
        names[int(dimension), int(group)] = text
    return names
