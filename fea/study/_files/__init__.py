"""Study files: TOML in, the arguments of one call of the Python route out."""

from fea.study._files._reader import read_file, run_file

__all__ = ["read_file", "run_file"]
