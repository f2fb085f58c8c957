"""What `inspect` collects while it reads a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from recloom_jobs.reading.interface import ReadWarning

FIRST_ROWS = 10
ROWS_PER_BATCH = 10_000
MAX_CELLS = 5_000_000
"""Past this many cells, rows are only counted."""


@dataclass
class ColumnValues:
    """One column's values, as text."""

    first: list[str | None] = field(default_factory=list)
    distinct: dict[str | None, None] = field(default_factory=dict)
    stored_type: str | None = None
    """The type, where the format states one. Text may still turn out to be times."""
    is_map: bool = False

    def add(self, texts: Sequence[str | None]) -> None:
        self.first += texts[: FIRST_ROWS - len(self.first)]
        self.distinct.update(dict.fromkeys(texts))


@dataclass
class Contents:
    format: str
    guesses: dict[str, object] = field(default_factory=dict)
    separator: str | None = None
    columns: dict[str, ColumnValues] = field(default_factory=dict)
    rows: int = 0
    rows_seen: int = 0
    warnings: list[ReadWarning] = field(default_factory=list)
