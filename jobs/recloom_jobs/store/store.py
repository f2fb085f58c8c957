"""Finished work, by key.

Each attempt writes to a folder of its own, and a small manifest written last makes it real. Nothing is renamed, and
two runs on one root cannot hurt each other: each goes on with a folder that no other run will change.
"""

import json
import re
import uuid
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from recloom_jobs.store import manifest as manifests
from recloom_jobs.store.files import Files, is_local, local_path
from recloom_jobs.store.inputs import InputIndex
from recloom_jobs.store.keys import Key
from recloom_jobs.store.ledger import Ledger
from recloom_jobs.store.manifest import Manifest
from recloom_jobs.store.versions import installed_versions

_ATTEMPT = re.compile(r"/stages/([0-9a-f]{32}/[0-9a-f]{12})(?:/|$)")
_FIELDS = frozenset({"rows", "facts", "notes"})


class Note(NamedTuple):
    """A warning or a piece of advice for the report."""

    code: str
    message: str


_DAMAGED = Note("damaged", "its files are missing or have changed")
_PARENT_REBUILT = Note("parent-rebuilt", "a stage that it reads has been made again since")


@dataclass(frozen=True)
class Output:
    """What a stage left. `facts` is small JSON; anything of the data's size is in `folder`."""

    folder: str = ""
    rows: int = 0
    facts: dict[str, Any] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    reused: bool = False


class _UnusableError(Exception):
    """A manifest is there, but its output is not what a fresh run would give."""

    def __init__(self, why: Note) -> None:
        self.why = why


class Store:
    def __init__(self, files: Files, root: str, ledger: Ledger, confirm: Callable[[], None] = lambda: None) -> None:
        """`confirm` is called between an attempt's work and its manifest, and raises if the work cannot be trusted."""
        self._confirm = confirm
        self._files = files
        self.root = root
        self.ledger = ledger
        self.inputs = InputIndex(files, root)
        self.rejections: list[Note] = []
        """Why each output that was there could not be reused, in the order of the look-ups."""
        self._manifests: dict[str, Manifest] = {}
        """The manifests that this run has read or written, by KEY/ATTEMPT."""

    def find(self, key: Key) -> Output | None:
        """The stored output, unless it is damaged, or was built from other attempts or with other libraries."""
        try:
            manifest = self._verified(key)
            self._check_parents(key, manifest)
        except FileNotFoundError:
            return None
        except _UnusableError as unusable:
            self.rejections.append(unusable.why)
            return None
        attempt = f"{key}/{manifest['attempt']}"
        self.ledger.uses += [attempt, *manifest["uses"]]
        notes = [Note(*note) for note in manifest["notes"]]
        return Output(self._folder(attempt), manifest["rows"], manifest["facts"], notes, reused=True)

    def make(self, key: Key, kind: str, compute: Callable[[str], Output]) -> Output:
        attempt, replaced = _new_attempt(), self._read(key)
        folder = self._folder(f"{key}/{attempt}")
        try:
            output = compute(folder)
            self._confirm()
        except Exception:
            # The failure may be the store's own, and must not be hidden by a second one.
            with suppress(Exception):
                self._files.remove(folder)
            raise
        # If another run finished first, both go on from its attempt, so that neither outdates the other's later work.
        if self._read(key) != replaced and (first := self.find(key)):
            self._files.remove(folder)
            return replace(first, reused=False)
        self._publish(key, kind, attempt, output, uses=())
        return output

    def remember(self, key: Key, kind: str, output: Output, uses: Sequence[str]) -> None:
        """Stores facts that stand for other outputs, and are found only while those are unchanged."""
        self._publish(key, kind, _new_attempt(), output, uses)

    def use(self, uri: str) -> None:
        """Claims the attempt in which a loaded model or an input lies, if any, though no key led to it."""
        self.ledger.uses += attempts_in(str(local_path(uri).resolve()) if is_local(uri) else uri)

    def versions_behind(self, attempts: Iterable[str]) -> dict[str, str]:
        """The versions that all these attempts were made with. Format 1 recorded none."""
        used = (self._manifests[attempt] for attempt in attempts if attempt in self._manifests)
        made = [manifest.get("versions", {}) for manifest in used if not manifest["uses"]]
        first, *others = made or [{}]
        return {name: version for name, version in first.items() if all(each.get(name) == version for each in others)}

    def has_format_1(self, key: str) -> bool:
        with suppress(ValueError):
            return bool(manifests.decode(self._read(key) or b"")["format"] == 1)
        return False

    def format_1_has_read(self, fingerprint: object) -> bool:
        """Whether an old run read an input that has no stage. Only format 1 listed files without their digests."""
        for file in self._files.match(f"{self.root}/runs/*/definitions.json"):
            with suppress(OSError, ValueError, KeyError, TypeError), self._files.open(file.uri) as stream:
                if any(step["reads"] == fingerprint for step in json.load(stream)["steps"]):
                    return True
        return False

    def _verified(self, key: str) -> Manifest:
        if (content := self._read(key)) is None:
            raise FileNotFoundError
        try:
            manifest = manifests.decode(content)
            attempt = f"{key}/{manifest['attempt']}"
            if not (
                _FIELDS.issubset(manifest) and manifests.has_its_files(manifest, self._files, self._folder(attempt))
            ):
                raise _UnusableError(_DAMAGED)
            self._check_libraries(manifest)
            for used_key, used_attempt in (use.split("/") for use in manifest["uses"]):
                if self._verified(used_key)["attempt"] != used_attempt:
                    raise _UnusableError(_PARENT_REBUILT)
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            raise _UnusableError(_DAMAGED) from None
        self._manifests[attempt] = manifest
        return manifest

    def _check_libraries(self, manifest: Manifest) -> None:
        for library in manifest.get("libraries", ()):
            if (then := manifest["versions"].get(library)) != (now := self._versions.get(library)):
                raise _UnusableError(Note("library-changed", f"{library}: {then or 'none'} → {now or 'none'}"))

    def _check_parents(self, key: Key, manifest: Manifest) -> None:
        parents = key.attempts()
        if manifest["format"] == 1:
            # It names no parents, but any that is of a later format was made after it.
            is_current = all(self._manifests[parent]["format"] == 1 for parent in parents)
        else:
            is_current = manifest["parents"] == parents
        if not is_current:
            raise _UnusableError(_PARENT_REBUILT)

    def _publish(self, key: Key, kind: str, attempt: str, output: Output, uses: Sequence[str]) -> None:
        fields = {
            "kind": kind,
            "attempt": attempt,
            "rows": output.rows,
            "facts": output.facts,
            "notes": output.notes,
            "uses": sorted(set(uses)),
            "parents": key.attempts(),
            "libraries": sorted(key.libraries),
            "versions": self._versions,
        }
        content = manifests.encode(self._files, self._folder(f"{key}/{attempt}"), fields)
        # The ledger first, so that even a run that is killed has claimed all that it finished.
        self.ledger.claim(f"{key}/{attempt}")
        self._files.write(self._manifest(key), content)
        self._manifests[f"{key}/{attempt}"] = {"format": manifests.FORMAT, **fields}

    @cached_property
    def _versions(self) -> dict[str, str]:
        return installed_versions()

    def _read(self, key: str) -> bytes | None:
        with suppress(FileNotFoundError), self._files.open(self._manifest(key)) as stream:
            return stream.read()
        return None

    def _manifest(self, key: str) -> str:
        return f"{self.root}/stages/{key}/manifest.json"

    def _folder(self, attempt: str) -> str:
        return f"{self.root}/stages/{attempt}"


def attempts_in(uri: str) -> list[str]:
    """The KEY/ATTEMPT in whose folder a URI lies, if there is one."""
    return _ATTEMPT.findall(uri)[-1:]


def _new_attempt() -> str:
    return uuid.uuid4().hex[:12]
