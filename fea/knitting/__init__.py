"""A needle in its trick against a cam: compliance, impact, life, and formula beside FE."""

from fea.knitting._analyse import analyse, run_case as run_case
from fea.knitting._blow import (
    run_blow as run_blow,
    solve_impact as solve_impact,
    solve_statics as solve_statics,
)
from fea.knitting._crosscheck import CrossCheck, cross_check
from fea.knitting._estimates import estimate as estimate
from fea.knitting._feed import bounce_speed, run_feed
from fea.knitting._heat import analyse_heating
from fea.knitting._judgement import Check as Check, Fatigue as Fatigue, Limits, Verdict, judge
from fea.knitting._modes import natural_modes
from fea.knitting._motion import Transient as Transient
from fea.knitting._records import (
    ANALYSES as ANALYSES,
    EVERY_ANALYSIS as EVERY_ANALYSIS,
    Analysis as Analysis,
    Arrangement as Arrangement,
    Case,
    Cycles as Cycles,
    FeedResult,
    ImpactResult,
    Integration,
    Placement as Placement,
    Result,
    ServiceResult,
    StaticResult,
    TransientField as TransientField,
    Wave as Wave,
    Wear as Wear,
)
from fea.knitting._setup import Pair as Pair, at_rest as at_rest, clear_cache, meshed as meshed
from fea.knitting._speed_limit import SpeedLimit, speed_limit
from fea.machines import Track

__all__ = [
    "Case",
    "CrossCheck",
    "FeedResult",
    "ImpactResult",
    "Integration",
    "Limits",
    "Result",
    "ServiceResult",
    "SpeedLimit",
    "StaticResult",
    "Track",
    "Verdict",
    "analyse",
    "analyse_heating",
    "bounce_speed",
    "clear_cache",
    "cross_check",
    "judge",
    "natural_modes",
    "run_feed",
    "speed_limit",
]
