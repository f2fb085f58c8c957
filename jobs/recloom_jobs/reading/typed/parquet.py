"""Reads Parquet files. Those with the same types for the declared columns share a scan."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import islice

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import identifier
from recloom_jobs.reading.columns import Column, match_name, unknown_column
from recloom_jobs.reading.interface import ReadContext
from recloom_jobs.reading.listing import DataFile, Partition, empty, map_in_threads, non_empty_files, spark_can_open
from recloom_jobs.reading.options import ReadOptions
from recloom_jobs.reading.scan import Cell, Reader, Scan, SuspectRow, path_key
from recloom_jobs.reading.typed.fields import Field, fields_of, find_field, read_schema
from recloom_jobs.reading.typed.parquet_file import batches, open_parquet, texts_of
from recloom_jobs.reading.values.grammar import Notation
from recloom_jobs.reading.values.notation import AmbiguityError, NotationDetector
from recloom_jobs.reading.values.sample import ValueSample
from recloom_jobs.runtimes.relations import FileRows
from recloom_jobs.store.files import Files

_SAMPLE_ROWS = 2_000
_ROWS_TO_SETTLE_AMBIGUITY = 1 << 20


@dataclass(frozen=True)
class _File:
    uri: str
    partition: Partition
    rows: int
    origins: tuple[Field | str, ...]
    """For each column, its field or its partition key."""
    sample: ValueSample

    @property
    def partition_keys(self) -> list[str]:
        return list(dict.fromkeys(origin for origin in self.origins if isinstance(origin, str)))


class ParquetReader(Reader):
    def __init__(self, files: Files, path: str, columns: tuple[Column, ...], options: ReadOptions) -> None:
        self.columns, self.label = columns, path
        self._file_system, self._options = files, options
        self._files = [file for file in map_in_threads(self._examine, non_empty_files(files, path)) if file.rows]
        if not self._files:
            raise empty(path)
        self._notations = self._detect_notations()

    def scans(self, context: ReadContext, scratch: str) -> list[Scan]:
        groups: dict[Hashable, list[_File]] = defaultdict(list)
        for file in self._files:
            partitioning = file.partition.scheme if file.partition_keys else None
            groups[file.origins, self._notations[file.uri], partitioning].append(file)
        return [self._scan(files) for files in groups.values()]

    def redetect(self, suspects: Sequence[SuspectRow], ignored: int) -> bool:
        for suspect in suspects:
            self._file_of(suspect).sample.add_row(self.columns, suspect.raw)
        before, self._notations = self._notations, self._detect_notations()
        return self._notations != before

    def locate(self, suspect: SuspectRow) -> str:
        return f"row {int(suspect.record):,} of {self._file_of(suspect).uri}"

    def _file_of(self, suspect: SuspectRow) -> _File:
        return next(file for file in self._files if path_key(file.uri) == suspect.path)

    def _examine(self, info: DataFile) -> _File:
        uri, folders, sample = info.uri, info.partition.values, ValueSample()
        if not spark_can_open(uri):
            message = f"Spark cannot open {uri}, as its name starts with . or _ or has a colon."
            raise InputError("unreadable-file", message, "Rename the file.")
        with open_parquet(self._file_system, uri) as parquet:
            fields = fields_of(parquet.schema_arrow)
            origins: list[Field | str] = []
            for column in self.columns:
                # As in Spark, a partition key wins over a field of the same name.
                if key := match_name(column.name, folders, uri):
                    origins.append(key)
                    sample.add(column, [folders[key]])
                elif field := find_field(column, fields, uri):
                    origins.append(field)
                else:
                    raise unknown_column(column.name, [*fields, *folders], uri)
            file = _File(uri, info.partition, parquet.metadata.num_rows, tuple(origins), sample)
            self._sample(file, parquet, _SAMPLE_ROWS)
        return file

    def _sample(self, file: _File, parquet: object, rows: int) -> None:
        origins = zip(self.columns, file.origins, strict=True)
        parsed = {
            column: field for column, field in origins if isinstance(field, Field) and field.needs_parsing(column)
        }
        for arrays in islice(batches(parquet, list(parsed.values()), rows), 1 if parsed else 0):
            for column, array in zip(parsed, arrays, strict=True):
                file.sample.add(column, texts_of(array))

    def _detect_notations(self) -> dict[str, tuple[Notation, ...]]:
        samples, notations = [file.sample for file in self._files], {}
        for file in self._files:
            detector = NotationDetector(self._options, file.uri)
            try:
                notations[file.uri] = file.sample.detect(detector, self.columns, samples)
            except AmbiguityError:
                with open_parquet(self._file_system, file.uri) as parquet:
                    self._sample(file, parquet, _ROWS_TO_SETTLE_AMBIGUITY)
                notations[file.uri] = file.sample.detect(detector, self.columns, samples)
        return notations

    def _scan(self, files: Sequence[_File]) -> Scan:
        first, keys = files[0], files[0].partition_keys
        fields = read_schema([origin for origin in first.origins if isinstance(origin, Field)])
        schema = ", ".join([*fields, *(f"{identifier(key)} string" for key in keys)])
        base = first.partition.base if keys else None
        cells = [
            Cell(identifier(origin), notation) if isinstance(origin, str) else origin.cell(notation)
            for origin, notation in zip(first.origins, self._notations[first.uri], strict=True)
        ]
        rows = FileRows("parquet", [file.uri for file in files], schema, partitioned_below=base)
        return Scan(rows, cells, file="_metadata.file_path", record="cast(_metadata.row_index + 1 AS string)")
