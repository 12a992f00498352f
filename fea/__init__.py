"""Finite elements and hand formulas for knitting needles and cams."""
