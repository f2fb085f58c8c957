"""Which files a path stands for, and what their key=value folders say."""

import os
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import takewhile
from typing import TypeVar
from urllib.parse import unquote

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading.columns import nearest
from recloom_jobs.store.files import FileInfo, Files, is_data_name, is_local, local_path

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Partition:
    """The key=value folders nearest to a file, and the folder above them."""

    base: str
    folders: tuple[str, ...]

    @property
    def values(self) -> dict[str, str | None]:
        pairs = (map(unquote, folder.split("=", 1)) for folder in self.folders)
        return {key: None if value == "__HIVE_DEFAULT_PARTITION__" else value for key, value in pairs}

    @property
    def scheme(self) -> tuple[str, ...]:
        """Files can be scanned together with their partition keys only if this is equal."""
        return self.base, *self.values


@dataclass(frozen=True)
class DataFile:
    uri: str
    size: int
    partition: Partition


def list_files(files: Files, path: str) -> list[FileInfo]:
    try:
        found = files.match(path)
    except PermissionError as error:
        raise unreadable(path, error) from None
    if not found:
        raise _missing(files, path)
    return found


def non_empty_files(files: Files, path: str) -> list[DataFile]:
    """Writers leave an empty file for an empty partition, so those are skipped."""
    found = [
        DataFile(file.uri, file.size, partition_of(file.uri, path)) for file in list_files(files, path) if file.size
    ]
    if not found:
        raise empty(path)
    return found


def empty(path: str) -> InputError:
    return InputError("empty-file", f"{path} has no rows.", "Check the export or download that made it.")


def unreadable(uri: str, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or str(error).partition("\n")[0].rstrip(".")
    return InputError("unreadable-file", f"{uri} cannot be read: {cause}.", "Check that it is whole and open to you.")


def _missing(files: Files, path: str) -> InputError:
    if is_local(path):
        wanted = absent = local_path(path)
        if os.path.isdir(wanted):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
            return InputError("missing-file", f"The folder {wanted} holds no data files.", "Check the path.")
        while not os.path.isdir(absent.parent):  # noqa: PTH112
            absent = absent.parent
        path, folder, name = str(wanted), str(absent.parent).rstrip("/"), absent.name
        names = [entry.name for entry in absent.parent.glob("*")]
    else:
        folder, _, name = path.rstrip("/").rpartition("/")
        names = [file.uri.rpartition("/")[2] for file in files.match(f"{folder}/{name[:1]}*")] if "//" in folder else []
    near = nearest(name, (other for other in names if other != name))
    fix = (
        f"Did you mean {folder}/{near}?" if near else "Check the path. A relative one starts at the working directory."
    )
    return InputError("missing-file", f"There is no file at {path}.", fix)


def spark_can_open(uri: str) -> bool:
    """Spark silently skips hidden names, and Hadoop takes a colon for a scheme."""
    name = uri.rpartition("/")[2]
    return is_data_name(name) and ":" not in name


def map_in_threads(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Opening a remote file is mostly waiting, so many are opened at once."""
    pool = ThreadPoolExecutor(16)
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)


def partition_of(uri: str, path: str) -> Partition:
    """As in Spark, folders that the path itself names give no columns."""
    parents = uri.split("/")[:-1]
    given = (str(local_path(path)) if is_local(path) else path).split("/")
    # The scheme and the host may be written in another way.
    start = 0 if is_local(path) else 3
    start += len(list(takewhile(bool, map(str.__eq__, parents[start:], given[start:]))))
    while len(parents) > start and not _is_pair(parents[-1]):
        parents.pop()
    folders = tuple(takewhile(_is_pair, reversed(parents[start:])))[::-1]
    return Partition("/".join(parents[: len(parents) - len(folders)]), folders)


def _is_pair(folder: str) -> bool:
    return re.match(r"[^=]+=.", folder) is not None
