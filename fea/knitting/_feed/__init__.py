"""The needle driven through one feed of a cam track."""

from fea.knitting._feed._run import bounce_speed, run_feed
from fea.knitting._feed._service import check_service, solve_service

__all__ = ["bounce_speed", "check_service", "run_feed", "solve_service"]
