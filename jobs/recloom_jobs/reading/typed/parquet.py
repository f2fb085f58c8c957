"""Reads Parquet files. Those with the same types for the declared columns share a scan."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import identifier
from recloom_jobs.reading.columns import Column, position_of, unknown_column
from recloom_jobs.reading.contract import Context, Notice
from recloom_jobs.reading.listing import DataFile, Partition, empty, for_each, spark_can_open, with_content
from recloom_jobs.reading.options import ReadOptions
from recloom_jobs.reading.scan import Cell, Scan, Suspect, path_key
from recloom_jobs.reading.typed.fields import Field, fields_of, find_field, read_schema
from recloom_jobs.reading.typed.parquet_file import batches, open_parquet, texts_of
from recloom_jobs.reading.values.evidence import Evidence
from recloom_jobs.reading.values.spelling import AmbiguityError, Speller
from recloom_jobs.runtimes.spark.paths import for_reading, for_writing
from recloom_jobs.store.files import Files

_SAMPLE_ROWS = 2_000


@dataclass(frozen=True)
class _Footer:
    uri: str
    partition: Partition
    rows: int
    places: tuple[Field | str, ...]
    """For each column, its field or the key of its folders."""
    evidence: Evidence


class ParquetReader:
    def __init__(self, files: Files, path: str, columns: tuple[Column, ...], options: ReadOptions) -> None:
        self.columns, self.place = columns, path
        self._files, self._options = files, options
        footers = for_each(self._footer, with_content(files, path))
        self._footers = [footer for footer in footers if footer.rows]
        if not self._footers:
            raise empty(path)
        self._spell()

    def scans(self, context: Context, scratch: str) -> list[Scan]:
        groups: dict[Hashable, list[_Footer]] = defaultdict(list)
        for footer in self._footers:
            partition = footer.partition
            folders = (partition.base, *partition.values) if any(isinstance(at, str) for at in footer.places) else None
            groups[footer.places, self._spellings[footer.uri], folders].append(footer)
        return [self._scan(context, footers) for footers in groups.values()]

    def reconsider(self, suspects: Sequence[Suspect], ignored: int) -> bool:
        for suspect in suspects:
            self._footer_of(suspect).evidence.note_row(self.columns, suspect.values)
        before = self._spellings
        self._spell()
        return self._spellings != before

    def locate(self, suspect: Suspect) -> str:
        return f"row {int(suspect.record):,} of {self._footer_of(suspect).uri}"

    def warnings(self, ignored: int) -> list[Notice]:
        return []

    def _footer_of(self, suspect: Suspect) -> _Footer:
        return next(footer for footer in self._footers if path_key(footer.uri) == path_key(suspect.file, encoded=True))

    def _footer(self, file: DataFile) -> _Footer:
        uri = file.uri
        if not spark_can_open(uri):
            message = f"Spark cannot open {uri}, as its name starts with . or _ or has a colon."
            raise InputError("unreadable-file", message, "Rename the file.")
        folders, evidence = file.partition.values, Evidence()
        with open_parquet(self._files, uri) as parquet:
            fields = fields_of(parquet.schema_arrow)
            places: list[Field | str] = []
            for column in self.columns:
                # Like Spark, trust the folder over a field of the same name.
                if (position := position_of(column.name, list(folders), uri)) is not None:
                    places.append(list(folders)[position])
                    evidence.note(column, [list(folders.values())[position]])
                elif field := find_field(column, fields, uri):
                    places.append(field)
                else:
                    raise unknown_column(column.name, [*fields, *folders], uri)
            footer = _Footer(uri, file.partition, parquet.metadata.num_rows, tuple(places), evidence)
            self._sample(footer, parquet, _SAMPLE_ROWS)
        return footer

    def _sample(self, footer: _Footer, parquet: object, rows: int) -> None:
        pairs = zip(self.columns, footer.places, strict=True)
        spelled = {column: at for column, at in pairs if isinstance(at, Field) and at.is_spelled(column)}
        for arrays in islice(batches(parquet, list(spelled.values()), rows), 1 if spelled else 0):
            for column, array in zip(spelled, arrays, strict=True):
                footer.evidence.note(column, texts_of(array))

    def _spell(self) -> None:
        everywhere = [footer.evidence for footer in self._footers]
        self._spellings = {}
        for footer in self._footers:
            speller = Speller(self._options, footer.uri)
            with suppress(AmbiguityError):
                self._spellings[footer.uri] = footer.evidence.spell(speller, self.columns, everywhere)
                continue
            with open_parquet(self._files, footer.uri) as parquet:
                self._sample(footer, parquet, 1 << 20)
            self._spellings[footer.uri] = footer.evidence.spell(speller, self.columns, everywhere)

    def _scan(self, context: Context, footers: Sequence[_Footer]) -> Scan:
        first = footers[0]
        keys = list(dict.fromkeys(at for at in first.places if isinstance(at, str)))
        schema = read_schema([at for at in first.places if isinstance(at, Field)])
        reader = context.spark.read.schema(", ".join([*schema, *(f"{identifier(key)} string" for key in keys)]))
        if keys:
            reader = reader.option("basePath", for_writing(first.partition.base))
        else:
            reader = reader.option("recursiveFileLookup", "true")
        return Scan(
            reader.parquet(*(for_reading(footer.uri) for footer in footers)),
            [
                Cell(identifier(at), spelling) if isinstance(at, str) else at.cell(spelling)
                for at, spelling in zip(first.places, self._spellings[first.uri], strict=True)
            ],
            file="_metadata.file_path",
            record="cast(_metadata.row_index + 1 AS string)",
        )
