"""The text of Abaqus, CalculiX and Nastran decks, with the files that they include."""

from geometry._decks._deck import Deck, deck_format, included_bytes, read_deck

__all__ = ["Deck", "deck_format", "included_bytes", "read_deck"]
