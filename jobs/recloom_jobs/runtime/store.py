"""Finished work, by key.

Each attempt writes to a folder of its own, and a small manifest written last makes it real. Nothing is renamed, and
two runs on one root cannot hurt each other: each goes on with the folder that it wrote or found.
"""

import json
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from recloom_jobs.runtime.files import Files

FORMAT = 1


class Note(NamedTuple):
    """A warning or a piece of advice for the report."""

    code: str
    message: str


@dataclass(frozen=True)
class Output:
    """What a stage left. `facts` is small JSON; anything of the data's size is in `folder`."""

    folder: str = ""
    rows: int = 0
    facts: dict[str, Any] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    reused: bool = False


class Store:
    def __init__(self, files: Files, root: str) -> None:
        self._files = files
        self._root = root

    def find(self, key: str) -> Output | None:
        """The stored output, unless any of its files has gone or changed in size."""
        try:
            with self._files.open(self._manifest(key)) as stream:
                manifest = json.load(stream)
            folder = f"{self._root}/stages/{key}/{manifest['attempt']}"
            if manifest["format"] != FORMAT or manifest["files"] != self._listing(folder):
                return None
            notes = [Note(*note) for note in manifest["notes"]]
            return Output(folder, manifest["rows"], manifest["facts"], notes, reused=True)
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None

    def make(self, key: str, kind: str, compute: Callable[[str], Output]) -> Output:
        attempt = uuid.uuid4().hex[:12]
        folder = f"{self._root}/stages/{key}/{attempt}"
        try:
            output = compute(folder)
        except Exception:
            # The failure may be the store's own, and must not be hidden by a second one.
            with suppress(Exception):
                self._files.remove(folder)
            raise
        manifest = {
            "format": FORMAT,
            "kind": kind,
            "attempt": attempt,
            "rows": output.rows,
            "facts": output.facts,
            "notes": output.notes,
            "files": self._listing(folder),
        }
        self._files.write(self._manifest(key), json.dumps(manifest, allow_nan=False).encode())
        return output

    def _manifest(self, key: str) -> str:
        return f"{self._root}/stages/{key}/manifest.json"

    def _listing(self, folder: str) -> list[list[object]]:
        attempt = folder.rpartition("/")[2]
        return [[file.uri.partition(f"/{attempt}/")[2], file.size] for file in self._files.below(folder)]
