"""A study as one HTML file that needs no network."""

from fea.view._report._page import page_of, store_page, write_page

__all__ = ["page_of", "store_page", "write_page"]
