"""What every layer uses: array types, users' text kept as text, and child processes."""

from fea._base._arrays import Floats, Integers, Sparse
from fea._base._names import file_stem, folded, printable, spreadsheet_text
from fea._base._notices import listening, notify, on_terminal
from fea._base._once import once
from fea._base._process import Process

__all__ = [
    "Floats",
    "Integers",
    "Process",
    "Sparse",
    "file_stem",
    "folded",
    "listening",
    "notify",
    "on_terminal",
    "once",
    "printable",
    "spreadsheet_text",
]
