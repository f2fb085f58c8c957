"""The job's side of the protocol: a growing file of events, and a report that is replaced whole."""

import json
import re
import threading
import time
import weakref
from contextlib import suppress
from typing import Any

from recloom_jobs.store.files import Files, is_local, local_path

EVENT_FORMAT = 1
# Cloud Storage allows one write a second to a name.
_TICK_SECONDS = 1.0
_REMOTE_REFRESH_SECONDS = 10
_DURATION = re.compile(rb'^(  "seconds": )([^,\n]+)', re.MULTILINE)


class Outbox:
    """Writes to a local folder at once. Other stores cannot append, so there each second's changes are one write.

    The first report, the last, and every event after the last are written at once everywhere. Until the last, the
    report's `seconds` is kept up to date, so that a job that is killed has left its duration.
    """

    def __init__(self, files: Files, folder: str) -> None:
        self._files = files
        self._is_local = is_local(folder)
        self._events_uri = f"{folder}/events.jsonl"
        self.report_uri = f"{folder}/report.json"
        self._events = bytearray()
        self._events_written = 0
        self._report: tuple[bytes, float] | None = None
        """The newest report, and when it was published."""
        self._report_written: tuple[bytes, float] | None = None
        self._report_written_at = 0.0
        self._writing = threading.Lock()
        self._ended = threading.Event()

    def send(self, event: str, **fields: Any) -> None:
        line = json.dumps({"format": EVENT_FORMAT, "event": event, **fields}, allow_nan=False)
        self._events += f"{line}\n".encode()
        if self._is_local or self._ended.is_set():
            self._flush()

    def publish(self, report: dict[str, Any]) -> None:
        is_first = self._report is None
        content = json.dumps(report, indent=2, allow_nan=False).encode()
        if report["status"] != "running":
            self._ended.set()
        self._report = content, time.monotonic()
        if is_first or self._is_local or self._ended.is_set():
            self._flush()
        if is_first:
            threading.Thread(
                target=_keep_ticking, args=(weakref.WeakMethod(self._tick), self._ended), daemon=True
            ).start()

    def _tick(self) -> None:
        is_stale = self._is_local or time.monotonic() - self._report_written_at >= _REMOTE_REFRESH_SECONDS
        # What fails here is written by a later tick, or fails the run at its end.
        with suppress(Exception):
            self._flush(refresh=is_stale)

    def _flush(self, *, refresh: bool = False) -> None:
        with self._writing:
            # Counted before the report is taken, so that no event arrives ahead of the report that it speaks of.
            size, report = len(self._events), self._report
            is_running = not self._ended.is_set()
            if report and (report is not self._report_written or (refresh and is_running)):
                content, published = report
                self._files.write(
                    self.report_uri, _aged(content, time.monotonic() - published) if is_running else content
                )
                self._report_written, self._report_written_at = report, time.monotonic()
            if size > self._events_written:
                self._write_events(size)
                self._events_written = size

    def _write_events(self, size: int) -> None:
        if not self._is_local:
            self._files.write(self._events_uri, bytes(self._events[:size]))
            return
        path = local_path(self._events_uri)
        path.parent.mkdir(parents=True, exist_ok=True)
        # From wherever the file ends, which completes a line that a full disk cut short.
        with path.open("ab" if self._events_written else "wb") as stream:
            stream.write(self._events[stream.tell() : size])


def _aged(report: bytes, seconds: float) -> bytes:
    """Edits the text, since encoding a large report every second would slow the job."""
    return _DURATION.sub(lambda found: b"%b%.3f" % (found[1], float(found[2]) + seconds), report, count=1)


def _keep_ticking(tick: "weakref.WeakMethod[Any]", ended: threading.Event) -> None:
    """Also stops when the outbox is dropped without a last report."""
    while not ended.wait(_TICK_SECONDS) and (call := tick()):
        call()
        del call
