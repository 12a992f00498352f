"""A finished study, and the folder that it is saved to."""

from fea.study._finished._study import Study, load

__all__ = ["Study", "load"]
