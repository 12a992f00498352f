"""A study as one HTML file that needs no network."""

from fea.view._report._page import write_page

__all__ = ["write_page"]
