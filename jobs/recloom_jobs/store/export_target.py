"""The file or folder that an export writes. Its path is never a pattern, and no folder is ever removed."""

import os
import re
import shutil
import stat
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import NoReturn, cast

from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.store.files import FileInfo, Files, is_local, local_path

# In a folder, this file has the line "format 2", and then a line for each part that an export wrote.
_MARKER = "_recloom_export"
_FORMAT = 2
# Finder's file and the draft that a killed export leaves do not count as someone else's files.
_IGNORED = re.compile(r"\.DS_Store|\.[0-9a-f]{32}\.tmp")


def resolved(uri: str) -> str:
    """Follows every link, also one whose target is not there yet."""
    return os.path.realpath(local_path(uri)) if is_local(uri) else uri.rstrip("/")


def is_within(inner: str, outer: str) -> bool:
    return f"{inner}/".startswith(f"{outer.rstrip('/')}/")


def refuse(message: str, fix: str = "Export to another path.") -> NoReturn:
    raise InputError("export-refused", message, fix)


class ExportTarget:
    def __init__(self, files: Files, path: str, *, is_one_file: bool) -> None:
        self._files = files
        self._disk = _LocalDisk() if is_local(path) else cast(_LocalDisk, files)
        self._path = path
        self._is_one_file = is_one_file
        self.uri = resolved(path)

    def check(self) -> None:
        """Refuses what is in the way, and a folder in which the export would be mixed with other files."""
        try:
            self._check_kind()
            entries = self._disk.entries(self.uri)
            own = {_MARKER, *self._own_parts(entries)}
        except OSError as error:
            refuse(f"{self._path} cannot be written: {error.strerror}.")
        if others := [name for name in entries if name not in own and not _IGNORED.fullmatch(name)]:
            self._refuse_others(others)
        # An export that is up to date may have been made read-only since.
        if not self.written():
            self.check_access()

    def check_access(self) -> None:
        if is_local(self.uri):
            path = Path(self.uri)
            folder = next(each for each in (path, *path.parents) if each.is_dir())
            if not os.access(folder, os.W_OK | os.X_OK, effective_ids=True):
                refuse(f"{self._path} cannot be written: you may not write to {folder}.")

    def would_match(self, pattern: str, ending: str) -> bool:
        """Whether a source's file, folder or glob would take in what is exported here."""
        first = self.uri if self._is_one_file else f"{self.uri}/{_part_name(0, ending)}"
        names, globs = PurePosixPath(first).parts, PurePosixPath(resolved(pattern)).parts
        return len(globs) <= len(names) and all(a == b or fnmatchcase(a, b) for a, b in zip(names, globs, strict=False))

    def written(self) -> list[FileInfo]:
        """The data files that the next export replaces."""
        if self._is_one_file:
            return self._files.match(self.uri) if self._disk.kind(self.uri) == "file" else []
        entries = self._disk.entries(self.uri)
        return [file for name in sorted(self._own_parts(entries)) if (file := entries[name])]

    def write(self, source: Files, parts: Sequence[str], ending: str) -> None:
        """Checks the target again, since anything may have been saved there during the run."""
        self._check_kind()
        if self._is_one_file:
            self._copy(source, parts[0], self.uri)
            return
        entries = self._disk.entries(self.uri)
        old, new = self._own_parts(entries), [_part_name(number, ending) for number in range(len(parts))]
        if others := (entries.keys() - old) & set(new):
            self._refuse_others(list(others))
        # The marker lists each part for as long as it may exist, so that a killed export can be replaced.
        self._mark(sorted({*old, *new}))
        for name in old.difference(new):
            self._files.remove(f"{self.uri}/{name}")
        for part, name in zip(parts, new, strict=True):
            self._copy(source, part, f"{self.uri}/{name}")
        self._mark(new)

    def _check_kind(self) -> None:
        above = None
        # A store may refuse to show the folders above the one that it lets an account write to.
        with suppress(JobError):
            above = next(((uri, kind) for uri in _parents(self.uri) if (kind := self._disk.kind(uri))), None)
        if above and above[1] != "folder":
            refuse(f"{self._path} cannot be written: {above[0]} is not a folder.")
        if self._disk.kind(self.uri) not in (None, "file" if self._is_one_file else "folder"):
            self._refuse_others([])

    def _own_parts(self, entries: dict[str, FileInfo | None]) -> set[str]:
        if _MARKER not in entries:
            return set()
        if not entries[_MARKER]:
            self._refuse_others([_MARKER])
        with self._files.open(f"{self.uri}/{_MARKER}") as stream:
            listed = stream.read().decode(errors="replace").splitlines()
        if listed and (found := re.fullmatch(r"format (\S+)", listed[0])) and found[1] != str(_FORMAT):
            message = f"The export in {self._path} has format {found[1]}, and this recloom reads format {_FORMAT}."
            refuse(message, "Upgrade recloom, or export to another path.")
        return {name for name in listed or _unlisted_parts(entries) if entries.get(name)}

    def _refuse_others(self, names: list[str]) -> NoReturn:
        example = f", such as {min(names)}" if names else ""
        message = f"{self._path} holds files that an export did not put there{example}."
        refuse(message, "Export to another path, or remove them yourself.")

    def _mark(self, names: Sequence[str]) -> None:
        with tempfile.NamedTemporaryFile("w") as local:
            print(f"format {_FORMAT}", *names, sep="\n", file=local, flush=True)
            self._disk.upload(Path(local.name), f"{self.uri}/{_MARKER}")

    def _copy(self, source: Files, part: str, uri: str) -> None:
        if is_local(part):
            self._disk.upload(local_path(part), uri)
            return
        with source.open(part) as stream, tempfile.NamedTemporaryFile() as local:
            shutil.copyfileobj(stream, local)
            local.flush()
            self._disk.upload(Path(local.name), uri)


def _part_name(number: int, ending: str) -> str:
    return f"part-{number:05}.{ending}"


def _unlisted_parts(entries: dict[str, FileInfo | None]) -> list[str]:
    """In format 1 the marker is empty. Its parts have one ending, and are numbered from 0."""
    ending = "parquet" if _part_name(0, "parquet") in entries else "csv"
    count = next(number for number in range(len(entries) + 1) if _part_name(number, ending) not in entries)
    return [_part_name(number, ending) for number in range(count)]


def _parents(uri: str) -> Iterator[str]:
    """The folders above, nearest first, without the top of the file system or the bucket."""
    top = 0 if is_local(uri) else 2
    while (uri := uri.rpartition("/")[0]).count("/") > top:
        yield uri


class _LocalDisk:
    """What a target needs of a file system, for a local path whose links have been followed. Remote `Files` have it."""

    def kind(self, uri: str) -> str | None:
        try:
            mode = Path(uri).stat().st_mode
        except (FileNotFoundError, NotADirectoryError):
            return None
        return "file" if stat.S_ISREG(mode) else "folder" if stat.S_ISDIR(mode) else "other"

    def entries(self, folder: str) -> dict[str, FileInfo | None]:
        found = {}
        for path in Path(folder).iterdir() if self.kind(folder) == "folder" else ():
            with suppress(FileNotFoundError):  # Another run's draft may just have been renamed.
                found[path] = path.lstat()
        return {
            path.name: FileInfo(str(path), status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) else None
            for path, status in found.items()
        }

    def upload(self, source: Path, uri: str) -> None:
        """The new file has the old one's owner and mode before it has any content."""
        path = Path(uri)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
        old = path.stat() if path.exists() else None
        try:
            draft.touch(0o600 if old else 0o666, exist_ok=False)
            with source.open("rb") as content, draft.open("wb") as stream:
                if old:
                    # Only root may give a file away, but any member of a group may keep the group.
                    for owner in ((-1, old.st_gid), (old.st_uid, -1)):
                        with suppress(OSError):
                            os.chown(draft, *owner)
                    with suppress(OSError):  # Some mounts have no modes.
                        draft.chmod(stat.S_IMODE(old.st_mode))
                shutil.copyfileobj(content, stream)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
