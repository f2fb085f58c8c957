"""Guesses a file's separator, its number of fields and its way of quoting."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from recloom_jobs.reading.columns import normalised
from recloom_jobs.reading.delimited.dialect import Dialect
from recloom_jobs.reading.options import Quotes

# Separators that are rarer in ordinary text come first, and win a tie.
_SEPARATORS = ("\t", "\x01", "::", ";", "|", ",")
_SAMPLE_RECORDS = 200
_COMMAS_IN_NUMBERS = re.compile(r"[^,]*|[-+0-9. \u00a0\u202f]+,[0-9]+").fullmatch
_DATE_AND_CLOCK = re.compile(r"\S+ [0-9]+:[0-9]{2}").match
_WORD_ENDING_IN_DIGIT = re.compile(r"[0-9](?: |$)").search


def sample_records(dialect: Dialect, lines: Iterable[str], first: int = 1) -> list[tuple[int, str]]:
    records = (entry for entry in dialect.join(lines, None, first) if not dialect.blank.fullmatch(entry[1]))
    return list(islice(records, _SAMPLE_RECORDS))


def usual_width(widths: Sequence[int]) -> int:
    """Later rows count for more, as a short table may stand under a long title."""
    votes: Counter[int] = Counter()
    for index, width in enumerate(widths):
        votes[width] += len(widths) + index if width > 1 else len(widths)
    return max(votes, key=votes.__getitem__, default=1)


def guess_separator(lines: Sequence[str], names: Sequence[str]) -> str:
    wanted = set(map(normalised, names))
    quotes: Quotes = (
        "backslash" if any(re.search(r'\\"[^,;\t|]', line) for line in lines[:_SAMPLE_RECORDS]) else "doubled"
    )

    def score(separator: str) -> tuple[bool, float, bool, int]:
        dialect = Dialect(separator, quotes)
        rows = [dialect.texts(record) for _, record in sample_records(dialect, lines)]
        widths = [len(row) for row in rows]
        width = usual_width(widths)
        named = any(wanted <= set(map(normalised, row)) and len(row) == width for row in rows[:30]) and bool(wanted)
        if width == 1:
            return named, 0, False, 1
        table = widths[widths.index(width) :]
        share = (table.count(width) / len(table) + table.count(width) / len(widths)) / 2
        # Commas that only ever stand between digits are decimal marks if another separator fits as well.
        is_sure = separator == "\t" or (separator != "," and all(_COMMAS_IN_NUMBERS(cell) for cell in rows[-1]))
        return named, round(share, 1), is_sure and separator != "|", width

    present = [separator for separator in _SEPARATORS if any(separator in line for line in lines[:_SAMPLE_RECORDS])]
    scores = {separator: score(separator) for separator in present or [","]}
    best = max(scores, key=scores.__getitem__)
    named, share, *_ = scores[best]
    if named or share > 0.5:
        return best
    named, spaced, *_ = score(" ")
    # A list of names or times has spaces too.
    has_ids = all(
        _WORD_ENDING_IN_DIGIT(line) and not _DATE_AND_CLOCK(line) for line in lines[1:_SAMPLE_RECORDS] if line.strip()
    )
    return " " if named or (spaced > 0.5 and (len(names) > 1 or has_ids)) else best


@dataclass
class _QuoteCounts:
    """What the records with quotes look like under one dialect."""

    records: int = 0
    faulty: int = 0
    quoted: int = 0
    escaped: int = 0
    need_quotes: int = 0
    """The records with a separator or a line break inside quotes."""
    multiline: bool = False
    has_backslash: bool = False


def guess_quotes(
    separator: str, width: int, lines: Callable[[], Iterable[str]], given: Quotes | None
) -> tuple[Dialect, bool]:
    """The dialect, and whether any of its records spans lines."""
    dialect = Dialect(separator, given or "doubled")
    counts = _count_quotes(dialect, width, lines())
    if given is None and counts.faulty and counts.has_backslash:
        other = _count_quotes(Dialect(separator, "backslash"), width, lines())
        if other.faulty < counts.faulty:
            dialect, counts = Dialect(separator, "backslash"), other
    # Where no field needs quotes and some are misquoted, "Heroes" is a title that has quotes in it.
    are_text = not counts.need_quotes and counts.faulty > counts.escaped and counts.quoted < counts.records / 2
    if given is None and are_text:
        return Dialect(separator, "none"), False
    return dialect, counts.multiline


def _count_quotes(dialect: Dialect, width: int, lines: Iterable[str]) -> _QuoteCounts:
    counts = _QuoteCounts()
    for _, record in dialect.join(lines, width):
        counts.records += 1
        if '"' not in record:
            continue
        fields = dialect.split(record)
        counts.has_backslash |= '\\"' in record
        counts.multiline |= "\n" in record
        insides = [match[1] for match in map(dialect.quoted, fields) if match]
        if any(map(dialect.is_misquoted, fields)) or len(fields) != width == record.count(dialect.separator) + 1:
            counts.faulty += 1
        elif insides:
            counts.quoted += 1
            counts.escaped += any('"' in inside for inside in insides)
            counts.need_quotes += any(dialect.separator in inside or "\n" in inside for inside in insides)
    return counts
