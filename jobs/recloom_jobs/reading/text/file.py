"""One text file, as lines: a sample of them, or all."""

import bz2
import codecs
import gzip
import io
import lzma
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any, BinaryIO

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading.interface import ReadWarning
from recloom_jobs.reading.listing import DataFile, spark_can_open, unreadable
from recloom_jobs.reading.text import encoding as encodings
from recloom_jobs.store.files import Files

MAX_LINE = 8 << 20
SAMPLE_BYTES = 256 << 10

_TAIL_BYTES = 16 << 10
_COMPRESSIONS: dict[str, tuple[tuple[bytes, ...], Callable[[BinaryIO], Any]]] = {
    "gzip": ((b"\x1f\x8b",), gzip.open),
    "bzip2": (tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)), bz2.open),
    "xz": ((b"\xfd7zXZ\x00",), lzma.open),
}
# Spark chooses a decompressor by a file's suffix, not by its content.
_SPARK_SUFFIXES = {
    "gz": "gzip",
    "bz2": "bzip2",
    **dict.fromkeys(("deflate", "snappy", "lz4", "zst", "zstd", "gzip"), "?"),
}
_NOT_TEXT = {
    b"PAR1\x15": ("a Parquet file", "Read it with parquet()."),
    b"PK\x03\x04": ("a zip archive or a workbook", "Unpack it, or save the sheet as CSV."),
    b"\xd0\xcf\x11\xe0": ("an Excel workbook", "Save the sheet as CSV."),
    b"\x28\xb5\x2f\xfd": ("compressed with Zstandard", "Unpack it, or use gzip."),
    b"<!doctype html": ("a web page", "Check the download that made it."),
    b"<!DOCTYPE html": ("a web page", "Check the download that made it."),
}


class TextFile:
    """`head` and `tail` are its first and last lines. The tail is empty where it is costly to reach."""

    def __init__(self, files: Files, info: DataFile, encoding: str | None, sample_bytes: int = SAMPLE_BYTES) -> None:
        self._files, self.uri, self.partition = files, info.uri, info.partition
        self.compression: str | None = None
        self._is_examined = False
        with self._open() as stream:
            head = stream.read(sample_bytes)
            if len(head) == sample_bytes and head.count(b"\n") + head.count(b"\r") < 20:
                head += stream.read(MAX_LINE + 1)
            self.is_sampled_whole = not stream.read(1)
            tail = b""
            if not self.is_sampled_whole and not self.compression:
                stream.seek(max(info.size - _TAIL_BYTES, 0))
                tail = stream.read()
        wide = encodings.wide_encoding(head)
        self._refuse_binary(head, wide)
        given = encoding and encodings.canonical_name(encoding)
        self._known_encoding = wide if wide and (not given or given in wide) else given
        if self._known_encoding and encodings.is_wide(self._known_encoding):
            self._head, self._tail = head, b""
        else:
            self._head = head if self.is_sampled_whole else _complete_lines(head) or head
            self._tail = b"".join(tail.splitlines(keepends=True)[1:])
        self._decode(self._known_encoding or encodings.guess([self._head, self._tail]))

    def examine_whole(self) -> None:
        """Reads the whole file for its encoding and its tail, for when the sample was not typical."""
        if self.is_known_whole:
            return
        self._is_examined = True
        self._decode(self._known_encoding or encodings.guess(self._blocks()))
        self.tail = list(deque(self.lines(), 100))

    @property
    def is_known_whole(self) -> bool:
        return self._is_examined or self.is_sampled_whole

    def known_lines(self) -> Iterator[str]:
        """The lines that guesses rest on."""
        return self.lines() if self._is_examined else iter(self.head)

    def lines(self) -> Iterator[str]:
        with self._open() as stream, io.TextIOWrapper(stream, *encodings.codec_of(self.encoding)) as text:
            passed = 0
            while block := text.read(1 << 16):
                lines = (block + text.readline(MAX_LINE)).removesuffix("\n").split("\n")
                passed += len(lines)
                if len(lines[-1]) >= MAX_LINE:
                    raise self._too_long(passed)
                yield from lines

    @property
    def is_readable_by_spark(self) -> bool:
        by_name = _SPARK_SUFFIXES.get(self.uri.rpartition(".")[2])
        return self.encoding == "utf-8" and by_name == self.compression and spark_can_open(self.uri)

    @property
    def warnings(self) -> list[ReadWarning]:
        if self._known_encoding or self.encoding == "utf-8":
            return []
        message = f"{self.uri} is not valid UTF-8, and was read as {self.encoding}. If that is wrong, set encoding."
        return [("guessed-encoding", message)]

    def _decode(self, encoding: str) -> None:
        self.encoding = encoding
        codec, errors = encodings.codec_of(encoding)
        try:
            head = codecs.getincrementaldecoder(codec)(errors).decode(self._head, final=self.is_sampled_whole)
        except UnicodeError as error:
            raise unreadable(self.uri, error) from None
        self.head = _split(head.removeprefix("\ufeff"))
        for number, line in enumerate(self.head, 1):
            if len(line) >= MAX_LINE // (4 if encodings.is_wide(encoding) else 1):
                raise self._too_long(number)
        if not self.is_sampled_whole:
            self.head.pop()
        self.tail = self.head[-100:] if self.is_sampled_whole else _split(self._tail.decode(codec, errors))[-100:]

    @contextmanager
    def _open(self) -> Iterator[IO[bytes]]:
        try:
            with self._files.open(self.uri) as stream:
                start = stream.read(10)
                stream.seek(0)
                self.compression = next(
                    (name for name, (magic, _) in _COMPRESSIONS.items() if start.startswith(magic)), None
                )
                yield _COMPRESSIONS[self.compression][1](stream) if self.compression else stream
        except (OSError, EOFError, UnicodeError, zlib.error, lzma.LZMAError) as error:
            raise unreadable(self.uri, error) from None

    def _blocks(self) -> Iterator[bytes]:
        with self._open() as stream:
            while block := stream.read(1 << 20):
                yield block + stream.readline(MAX_LINE)

    def _refuse_binary(self, head: bytes, wide: str | None) -> None:
        found = next((kind for magic, kind in _NOT_TEXT.items() if head.startswith(magic)), None)
        start = head[:4096]
        control_bytes = sum(byte == 0 or 1 < byte < 9 or 13 < byte < 27 for byte in start)
        if not found and not wide and control_bytes > 4 + len(start) / 20:
            found = ("not a text file", "Give a CSV, JSON Lines or Parquet file.")
        if found:
            raise InputError("wrong-format", f"{self.uri} is {found[0]}.", found[1])

    def _too_long(self, number: int) -> InputError:
        message = f"Line {number:,} of {self.uri} is longer than the limit of {MAX_LINE >> 20} MiB."
        return InputError("line-too-long", message, "Check that the file has one row on each line.")


def _complete_lines(block: bytes) -> bytes:
    return block[: max(block.rfind(b"\n"), block.rfind(b"\r")) + 1] if len(block) < MAX_LINE else block


def _split(text: str) -> list[str]:
    """Splits only at the line ends that Spark knows, unlike str.splitlines."""
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
