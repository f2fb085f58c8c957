"""Finished work, by key.

Each attempt writes to a folder of its own, and a small manifest written last makes it real. Nothing is renamed, and
two runs on one root cannot hurt each other: each goes on with the folder that it wrote or found.
"""

import json
import re
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from recloom_jobs.runtime.faults import demand_live_jvm
from recloom_jobs.runtime.files import Files, is_local, local_path
from recloom_jobs.runtime.ledger import Ledger

FORMAT = 1
_ATTEMPT = re.compile(r"/stages/([0-9a-f]{32}/[0-9a-f]{12})(?:/|$)")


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
    def __init__(self, files: Files, root: str, ledger: Ledger) -> None:
        self._files = files
        self._root = root
        self.ledger = ledger

    def find(self, key: str) -> Output | None:
        """The stored output, unless any of its files has gone or changed in size."""
        try:
            with self._files.open(self._manifest(key)) as stream:
                manifest = json.load(stream)
            folder = f"{self._root}/stages/{key}/{manifest['attempt']}"
            if manifest["format"] != FORMAT or manifest["files"] != self._listing(folder):
                return None
            notes = [Note(*note) for note in manifest["notes"]]
            self.ledger.uses += [f"{key}/{manifest['attempt']}", *manifest["uses"]]
            return Output(folder, manifest["rows"], manifest["facts"], notes, reused=True)
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None

    def has_manifest(self, key: str) -> bool:
        return bool(self._files.match(self._manifest(key)))

    def make(self, key: str, kind: str, compute: Callable[[str], Output]) -> Output:
        attempt = _new_attempt()
        folder = f"{self._root}/stages/{key}/{attempt}"
        try:
            output = compute(folder)
            demand_live_jvm()
        except Exception:
            # The failure may be the store's own, and must not be hidden by a second one.
            with suppress(Exception):
                self._files.remove(folder)
            raise
        self._publish(key, kind, attempt, output, uses=())
        return output

    def remember(self, key: str, kind: str, output: Output, uses: Sequence[str]) -> None:
        """Stores facts that stand for other outputs, so that whoever finds them keeps those from being collected."""
        self._publish(key, kind, _new_attempt(), output, uses)

    def use(self, uri: str) -> None:
        """For what may lie in a stage's folder though no key led to it, such as a loaded model or an input."""
        self.ledger.uses += _ATTEMPT.findall(str(local_path(uri).resolve()) if is_local(uri) else uri)

    def _publish(self, key: str, kind: str, attempt: str, output: Output, uses: Sequence[str]) -> None:
        manifest = {
            "format": FORMAT,
            "kind": kind,
            "attempt": attempt,
            "rows": output.rows,
            "facts": output.facts,
            "notes": output.notes,
            "files": self._listing(f"{self._root}/stages/{key}/{attempt}"),
            "uses": sorted(set(uses)),
        }
        # The ledger first, so that even a run that is killed has claimed all that it finished.
        self.ledger.uses.append(f"{key}/{attempt}")
        self.ledger.write()
        self._files.write(self._manifest(key), json.dumps(manifest, allow_nan=False).encode())

    def _manifest(self, key: str) -> str:
        return f"{self._root}/stages/{key}/manifest.json"

    def _listing(self, folder: str) -> list[list[object]]:
        attempt = folder.rpartition("/")[2]
        return [[file.uri.partition(f"/{attempt}/")[2], file.size] for file in self._files.below(folder)]


def _new_attempt() -> str:
    return uuid.uuid4().hex[:12]
