"""Conversions between the project's units and the consistent ones inside a formula."""

MM_PER_M = 1e3
PA_PER_MPA = 1e6
