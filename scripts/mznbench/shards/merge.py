"""What the shards' answers add up to."""

from dataclasses import dataclass

from ..results import Kind
from .job import COMPLETE, SOLUTION_END, UNKNOWN, UNSATISFIABLE, Attempt, Job


@dataclass(frozen=True)
class Answer:
    # FlatZinc output.
    text: str
    # The shards that have to run again before the answer is final.
    unfinished: list[int]


def best(job: Job, attempts: dict[int, list[Attempt]]) -> Attempt | None:
    """The attempt with the best solution or, without an objective, with any."""
    found = [each for shard in attempts.values() for each in shard if each.solutions]
    if job.kind is Kind.SAT:
        return next(iter(found), None)
    sign = 1 if job.kind is Kind.MIN else -1
    valued = [each for each in found if each.objective is not None]
    return min(valued, key=lambda each: sign * (each.objective or 0), default=None)


def merge(job: Job, attempts: dict[int, list[Attempt]]) -> Answer:
    unfinished = [n for n, shard in attempts.items() if not any(a.is_finished for a in shard)]
    winner = best(job, attempts)
    if job.lists_all:
        # Attempts at one shard overlap, so only the one that got furthest counts.
        shards = [shard for shard in attempts.values() if shard]
        furthest = [max(shard, key=lambda a: (a.is_finished, len(a.solutions))) for shard in shards]
        solutions = [solution for each in furthest for solution in each.solutions]
    elif winner and job.kind is Kind.SAT:
        return Answer(winner.solutions[0] + SOLUTION_END, [])
    else:
        solutions = winner.solutions[-1:] if winner else []
    if solutions:
        status = "" if unfinished else COMPLETE
    else:
        status = UNKNOWN if unfinished else UNSATISFIABLE
    return Answer("".join(solution + SOLUTION_END for solution in solutions) + status, unfinished)
