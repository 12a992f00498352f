"""Published measurements, each simulated as it was run and set beside the result."""

from fea.study._validation._validation import Validation, validate

__all__ = ["Validation", "validate"]
