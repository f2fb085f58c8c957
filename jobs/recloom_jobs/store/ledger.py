"""What a run tells its root: that it is alive, and which stored outputs it uses. `recloom gc` goes by this."""

import json
import os
import socket
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from recloom_jobs.store.files import Files

FORMAT = 1
_BEAT_SECONDS = 60
# Past this, the file is rewritten at most once a second, or a long search would take quadratic time.
_MANY_USES = 1000


class Ledger:
    def __init__(self, files: Files, folder: str, pipeline: str) -> None:
        self._files = files
        self._uri = f"{folder}/ledger.json"
        self._writing = threading.Lock()
        self._closed = threading.Event()
        self._written_at = 0.0
        self._heading = {
            "format": FORMAT,
            "pipeline": pipeline,
            "started": datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z"),
            "status": "running",
            "machine": _machine(),
            "pid": os.getpid(),
        }
        self.uses: list[str] = []
        """Attempts' folders, as KEY/ATTEMPT, in the order of use."""

    def open(self) -> None:
        """From now on the file is rewritten every minute, which is how another machine knows that the run is alive."""
        self.write()
        threading.Thread(target=self._beat, daemon=True).start()

    def close(self, status: str) -> None:
        self._heading["status"] = status
        self._closed.set()
        with suppress(Exception):  # The root may be what failed.
            self.write()

    def claim(self, attempt: str) -> None:
        self.uses.append(attempt)
        if len(self.uses) <= _MANY_USES or time.monotonic() - self._written_at >= 1:
            self.write()

    def write(self) -> None:
        with self._writing:
            self._written_at = time.monotonic()
            self._files.write(self._uri, json.dumps({**self._heading, "uses": sorted(set(self.uses))}).encode())

    def _beat(self) -> None:
        while not self._closed.wait(_BEAT_SECONDS):
            with suppress(Exception):
                self.write()


def _machine() -> str:
    """Where a process id means the same, as containers can share a host name. `runner/history/` does likewise."""
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{socket.gethostname()} {boot} {Path('/proc/self/ns/pid').readlink()}"
    except OSError:
        return socket.gethostname()
