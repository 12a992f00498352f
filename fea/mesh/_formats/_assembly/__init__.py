"""What a reader found, made into a checked quadratic mesh with its regions."""

from fea.mesh._formats._assembly._assemble import assemble

__all__ = ["assemble"]
