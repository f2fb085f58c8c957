"""All that is known about how one text file reads."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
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
        self.skips_by_place = False
        """Spark has no line numbers, and skips a line by its text. Where rows have that text too, the driver must."""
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
        return self.layout.multiline or self.skips_by_place or not self.file.suits_spark

    @property
    def ignored(self) -> tuple[str, ...]:
        """The lines that Spark is to skip wherever they are."""
        return tuple(line for line in self.layout.ignored if not (self.skips_by_place and line in self.layout.row_like))

    def staged_records(self) -> Iterator[str]:
        """What Spark would find in the file, but for the lines that are skipped by their place."""
        yield from (line for line in self.ignored if line != self.layout.totals)
        # Only a code fence can follow the totals.
        last_two: deque[str] = deque()
        for _, record in self.layout.records(self.file.lines()):
            last_two.append(record)
            if len(last_two) > 2:
                yield last_two.popleft()
        if self.skips_by_place and (totals := self.layout.totals) is not None and totals in last_two:
            last_two.remove(totals)
        yield from last_two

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
