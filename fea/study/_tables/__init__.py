"""A study's rows, its columns, and tables of them."""

from fea.study._tables._columns import (
    RESULT_COLUMNS,
    Column,
    parameter_column,
    result_column,
    weakest,
)
from fea.study._tables._row import LoadReduction, Row, load_reduction
from fea.study._tables._table import Table, table_of

__all__ = [
    "RESULT_COLUMNS",
    "Column",
    "LoadReduction",
    "Row",
    "Table",
    "load_reduction",
    "parameter_column",
    "result_column",
    "table_of",
    "weakest",
]
