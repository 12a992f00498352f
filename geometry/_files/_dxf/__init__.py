"""A DXF file's bytes in, the curves that CAD shows out."""

from geometry._files._dxf._document import declared_unit, load_document
from geometry._files._dxf._strokes import Sheet, Stroke, read_sheet

__all__ = ["Sheet", "Stroke", "declared_unit", "load_document", "read_sheet"]
