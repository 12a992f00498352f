"""A study's rows, its columns, and tables of them."""

from fea.study._tables import _shown as shown
from fea.study._tables._columns import (
    RESULT_COLUMNS,
    Column,
    parameter_column,
    plain_number,
    result_column,
    weakest,
)
from fea.study._tables._row import LoadReduction, Row, finished_service, load_reduction
from fea.study._tables._table import Table, table_of

__all__ = [
    "RESULT_COLUMNS",
    "Column",
    "LoadReduction",
    "Row",
    "Table",
    "finished_service",
    "load_reduction",
    "parameter_column",
    "plain_number",
    "result_column",
    "shown",
    "table_of",
    "weakest",
]
