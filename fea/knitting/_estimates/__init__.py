"""Which hand formula and which published value go with a case."""

from fea.knitting._estimates._estimate import estimate, formulas_of
from fea.knitting._estimates._published import published
from fea.knitting._estimates._terms import Push, Specimen, Term, Twist

__all__ = ["Push", "Specimen", "Term", "Twist", "estimate", "formulas_of", "published"]
