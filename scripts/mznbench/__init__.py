"""Compare MiniZinc solvers in the manner of the MiniZinc Challenge.

`instances` and `solvers` read the user's request, `task` pairs them into independent runs,
`execute` performs one run, `local` schedules runs on this machine and `store` keeps the results.
`verdicts`, `scoring` and `summary` judge them; `tables`, `plots` and `report` present them.
"""


class UsageError(Exception):
    """A fault in the user's input. The message gives the place and the cause."""
