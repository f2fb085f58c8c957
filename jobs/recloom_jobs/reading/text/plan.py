"""How one text file is to be read: its layout, the notation of its values, and whether it needs a staged copy."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from recloom_jobs.reading.columns import Column, match_name
from recloom_jobs.reading.options import ReadOptions
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.text.layout import Layout
from recloom_jobs.reading.values.grammar import Notation
from recloom_jobs.reading.values.notation import AmbiguityError, NotationDetector
from recloom_jobs.reading.values.sample import ValueSample

_SAMPLE_ROWS = 2_000
_ROWS_TO_SETTLE_AMBIGUITY = (10_000, 100_000, 1_000_000)


class FilePlan:
    def __init__(self, file: TextFile, layout: Layout, columns: tuple[Column, ...]) -> None:
        self.file, self.layout, self.columns = file, layout, columns
        self.notations: tuple[Notation, ...] = ()
        self.sample = ValueSample()
        self.skips_by_position = False
        """Spark can skip a line only by its text. Where rows have that text too, the driver skips it while staging."""
        self.partition_keys: dict[Column, str] = {}
        folders = file.partition.values
        for column in columns:
            if column not in layout.provided and (key := match_name(column.name, folders, file.uri)):
                self.partition_keys[column] = key
                self.sample.add(column, [folders[key]])
        self._add_to_sample(record for _, record in islice(layout.records(file.head), _SAMPLE_ROWS))
        self._add_to_sample(file.tail if not layout.multiline else ())

    @property
    def needs_staging(self) -> bool:
        return self.layout.multiline or self.skips_by_position or not self.file.is_readable_by_spark

    @property
    def scan_key(self) -> tuple[object, ...]:
        """Files with equal keys are read in the same way."""
        partitioning = self.file.partition.scheme if self.partition_keys else None
        return self.layout, self.notations, partitioning, self.file.encoding, self.needs_staging

    @property
    def ignored(self) -> tuple[str, ...]:
        """The lines that Spark is to skip wherever they are."""
        staged_out = self.layout.row_like if self.skips_by_position else ()
        return tuple(line for line in self.layout.ignored if line not in staged_out)

    def staged_records(self) -> Iterator[str]:
        """The lines that Spark would find in the file, without those that are skipped by their position."""
        yield from (line for line in self.ignored if line != self.layout.totals)
        # Only a code fence can follow the totals.
        last_two: deque[str] = deque()
        for _, record in self.layout.records(self.file.lines()):
            last_two.append(record)
            if len(last_two) > 2:
                yield last_two.popleft()
        if self.skips_by_position and (totals := self.layout.totals) is not None and totals in last_two:
            last_two.remove(totals)
        yield from last_two

    def detect_notations(self, options: ReadOptions, plans: Sequence["FilePlan"]) -> None:
        """Where the samples are ambiguous, more of the file is read."""
        detector = NotationDetector(options, self.file.uri, self.layout.separator)
        records = (record for _, record in self.layout.records(self.file.lines()))
        for more in (*_ROWS_TO_SETTLE_AMBIGUITY, 0):
            try:
                self.notations = self.sample.detect(detector, self.columns, [plan.sample for plan in plans])
                return
            except AmbiguityError:
                if not self._add_to_sample(islice(records, more)):
                    raise

    def _add_to_sample(self, records: Iterable[str]) -> bool:
        found = (self.layout.cells(record) for record in records if record not in self.layout.ignored)
        rows = [cells for cells in found if cells is not None]
        for column, texts in zip(self.layout.provided, zip(*rows, strict=True), strict=False):
            self.sample.add(column, texts)
        return bool(rows)
