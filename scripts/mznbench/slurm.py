"""Run work as a Slurm job array, and wait for it."""

import shlex
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Event

from . import UsageError
from .local import signals_set
from .process import Cancelled

POLL_SECONDS = 0.5


def run_array(
    command: Sequence[str],
    indices: str,
    folder: Path,
    options: Sequence[str],
    poll: Callable[[], None] = lambda: None,
) -> None:
    """Run `command INDEX` for each index, such as `1-8` or `2,5`, with the logs in `folder`.

    A job that fails is not an error here: its results are missing. A stop signal cancels the array
    and raises `Cancelled`.
    """
    # The folder is not part of the log's name, where Slurm would expand a `%`.
    sbatch = ["sbatch", "--parsable", "--wait", f"--array={indices}", "--output=slurm-%A_%a.log"]
    script = f'#!/bin/sh\nexec {shlex.join(command)} "$SLURM_ARRAY_TASK_ID"\n'
    cancel = Event()
    try:
        job = subprocess.Popen(
            [*sbatch, *options],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
    except OSError as error:
        raise UsageError(f"cannot run sbatch ({error.strerror})") from None
    with job, signals_set(cancel):
        assert job.stdin and job.stdout
        job.stdin.write(script)
        job.stdin.close()
        number = job.stdout.readline().strip().partition(";")[0]
        if not number:
            raise UsageError("sbatch refused the job")
        while job.poll() is None and not cancel.wait(POLL_SECONDS):
            poll()
        if cancel.is_set():
            subprocess.run(["scancel", number], check=False)
            job.terminate()
    poll()
    if cancel.is_set():
        raise Cancelled
