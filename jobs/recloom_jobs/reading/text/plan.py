"""All that is known about how one text file reads."""

from collections.abc import Iterable, Sequence
from itertools import islice

from recloom_jobs.reading.columns import Column, position_of
from recloom_jobs.reading.options import ReadOptions
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.text.layout import Layout
from recloom_jobs.reading.values.evidence import Evidence
from recloom_jobs.reading.values.grammar import Spelling
from recloom_jobs.reading.values.spelling import AmbiguityError, Speller

_SAMPLE_ROWS = 2_000
_ROWS_TO_SETTLE_DOUBT = (10_000, 100_000, 1_000_000)


class Plan:
    def __init__(self, file: TextFile, layout: Layout, columns: tuple[Column, ...]) -> None:
        self.file, self.layout, self.columns = file, layout, columns
        self.spellings: tuple[Spelling, ...] = ()
        self.evidence = Evidence()
        self.partition = file.partition
        self.folder_keys: dict[Column, str] = {}
        folders = self.partition.values
        for column in columns:
            if column not in layout.provided and (at := position_of(column.name, list(folders), file.uri)) is not None:
                self.folder_keys[column] = key = list(folders)[at]
                self.evidence.note(column, [folders[key]])
        self._note(record for _, record in islice(layout.records(file.head), _SAMPLE_ROWS))
        self._note(file.tail if not layout.multiline else ())

    @property
    def needs_staging(self) -> bool:
        return self.layout.multiline or not self.file.suits_spark

    def spell(self, options: ReadOptions, plans: Sequence["Plan"]) -> None:
        """What the samples leave open, more of the file may settle."""
        speller = Speller(options, self.file.uri, self.layout.separator)
        records = (record for _, record in self.layout.records(self.file.lines()))
        for more in (*_ROWS_TO_SETTLE_DOUBT, 0):
            try:
                self.spellings = self.evidence.spell(speller, self.columns, [plan.evidence for plan in plans])
                return
            except AmbiguityError:
                if not self._note(islice(records, more)):
                    raise

    def _note(self, records: Iterable[str]) -> bool:
        found = (self.layout.cells(record) for record in records if record not in self.layout.ignored)
        rows = [cells for cells in found if cells is not None]
        for column, texts in zip(self.layout.provided, zip(*rows, strict=True), strict=False):
            self.evidence.note(column, texts)
        return bool(rows)
