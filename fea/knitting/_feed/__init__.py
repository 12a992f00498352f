"""The needle driven through one feed of a cam track."""

from fea.knitting._feed._results import FeedResult
from fea.knitting._feed._run import bounce_speed, run_feed
from fea.knitting._feed._track import Track

__all__ = ["FeedResult", "Track", "bounce_speed", "run_feed"]
