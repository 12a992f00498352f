"""The sparse Cholesky factorisation."""

from fea.solve._cholesky._factor import Factor, Factoriser

__all__ = ["Factor", "Factoriser"]
