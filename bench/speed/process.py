"""Whole commands, timed from outside."""

import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from speed.data import PROJECT

RECLOOM = ("node", "dist/cli/main.js")

_SAMPLING_SECONDS = 1


@dataclass(frozen=True)
class Finished:
    seconds: float
    output: str
    progress: list[tuple[float, str]]
    """The lines of standard error, each with the time at which it came."""
    peak_bytes: int
    """Of all its processes together, with shared pages counted once."""
    busy_cores: float
    """On the whole machine, as a mean. It shows a baseline that leaves a core idle."""


def execute(*command: str, cwd: Path = PROJECT) -> Finished:
    sizes, done = [0], threading.Event()

    def watch(pid: int) -> None:
        while not done.wait(_SAMPLING_SECONDS):
            sizes.append(_bytes_under(pid))

    with tempfile.TemporaryFile("w+") as output:
        psutil.cpu_percent()
        began = time.perf_counter()
        with subprocess.Popen(command, cwd=cwd, stdout=output, stderr=subprocess.PIPE, text=True) as process:
            threading.Thread(target=watch, args=(process.pid,), daemon=True).start()
            progress = [(time.perf_counter() - began, line) for line in process.stderr or ()]
        seconds = time.perf_counter() - began
        busy = psutil.cpu_percent() / 100 * psutil.cpu_count()
        done.set()
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{''.join(line for _, line in progress[-30:])}")
        output.seek(0)
        return Finished(seconds, output.read(), progress, max(sizes), busy)


def _bytes_under(pid: int) -> int:
    total = 0
    with suppress(psutil.NoSuchProcess):
        top = psutil.Process(pid)
        for process in (top, *top.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                total += process.memory_full_info().pss
    return total
