"""The job's side of the protocol: a growing file of events, and a report that is replaced whole."""

import json
from typing import Any

from recloom_jobs.runtime.files import Files

EVENT_FORMAT = 1


class Outbox:
    def __init__(self, files: Files, folder: str) -> None:
        self._files = files
        self._folder = folder
        self._events = b""
        self.report_uri = f"{folder}/report.json"

    def send(self, event: str, **fields: Any) -> None:
        line = json.dumps({"format": EVENT_FORMAT, "event": event, **fields}, allow_nan=False)
        self._events += f"{line}\n".encode()
        # Object stores cannot append.
        self._files.write(f"{self._folder}/events.jsonl", self._events)

    def publish(self, report: dict[str, Any]) -> None:
        self._files.write(self.report_uri, json.dumps(report, indent=2, allow_nan=False).encode())
