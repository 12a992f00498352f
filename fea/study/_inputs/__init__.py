"""Numbers as people type them: units, CSV files, measurements and cam profiles."""

from fea.study._inputs._measurements import (
    Measured,
    MeasuredSeries,
    match_to_designs,
    read_measurements,
)
from fea.study._inputs._profiles import read_profile, read_track, write_profile

__all__ = [
    "Measured",
    "MeasuredSeries",
    "match_to_designs",
    "read_measurements",
    "read_profile",
    "read_track",
    "write_profile",
]
