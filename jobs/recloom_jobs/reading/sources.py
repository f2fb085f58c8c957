"""The sources as job.py declares them. Their readers load only when there is something to read."""

import hashlib
import uuid
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from recloom_jobs.reading.columns import declared
from recloom_jobs.reading.interface import ReadContext, ReadResult
from recloom_jobs.reading.listing import list_files
from recloom_jobs.reading.options import CsvOptions, ReadOptions, TextOptions

if TYPE_CHECKING:
    from recloom_jobs.reading.scan import Reader


@dataclass(frozen=True)
class _ScannedSource(ReadOptions, ABC):
    """A source that the SQL session reads. `check` keeps its reader for the next `read`."""

    version: ClassVar[int] = 1
    _reader: "list[Reader]" = field(default_factory=list, init=False, repr=False, compare=False)

    @abstractmethod
    def _detect(self, context: ReadContext) -> "Reader": ...

    def check(self, context: ReadContext) -> None:
        self._reader[:] = [self._detect(context)]

    def read(self, context: ReadContext, output: str) -> ReadResult:
        from recloom_jobs.reading.load import load

        return load(self._reader.pop() if self._reader else self._detect(context), self, context, output)


@dataclass(frozen=True)
class _FileSource(_ScannedSource):
    path: str
    columns: Mapping[str, str]

    def fingerprint(self, context: ReadContext) -> object:
        return [[file.uri, file.size, file.modified_ns] for file in list_files(context.files(self.path), self.path)]


@dataclass(frozen=True)
class Csv(_FileSource, CsvOptions):
    kind = "Csv"

    def _detect(self, context: ReadContext) -> "Reader":
        from recloom_jobs.reading.delimited.reader import CsvReader

        return CsvReader(context.files(self.path), self.path, declared(self.columns), self)


@dataclass(frozen=True)
class JsonLines(_FileSource, TextOptions):
    kind = "JsonLines"

    def _detect(self, context: ReadContext) -> "Reader":
        from recloom_jobs.reading.json_lines import JsonReader

        return JsonReader(context.files(self.path), self.path, declared(self.columns), self)


@dataclass(frozen=True)
class Parquet(_FileSource):
    kind = "Parquet"

    def _detect(self, context: ReadContext) -> "Reader":
        from recloom_jobs.reading.typed.parquet import ParquetReader

        return ParquetReader(context.files(self.path), self.path, declared(self.columns), self)


@dataclass(frozen=True)
class CatalogTable(_ScannedSource):
    kind = "CatalogTable"

    name: str
    columns: Mapping[str, str]
    _run_id: str = field(default_factory=lambda: uuid.uuid4().hex, init=False, repr=False, compare=False)

    def fingerprint(self, context: ReadContext) -> object:
        from recloom_jobs.reading.typed.catalog import fingerprint

        return fingerprint(context, self.name) or self._run_id

    def _detect(self, context: ReadContext) -> "Reader":
        from recloom_jobs.reading.typed.catalog import CatalogReader

        return CatalogReader(context.sql, self.name, declared(self.columns), self)


@dataclass(frozen=True)
class Rows:
    kind = "Rows"

    version: ClassVar[int] = 1
    columns: Mapping[str, str]
    rows: Sequence[Sequence[object]]

    def fingerprint(self, context: ReadContext) -> object:
        return hashlib.sha256(ascii(self.rows).encode()).hexdigest()

    def check(self, context: ReadContext) -> None:
        from recloom_jobs.reading.typed.literal_rows import as_parquet

        as_parquet(declared(self.columns), self.rows)

    def read(self, context: ReadContext, output: str) -> ReadResult:
        from recloom_jobs.reading.typed.literal_rows import as_parquet

        context.files(output).write(f"{output}/rows/part-0.parquet", as_parquet(declared(self.columns), self.rows))
        return ReadResult(len(self.rows), 0, [])
