"""The user's own parts, from drawings, CAD solids and meshes."""

from geometry._files._cam import CamFile
from geometry._files._export import export
from geometry._files._frame import MILLIMETRES_PER, Frame, as_drawn_point, as_names, box_around
from geometry._files._model import file_solid
from geometry._files._needle import NeedleFile
from geometry._files._part import FilePart
from geometry._files._seating import seat, tilt
from geometry._files._sheet import drawn_curves, read_drawing
from geometry._files._source import (
    CAD_FORMATS,
    MESH_FORMATS,
    MOST_BYTES,
    PathName,
    advise,
    format_of,
    plain_file,
    read_bytes,
    region_name,
    tally,
    write_bytes,
)
from geometry._files._survey import Survey, survey_drawing, survey_step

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
    "Survey",
    "advise",
    "as_drawn_point",
    "as_names",
    "box_around",
    "drawn_curves",
    "export",
    "file_solid",
    "format_of",
    "plain_file",
    "read_bytes",
    "read_drawing",
    "region_name",
    "seat",
    "survey_drawing",
    "survey_step",
    "tally",
    "tilt",
    "write_bytes",
]
