"""Files on HDFS, S3 and GCS, through Hadoop's FileSystem: the same connectors and credentials as Spark's own."""

import errno
import io
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.spark.faults import storage_fault
from recloom_jobs.runtimes.spark.paths import for_reading, for_writing
from recloom_jobs.store.files import FileInfo, is_data_name

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer
    from pyspark.sql import SparkSession

# Each call into the JVM is a round trip, so bytes move in large pieces. The upper limit spares the driver's heap.
BUFFER_BYTES = 1 << 20
LARGEST_READ = 8 << 20

# These show a file only once it is closed, and their rename is a slow copy.
OBJECT_STORES = {"s3", "s3a", "s3n", "gs"}


class HadoopFiles:
    def __init__(self, spark: "SparkSession") -> None:
        jvm: Any = spark._jvm
        self._gateway: Any = spark.sparkContext._gateway
        self._hadoop = jvm.org.apache.hadoop.fs
        # Looked up once: every dot in a Java name is a round trip.
        self._path = self._hadoop.Path
        self._configuration = spark._jsparkSession.sessionState().newHadoopConf()

    def match(self, pattern: str) -> list[FileInfo]:
        with _explained("list", pattern):
            system, path = self._locate(pattern)
            literal = _status(system, path)
            if literal is not None:
                return sorted(_data_files(system, literal))
            globbed = system.globStatus(self._as_glob(system, pattern)) or []
            matches = [found for found in globbed if is_data_name(found.getPath().getName())]
            return sorted({file for found in matches for file in _data_files(system, found)})

    def below(self, folder: str) -> list[FileInfo]:
        with _explained("list", folder):
            system, path = self._locate(folder)
            status = _status(system, path)
            return sorted(_data_files(system, status)) if status is not None and status.isDirectory() else []

    def kind(self, uri: str) -> str | None:
        """Whether a "file", a "folder" or nothing is there."""
        with _explained("list", uri):
            status = _status(*self._locate(uri))
            return None if status is None else "folder" if status.isDirectory() else "file"

    def entries(self, folder: str) -> dict[str, FileInfo | None]:
        """All that is directly in a folder, hidden or not, by name. A folder among them has None."""
        with _explained("list", folder):
            system, path = self._locate(folder)
            children = system.listStatus(path) if self.kind(folder) == "folder" else []
            return {each.getPath().getName(): None if each.isDirectory() else _describe(each) for each in children}

    def open(self, uri: str) -> BinaryIO:
        with _explained("read", uri):
            system, path = self._locate(uri)
            status = system.getFileStatus(path)
            if status.isDirectory():
                raise IsADirectoryError(errno.EISDIR, "Is a directory", uri)
            return io.BufferedReader(_Reader(uri, system.open(path), status.getLen()), BUFFER_BYTES)

    def write(self, uri: str, content: bytes) -> None:
        with _explained("write", uri), self._replacing(uri) as (system, path):
            stream = system.create(path, True)
            shutil.copyfileobj(io.BytesIO(content), stream, BUFFER_BYTES)
            stream.close()

    def upload(self, source: Path, uri: str) -> None:
        source.stat()  # A missing source is FileNotFoundError, not the store's failure.
        with _explained("write", uri), self._replacing(uri) as (system, path):
            # The JVM is on this machine, so it reads the file itself.
            local, local_path = self._locate(str(source))
            self._hadoop.FileUtil.copy(local, local_path, system, path, False, True, self._configuration)
            if _scheme(uri) not in OBJECT_STORES and (old := _status(*self._locate(uri))) is not None:
                system.setPermission(path, old.getPermission())

    def remove(self, uri: str) -> None:
        with _explained("remove", uri):
            system, path = self._locate(uri)
            # False means either that it was not there or that it still is.
            if not system.delete(path, True) and system.exists(path):
                raise JobError("storage-failed", f"Could not remove {uri}: the store refused.")

    def _locate(self, uri: str) -> tuple[Any, Any]:
        # Path(String) takes its text literally, unlike Path(URI).
        path = self._path(for_writing(uri))
        system = path.getFileSystem(self._configuration)
        # The usual local file system would leave a .crc file beside each file.
        return (system.getRawFileSystem() if _scheme(uri) == "file" else system), path

    def _as_glob(self, system: Any, pattern: str) -> Any:
        whole = folder = for_writing(pattern)
        while folder.count("/") > 3:
            folder = folder.rpartition("/")[0]
            if _status(system, self._path(folder)) is not None:
                return self._path(for_reading(folder) + whole.removeprefix(folder))
        return self._path(whole)

    @contextmanager
    def _replacing(self, uri: str) -> Iterator[tuple[Any, Any]]:
        """Gives a place to write. What is written there becomes `uri` in one step."""
        system, target = self._locate(uri)
        if _scheme(uri) in OBJECT_STORES:
            yield system, target
            return
        draft = self._path(target.getParent(), f".{uuid.uuid4().hex}.tmp")
        try:
            yield system, draft
            self._rename_over(system, draft, target)
        except BaseException:
            with suppress(Exception):
                system.delete(draft, False)
            raise

    def _rename_over(self, system: Any, draft: Any, target: Any) -> None:
        if system.getUri().getScheme() == "file":
            # Hadoop would delete the old file first, or move the draft into a folder of that name.
            Path(draft.toUri().getPath()).replace(target.toUri().getPath())
            return
        # FileSystem's public rename refuses to replace a file; FileContext's does it atomically.
        rename = self._hadoop.Options.Rename
        options = self._gateway.new_array(rename, 1)
        options[0] = rename.OVERWRITE
        self._hadoop.FileContext.getFileContext(system.getUri(), self._configuration).rename(draft, target, options)


class _Reader(io.RawIOBase):
    def __init__(self, uri: str, stream: Any, size: int) -> None:
        self._uri, self._stream, self._size = uri, stream, size
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self._size}[whence]
        if position < 0:
            raise OSError(errno.EINVAL, "Cannot seek before the start", self._uri)
        self._position = position
        return position

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer).cast("B")
        piece = self._read_up_to(len(view))
        view[: len(piece)] = piece
        return len(piece)

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self._read_up_to(LARGEST_READ), b""))

    def close(self) -> None:
        if not self.closed:
            super().close()
            self._stream.close()

    def _read_up_to(self, wanted: int) -> bytes:
        count = min(wanted, self._size - self._position, LARGEST_READ)
        if count <= 0:
            return b""
        with _explained("read", self._uri):
            self._stream.seek(self._position)
            piece: bytes = self._stream.readNBytes(count)
        self._position += len(piece)
        return piece


def _scheme(uri: str) -> str:
    return for_writing(uri).partition("://")[0].lower()


def _status(system: Any, path: Any) -> Any:
    with suppress(FileNotFoundError), _explained("list", path.toString()):
        return system.getFileStatus(path)
    return None


def _describe(status: Any) -> FileInfo:
    # Hadoop writes file:/a and hdfs:/a, which would not be read back as URIs.
    uri = re.sub(r"^(\w+):/(?!/)", r"\1:///", status.getPath().toString())
    return FileInfo(uri.removeprefix("file://"), status.getLen(), status.getModificationTime() * 1_000_000)


def _data_files(system: Any, status: Any) -> Iterator[FileInfo]:
    if not status.isDirectory():
        yield _describe(status)
        return
    for child in system.listStatus(status.getPath()):
        if is_data_name(child.getPath().getName()):
            yield from _data_files(system, child)


@contextmanager
def _explained(action: str, uri: str) -> Iterator[None]:
    """Turns Java's exceptions, with their pages of trace, into one line."""
    from py4j.protocol import Py4JJavaError
    from pyspark.errors import PySparkException

    try:
        yield
    except Py4JJavaError as error:
        raise _failure(action, uri, error.java_exception.toString()) from error
    except PySparkException as error:
        raise _failure(action, uri, str(error)) from error


def _failure(action: str, uri: str, java_text: str) -> Exception:
    first_line = java_text.partition("\n")[0]
    kind = first_line.partition(":")[0].rpartition(".")[2]
    if kind == "FileNotFoundException" and action != "write" and "(Permission denied)" not in first_line:
        return FileNotFoundError(errno.ENOENT, "No such file or directory", uri)
    message = f"Could not {action} {uri}: {first_line}"
    if kind == "UnsupportedFileSystemException" or "ClassNotFoundException" in first_line:
        fix = "Check the URI's scheme, and that its Hadoop connector is on Spark's class path."
        return JobError("storage-connector-missing", message, fix)
    if kind in {"AccessControlException", "AccessDeniedException"}:
        return JobError("storage-denied", message, "Give the account that runs Spark access to that place.")
    return storage_fault(java_text) or JobError("storage-failed", message)
