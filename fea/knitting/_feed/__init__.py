"""The needle driven through one feed of a cam track."""

from fea.knitting._feed._run import bounce_speed, run_feed

__all__ = ["bounce_speed", "run_feed"]
