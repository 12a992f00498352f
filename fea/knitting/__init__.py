"""A needle in its trick against a cam: compliance, impact, life, and formula beside FE."""

from fea.knitting._analyse import analyse
from fea.knitting._case import Case, Integration
from fea.knitting._feed import bounce_speed, run_feed
from fea.knitting._feed_results import FeedResult
from fea.knitting._limits import Limits
from fea.knitting._modes import natural_modes
from fea.knitting._results import ImpactResult, Result, StaticResult
from fea.knitting._track import Track
from fea.knitting._verdict import SpeedLimit, Verdict, judge, speed_limit

__all__ = [
    "Case",
    "FeedResult",
    "ImpactResult",
    "Integration",
    "Limits",
    "Result",
    "SpeedLimit",
    "StaticResult",
    "Track",
    "Verdict",
    "analyse",
    "bounce_speed",
    "judge",
    "natural_modes",
    "run_feed",
    "speed_limit",
]
