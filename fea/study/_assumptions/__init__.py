"""The inputs that nobody has measured, and what they do to a comparison."""

from fea.study._assumptions._unknowns import UNKNOWNS, Unknown, with_values

__all__ = ["UNKNOWNS", "Unknown", "with_values"]
