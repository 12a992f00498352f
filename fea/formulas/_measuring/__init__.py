"""Measuring on a machine: a cam's error, and a gauge for deflections."""

from fea.formulas._measuring._cam_error import measured_cam_error
from fea.formulas._measuring._gauge import gauge_frequency

__all__ = ["gauge_frequency", "measured_cam_error"]
