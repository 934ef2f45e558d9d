"""The MiniZinc Challenge's pairwise scoring."""

from enum import Enum, auto

from .results import Kind, Result, Status


class Rule(Enum):
    COMPLETE = auto()
    INCOMPLETE = auto()


def points(own: Result, other: Result, rule: Rule, tolerance: float) -> float:
    """What `own` earns against `other` on one instance."""
    if not own.solved:
        return 0.0
    if not other.solved:
        return 1.0
    if own.kind in (Kind.MIN, Kind.MAX):
        proved, other_proved = own.status is Status.OPTIMAL, other.status is Status.OPTIMAL
        if rule is Rule.COMPLETE and proved != other_proved:
            return float(proved)
        if own.kind.better(own.objective, other.objective, tolerance):
            return 1.0
        if own.kind.better(other.objective, own.objective, tolerance):
            return 0.0
        if rule is Rule.INCOMPLETE:
            return 0.5
    own_time, other_time = whole_seconds(own), whole_seconds(other)
    return other_time / (own_time + other_time) if own_time + other_time else 0.5


def whole_seconds(result: Result) -> int:
    # Rounding first keeps a run that was cut at the limit from summing to just under it.
    return int(round(result.total_seconds, 6))
