"""The sources as job.py declares them. Their readers load only when there is something to read."""

import hashlib
import uuid
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from recloom_jobs.reading.columns import Column, declared
from recloom_jobs.reading.contract import Context, ReadResult
from recloom_jobs.reading.listing import list_files
from recloom_jobs.reading.options import CsvOptions, ReadOptions, TextOptions

if TYPE_CHECKING:
    from recloom_jobs.reading.scan import Reader


@dataclass(frozen=True)
class _Scanned(ReadOptions, ABC):
    """A source that Spark reads."""

    version: ClassVar[int] = 1
    _checked: "list[Reader]" = field(default_factory=list, init=False, repr=False, compare=False)

    @abstractmethod
    def _detect(self, context: Context) -> "Reader": ...

    def check(self, context: Context) -> None:
        self._checked[:] = [self._detect(context)]

    def read(self, context: Context, output: str) -> ReadResult:
        from recloom_jobs.reading.load import load

        return load(self._checked.pop() if self._checked else self._detect(context), self, context, output)


@dataclass(frozen=True)
class _FileSource(_Scanned):
    path: str
    columns: Mapping[str, str]

    def fingerprint(self, context: Context) -> object:
        return [[file.uri, file.size, file.modified_ns] for file in list_files(context.files(self.path), self.path)]

    @property
    def _columns(self) -> tuple[Column, ...]:
        return declared(self.columns)


@dataclass(frozen=True)
class Csv(_FileSource, CsvOptions):
    kind = "Csv"

    def _detect(self, context: Context) -> "Reader":
        from recloom_jobs.reading.delimited.format import CsvFormat
        from recloom_jobs.reading.text.reader import TextReader

        return TextReader(CsvFormat(self), context.files(self.path), self.path, self._columns, self)


@dataclass(frozen=True)
class JsonLines(_FileSource, TextOptions):
    kind = "JsonLines"

    def _detect(self, context: Context) -> "Reader":
        from recloom_jobs.reading.json_lines import JsonFormat
        from recloom_jobs.reading.text.reader import TextReader

        return TextReader(JsonFormat(), context.files(self.path), self.path, self._columns, self)


@dataclass(frozen=True)
class Parquet(_FileSource):
    kind = "Parquet"

    def _detect(self, context: Context) -> "Reader":
        from recloom_jobs.reading.typed.parquet import ParquetReader

        return ParquetReader(context.files(self.path), self.path, self._columns, self)


@dataclass(frozen=True)
class CatalogTable(_Scanned):
    kind = "CatalogTable"

    name: str
    columns: Mapping[str, str]
    _this_run: str = field(default_factory=lambda: uuid.uuid4().hex, init=False, repr=False, compare=False)

    def fingerprint(self, context: Context) -> object:
        from recloom_jobs.reading.typed.catalog import fingerprint

        return fingerprint(context, self.name) or self._this_run

    def _detect(self, context: Context) -> "Reader":
        from recloom_jobs.reading.typed.catalog import CatalogReader

        return CatalogReader(context.spark, self.name, declared(self.columns), self)


@dataclass(frozen=True)
class Rows:
    kind = "Rows"

    version: ClassVar[int] = 1
    columns: Mapping[str, str]
    rows: Sequence[Sequence[object]]

    def fingerprint(self, context: Context) -> object:
        return hashlib.sha256(ascii(self.rows).encode()).hexdigest()

    def check(self, context: Context) -> None:
        from recloom_jobs.reading.typed.literal_rows import as_parquet

        as_parquet(declared(self.columns), self.rows)

    def read(self, context: Context, output: str) -> ReadResult:
        from recloom_jobs.reading.typed.literal_rows import as_parquet

        context.files(output).write(f"{output}/rows/part-0.parquet", as_parquet(declared(self.columns), self.rows))
        return ReadResult(len(self.rows), 0, [])
