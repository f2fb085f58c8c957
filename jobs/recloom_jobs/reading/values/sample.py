"""The texts that have been seen in one file's columns."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice

from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.values.grammar import Notation
from recloom_jobs.reading.values.json_text import map_texts
from recloom_jobs.reading.values.notation import AmbiguityError, NotationDetector

_POOLED_TEXTS = 5_000


class ValueSample:
    def __init__(self) -> None:
        # Dicts serve as ordered sets, so that a guess never depends on how strings hash.
        self._texts: dict[Column, dict[str, None]] = defaultdict(dict)

    def add(self, column: Column, texts: Iterable[str | None]) -> None:
        if column.scalar != "string":
            given = (text for text in texts if text is not None)
            found = (entry for text in given for entry in map_texts(text)) if column.is_map else given
            self._texts[column].update(dict.fromkeys(found))

    def add_row(self, columns: Sequence[Column], texts: Sequence[str | None]) -> None:
        for column, text in zip(columns, texts, strict=True):
            self.add(column, [text])

    def detect(
        self, detector: NotationDetector, columns: Sequence[Column], of_all_files: Sequence["ValueSample"] = ()
    ) -> tuple[Notation, ...]:
        """One day's file cannot show which of 01/02 is the day, but the files beside it can."""
        try:
            return detector.detect(columns, [self._texts[column] for column in columns])
        except AmbiguityError:
            if len(of_all_files) < 2:
                raise
        share = max(_POOLED_TEXTS // len(of_all_files), 1)
        pooled = [
            [*self._texts[column], *(text for other in of_all_files for text in islice(other._texts[column], share))]
            for column in columns
        ]
        return detector.detect(columns, pooled)
