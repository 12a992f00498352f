"""The needle driven through its cam track: one feed, or service."""

from fea.knitting._feed._run import bounce_speed, run_feed
from fea.knitting._feed._service import check_service, solve_service
from fea.knitting._feed._tally import widening

__all__ = ["bounce_speed", "check_service", "run_feed", "solve_service", "widening"]
