"""A finished study, and the folder that it is saved to."""

from fea.study._finished._folder import locked, require_replaceable, require_writable
from fea.study._finished._saving import report_mark
from fea.study._finished._study import Study, load

__all__ = ["Study", "load", "locked", "report_mark", "require_replaceable", "require_writable"]
