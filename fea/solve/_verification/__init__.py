"""Benchmarks with known answers, run through the solver that studies use."""

from fea.solve._verification._bar_on_bar import BarOnBar, strike_bar
from fea.solve._verification._check import Check
from fea.solve._verification._suite import verify

__all__ = ["BarOnBar", "Check", "strike_bar", "verify"]
