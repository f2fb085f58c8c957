"""Local input files by their content, so that the same bytes are the same input whatever their place and time."""

import json
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from recloom_jobs.store.files import Files, digest_of

FORMAT = 1
# A file system's clock can be this coarse, so a younger file might change again and keep its times.
_SETTLED_NS = 2 * 10**9


def stamp_of(path: str) -> list[int]:
    """What any change to a local file alters. Unlike the modification time, the change time cannot be set back."""
    status = Path(path).stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


class InputIndex:
    """A root's `inputs.json`: each local file's digest, and the keys that format 1 gave to the same content."""

    def __init__(self, files: Files, root: str) -> None:
        self._files = files
        self._uri = f"{root}/inputs.json"
        self._unsettled: dict[str, list[Any]] = {}
        self._new: dict[str, dict[str, Any]] = {"files": {}, "keys": {}}

    def knows(self, path: str) -> bool:
        return self._known_digest(path) is not None

    def digest(self, path: str) -> str:
        """Reads the file only if its size or one of its times has changed."""
        if (digest := self._known_digest(path)) is None:
            began, stamp = time.time_ns(), stamp_of(path)
            digest = digest_of(path)
            is_settled = began - stamp[2] > _SETTLED_NS
            (self._new["files"] if is_settled else self._unsettled)[path] = [*stamp, digest]
        return digest

    def key(self, by_content: str, by_time: str, is_stored: Callable[[], bool]) -> str:
        """The key by content, unless format 1 stored this content under its key by size and time."""
        if by_time not in self._stored["keys"] and by_time not in self._new["keys"]:
            self._new["keys"][by_time] = by_content if is_stored() else None
        keys = {**self._stored["keys"], **self._new["keys"]}
        inherited = [key for key, content in keys.items() if content == by_content]
        return by_time if by_time in inherited else next(iter(inherited), by_content)

    def save(self) -> None:
        if any(self._new.values()):
            latest = self._read()  # Another run may have added to it.
            merged = {part: {**latest[part], **entries} for part, entries in self._new.items()}
            self._files.write(self._uri, json.dumps({"format": FORMAT, **merged}).encode())
            self._stored, self._new = merged, {part: {} for part in merged}

    def _known_digest(self, path: str) -> str | None:
        entry = self._unsettled.get(path) or self._new["files"].get(path) or self._stored["files"].get(path)
        return entry[-1] if entry and entry[:-1] == stamp_of(path) else None

    @cached_property
    def _stored(self) -> dict[str, dict[str, Any]]:
        return self._read()

    def _read(self) -> dict[str, dict[str, Any]]:
        with suppress(FileNotFoundError, ValueError, KeyError, TypeError), self._files.open(self._uri) as stream:
            index = json.load(stream)
            if index["format"] == FORMAT:
                return {part: dict(index[part]) for part in self._new}
        return {part: {} for part in self._new}
