"""What a study found, in the few sentences that open its printout and its report."""

from fea.study._advice._recommendation import Recommendation, of_one, recommend, standing
from fea.study._advice._remarks import doubts, highest_speed, listed, machine_line, passing_count

__all__ = [
    "Recommendation",
    "doubts",
    "highest_speed",
    "listed",
    "machine_line",
    "of_one",
    "passing_count",
    "recommend",
    "standing",
]
