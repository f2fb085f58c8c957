"""Files as the driver sees them. Local ones need no Spark, so a finished pipeline never starts it."""

import glob
import hashlib
import io
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Protocol


@dataclass(frozen=True, order=True)
class FileInfo:
    uri: str
    size: int
    modified_ns: int


class Files(Protocol):
    """A URI here is literal text: only `match` reads a pattern, and nothing is percent-encoded."""

    def match(self, pattern: str) -> list[FileInfo]:
        """The data files that a file name, a folder or a glob stands for, sorted.

        The folders at its start that exist are taken literally, whatever is in their names.
        """

    def below(self, folder: str) -> list[FileInfo]:
        """The data files in a folder at any depth, sorted. As in Spark, names that start with . or _ are not data."""

    def open(self, uri: str) -> BinaryIO:
        """A seekable stream. Raises FileNotFoundError."""

    def write(self, uri: str, content: bytes) -> None:
        """Creates or replaces a file, so that a reader sees the old content or the new, never a part."""

    def upload(self, source: Path, uri: str) -> None:
        """Copies a local file of any size."""

    def remove(self, uri: str) -> None:
        """Removes a file or a whole folder, if it is there."""


def is_local(uri: str) -> bool:
    return uri.startswith("file://") or not re.match(r"[a-zA-Z][a-zA-Z0-9+.-]*://", uri)


def local_path(uri: str) -> Path:
    return Path(uri.removeprefix("file://")).absolute()


def digest_of(path: str) -> str:
    """A hash of a local file's content."""
    with local_path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:32]


def changed_ns(path: str) -> int:
    return local_path(path).stat().st_ctime_ns


def is_data_name(name: str) -> bool:
    return not name.startswith(".") and (not name.startswith("_") or "=" in name)


class LocalFiles:
    def match(self, pattern: str) -> list[FileInfo]:
        path = local_path(pattern)
        if path.is_file():
            return [_describe(path)]
        if path.is_dir():
            return self.below(pattern)
        folder = next(parent for parent in path.parents if parent.is_dir())
        start = glob.escape(str(folder).rstrip("/"))
        choices = _expand_braces(str(path.relative_to(folder)))
        matches = {match for choice in choices for match in glob.glob(f"{start}/{choice}")}  # noqa: PTH207
        return sorted(file for match in matches if is_data_name(Path(match).name) for file in self.match(match))

    def below(self, folder: str) -> list[FileInfo]:
        return sorted(_describe(path) for path in _walk(local_path(folder)))

    def open(self, uri: str) -> BinaryIO:
        return local_path(uri).open("rb")

    def write(self, uri: str, content: bytes) -> None:
        _replace(local_path(uri), io.BytesIO(content))

    def upload(self, source: Path, uri: str) -> None:
        with source.open("rb") as stream:
            _replace(local_path(uri), stream)

    def remove(self, uri: str) -> None:
        path = local_path(uri)
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)


def _describe(path: Path) -> FileInfo:
    status = path.stat()
    return FileInfo(str(path), status.st_size, status.st_mtime_ns)


def _walk(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder, followlinks=True):
        folders[:] = filter(is_data_name, folders)
        yield from (Path(parent, name) for name in names if is_data_name(name))


def _expand_braces(pattern: str) -> list[str]:
    """Hadoop's globs have {a,b}; Python's do not."""
    braces = re.search(r"\{([^{}]*)\}", pattern)
    if braces is None:
        return [pattern]
    before, after = pattern[: braces.start()], pattern[braces.end() :]
    return [whole for choice in braces[1].split(",") for whole in _expand_braces(before + choice + after)]


def _replace(path: Path, content: BinaryIO) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as stream:
            shutil.copyfileobj(content, stream)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
