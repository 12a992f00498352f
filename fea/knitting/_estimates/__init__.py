"""Which hand formula and which published value go with a case."""

from fea.knitting._estimates._estimate import estimate
from fea.knitting._estimates._published import published

__all__ = ["estimate", "published"]
