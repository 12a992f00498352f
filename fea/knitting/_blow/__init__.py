"""The reference blow: the pair's static compliance, and one strike on a needle at rest."""

from fea.knitting._blow._impact import run_blow, solve_impact
from fea.knitting._blow._statics import solve_statics

__all__ = ["run_blow", "solve_impact", "solve_statics"]
