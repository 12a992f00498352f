"""Dimensions in, named gmsh solids out. Lengths are in mm."""

from geometry import materials
from geometry._base import (
    GMSH_LOCK as GMSH_LOCK,
    GROUPED_OR_DECIMAL as GROUPED_OR_DECIMAL,
    NUMBER as NUMBER,
    AdviceWarning,
    AnalysisError,
    Box,
    Checked as Checked,
    InputError,
    Place as Place,
    Plottable as Plottable,
    Point as Point,
    Sizes as Sizes,
    Specification as Specification,
    factor as factor,
    gmsh_model as gmsh_model,
    heel_for_butt as heel_for_butt,
    is_common_unit as is_common_unit,
    parameter,
    quantity as quantity,
    read_quantity as read_quantity,
    read_text as read_text,
    specifications as specifications,
    to_number as to_number,
    unknown_name as unknown_name,
    warn_user as warn_user,
)
from geometry._catalogue import describe as describe, kinds as kinds
from geometry._decks import Deck as Deck, deck_format as deck_format, read_deck as read_deck
from geometry._files import (
    CAD_FORMATS as CAD_FORMATS,
    MESH_FORMATS as MESH_FORMATS,
    MILLIMETRES_PER as MILLIMETRES_PER,
    MOST_BYTES as MOST_BYTES,
    FilePart as FilePart,
    Frame as Frame,
    PathName as PathName,
    advise as advise,
    bounds as bounds,
    box_around as box_around,
    drawn_curves as drawn_curves,
    export as export,
    file_solid as file_solid,
    format_of as format_of,
    plain_file as plain_file,
    read_bytes as read_bytes,
    read_step as read_step,
    region_name as region_name,
    stamp as stamp,
    tally as tally,
    write_bytes as write_bytes,
)
from geometry._parts import (
    CamLayout as CamLayout,
    CamPart as CamPart,
    NeedleLayout as NeedleLayout,
    NeedlePart as NeedlePart,
    Part as Part,
    Solid as Solid,
    Stop as Stop,
    design_key as design_key,
)
from geometry.materials import Material

__all__ = [
    "AdviceWarning",
    "AnalysisError",
    "Box",
    "InputError",
    "Material",
    "materials",
    "parameter",
]
