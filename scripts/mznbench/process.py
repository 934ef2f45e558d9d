"""Run one child process under a time limit, and measure it."""

import os
import resource
import select
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from typing import IO

POLL_SECONDS = 0.02
# Between SIGTERM and SIGKILL, for a solver to print its last solution and statistics.
GRACE_SECONDS = 1.0
EXCERPT_BYTES = 200
MAXRSS_PER_MIB = 2**20 if sys.platform == "darwin" else 2**10


class Cancelled(Exception):
    """The user stopped the benchmark, so this run has no result."""


@dataclass(frozen=True)
class Exit:
    code: int
    seconds: float
    timed_out: bool
    peak_mib: float | None
    stderr: str

    @property
    def failure(self) -> str:
        """Why the process failed, or nothing. Being stopped at the limit is no failure."""
        if self.code == 0 or self.timed_out:
            return ""
        cause = f"exit code {self.code}" if self.code > 0 else f"signal {-self.code}"
        return f"{cause}: {self.stderr}" if self.stderr else cause


def run(
    command: Sequence[str | Path],
    limit: float,
    on_line: Callable[[float, str], None],
    cancel: Event,
    stdin: Path = Path(os.devnull),
) -> Exit:
    """Pass each line of stdout to `on_line` with the seconds since the start.

    The child leads its own process group, and none of the group outlives this call.
    """
    with tempfile.TemporaryFile() as stderr, stdin.open("rb") as source:
        start = time.monotonic()
        with subprocess.Popen(
            command, stdin=source, stdout=subprocess.PIPE, stderr=stderr, start_new_session=True
        ) as child:
            assert child.stdout
            lines = LineReader(
                child.stdout.fileno(), lambda line: on_line(time.monotonic() - start, line)
            )
            sampled_mib, timed_out = None, False
            try:
                while True:
                    # Look often at first, to catch the memory of a short run.
                    lines.read(min(POLL_SECONDS, (time.monotonic() - start) / 4))
                    sampled_mib = resident_peak_mib(child.pid) or sampled_mib
                    pid, status, usage = os.wait4(child.pid, os.WNOHANG)
                    seconds = time.monotonic() - start
                    if pid:
                        child.returncode = os.waitstatus_to_exitcode(status)
                        break
                    if cancel.is_set():
                        raise Cancelled
                    if seconds > limit and not timed_out:
                        timed_out = True
                        signal_group(child.pid, signal.SIGTERM)
                    elif seconds > limit + GRACE_SECONDS:
                        signal_group(child.pid, signal.SIGKILL)
            finally:
                signal_group(child.pid, signal.SIGKILL)
            lines.finish()

        # The kernel starts a child's peak at its parent's, so only a higher one is its own.
        own = usage.ru_maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        peak_mib = usage.ru_maxrss / MAXRSS_PER_MIB if own else sampled_mib
        return Exit(child.returncode, seconds, timed_out, peak_mib, excerpt(stderr))


def excerpt(file: IO[bytes]) -> str:
    """The start and the end of a log on one line, since programs give the cause at either."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    text = file.read(EXCERPT_BYTES)
    if size > 2 * EXCERPT_BYTES:
        text += b" ... "
        file.seek(-EXCERPT_BYTES, os.SEEK_END)
    return " ".join((text + file.read()).decode(errors="replace").split())


class LineReader:
    """Splits a pipe into lines without ever blocking on a partial one."""

    def __init__(self, descriptor: int, on_line: Callable[[str], None]) -> None:
        self.descriptor = descriptor
        self.on_line = on_line
        self.pending = bytearray()
        self.closed = False

    def read(self, timeout: float) -> bool:
        """Deliver what arrives within the timeout. Returns whether anything did."""
        if self.closed:
            # The writer is about to exit; a long sleep would add to its measured time.
            time.sleep(min(timeout, 0.001))
            return False
        if not select.select([self.descriptor], [], [], timeout)[0]:
            return False
        chunk = os.read(self.descriptor, 1 << 16)
        self.closed = not chunk
        self.pending += chunk
        if b"\n" in chunk:
            *lines, self.pending = self.pending.split(b"\n")
            for line in lines:
                self.on_line(line.decode(errors="replace").rstrip("\r"))
        return bool(chunk)

    def finish(self) -> None:
        while self.read(0):
            pass
        if self.pending:
            self.on_line(self.pending.decode(errors="replace"))


def signal_group(leader: int, number: signal.Signals) -> None:
    # macOS answers PermissionError for a group of zombies.
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, number)


def resident_peak_mib(pid: int) -> float | None:
    """The peak so far of a live process, where there is a /proc."""
    with suppress(OSError):
        for line in Path(f"/proc/{pid}/status").read_bytes().splitlines():
            if line.startswith(b"VmHWM:"):
                return int(line.split()[1]) / 1024
    return None
