"""The user's own parts, from drawings, CAD solids and meshes."""

from geometry._files._cam import CamFile
from geometry._files._dxf import drawn_curves
from geometry._files._export import export
from geometry._files._frame import MILLIMETRES_PER, Frame, box_around
from geometry._files._model import file_solid
from geometry._files._needle import NeedleFile
from geometry._files._part import FilePart, region_name
from geometry._files._shape import bounds, stamp
from geometry._files._source import (
    CAD_FORMATS,
    MESH_FORMATS,
    MOST_BYTES,
    PathName,
    advise,
    format_of,
    plain_file,
    read_bytes,
    tally,
    write_bytes,
)
from geometry._files._step import read_step

__all__ = [
    "CAD_FORMATS",
    "MESH_FORMATS",
    "MILLIMETRES_PER",
    "MOST_BYTES",
    "CamFile",
    "FilePart",
    "Frame",
    "NeedleFile",
    "PathName",
    "advise",
    "bounds",
    "box_around",
    "drawn_curves",
    "export",
    "file_solid",
    "format_of",
    "plain_file",
    "read_bytes",
    "read_step",
    "region_name",
    "stamp",
    "tally",
    "write_bytes",
]
