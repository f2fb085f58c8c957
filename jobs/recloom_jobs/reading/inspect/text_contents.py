"""Collects the contents of a CSV-like or JSON Lines file, which it reads as a run would."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading import json_lines
from recloom_jobs.reading.bad_rows import malformed_row
from recloom_jobs.reading.columns import check_column_count
from recloom_jobs.reading.delimited.detect import detect_layout
from recloom_jobs.reading.delimited.header_and_totals import MAY_BE_TOTALS
from recloom_jobs.reading.delimited.layout import CsvLayout
from recloom_jobs.reading.inspect.contents import ROWS_PER_BATCH, ColumnValues, Contents
from recloom_jobs.reading.options import CsvOptions
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.values.json_text import as_text, parse_object

_UNDECODABLE = re.compile("[\udc80-\udcff]").search


class _AtypicalSampleError(Exception):
    """The sample was not typical of the file."""


class _BadRows:
    def __init__(self, file: TextFile, options: CsvOptions) -> None:
        self._file, self._skip = file, options.on_bad_rows == "skip"
        self._first: InputError | None = None
        self._count = 0

    def check_sample(self) -> None:
        """Call this at an atypical row. It has the file detected again, unless all of it was examined."""
        if not self._file.is_known_whole:
            raise _AtypicalSampleError

    def add(self, number: int, record: str, reason: str) -> None:
        self._first = self._first or malformed_row(f"line {number:,} of {self._file.uri}", reason, record)
        self._count += 1
        if not self._skip:
            raise self._first

    def decodable(self, records: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        for number, record in records:
            if record.isascii() or not _UNDECODABLE(record):
                yield number, record
            else:
                self.check_sample()
                self.add(number, record, f"it is not valid {self._file.encoding}")

    def report(self, contents: Contents) -> None:
        contents.warnings += self._file.warnings
        if self._first:
            contents.warnings.append(("skipped-bad-rows", f"Bad rows skipped: {self._count:,}. {self._first.message}"))


def text_contents(file: TextFile, options: CsvOptions, max_cells: int) -> Contents:
    read = _json_contents if _is_json(file, options) else _csv_contents
    try:
        contents = read(file, options, max_cells)
    except _AtypicalSampleError:
        file.examine_whole()
        contents = read(file, options, max_cells)
    contents.guesses |= {"encoding": file.encoding, "compression": file.compression}
    return contents


def _is_json(file: TextFile, options: CsvOptions) -> bool:
    first = next((record for _, record in json_lines.records(file.head)), "")
    by_name = re.search(r"\.(?:json|jsonl|ndjson)(?:\.\w+)?$", file.uri, re.I)
    return options.separator is None and bool(by_name or re.match(r'\s*(?:\[\s*)?\{\s*"', first))


def _csv_contents(file: TextFile, options: CsvOptions, max_cells: int) -> Contents:
    layout = detect_layout(file, options)
    if layout is None:
        return Contents("csv")
    contents = Contents("csv", separator=layout.separator)
    contents.guesses |= {"header": layout.header is not None, "skipLines": layout.lines_above_header}
    contents.guesses |= {"totalsRow": bool(layout.totals), "quotes": layout.dialect.quotes}
    contents.warnings += layout.warnings
    columns = [ColumnValues() for _ in range(layout.width)]
    bad_rows = _BadRows(file, options)
    rows = _csv_rows(file, layout, bad_rows)
    while contents.rows * layout.width < max_cells and (batch := list(islice(rows, ROWS_PER_BATCH))):
        contents.rows += len(batch)
        for seen, fields in zip(columns, zip(*batch, strict=True), strict=True):
            seen.add(fields)
    contents.rows_seen = contents.rows
    contents.rows += sum(1 for _ in rows)
    bad_rows.report(contents)
    names = layout.names
    repeated = {name for name, count in Counter(names).items() if count > 1}
    for position, (name, seen) in enumerate(zip(names, columns, strict=True)):
        texts = {field: layout.dialect.text(str(field), options.trim) for field in seen.distinct}
        # A separator at the end of each row makes no column.
        if any(texts.values()) or name != f"column{layout.width}":
            unquoted = ColumnValues([texts[field] for field in seen.first], dict.fromkeys(texts.values()))
            contents.columns[f"column{position + 1}" if name in repeated else name] = unquoted
    return contents


def _csv_rows(file: TextFile, layout: CsvLayout, bad_rows: _BadRows) -> Iterator[list[str]]:
    dialect, may_be_totals = layout.dialect, re.compile(MAY_BE_TOTALS).match
    for number, record in bad_rows.decodable(layout.records(file.lines())):
        if record in layout.ignored:
            continue
        if layout.may_end_in_totals and may_be_totals(record):
            bad_rows.check_sample()
        fields = dialect.split(record)
        if '"' in record and (len(fields) != layout.width or any(map(dialect.is_misquoted, fields))):
            bad_rows.check_sample()
        if len(fields) == layout.width:
            yield fields
        else:
            bad_rows.add(number, record, f"its number of fields is {len(fields)}, not {layout.width}")


def _json_contents(file: TextFile, options: CsvOptions, max_cells: int) -> Contents:
    json_lines.sample_rows(file)
    contents, bad_rows = Contents("jsonLines"), _BadRows(file, options)
    rows, cells = [], 0
    for number, record in bad_rows.decodable(json_lines.records(file.lines())):
        if (row := parse_object(record)) is None:
            bad_rows.add(number, record, json_lines.NOT_AN_OBJECT)
            continue
        contents.rows += 1
        # Parsed rows take far more memory than distinct texts do.
        if cells < max_cells // 5:
            rows.append(row)
            cells += len(row) + len(record) // 100
    contents.rows_seen = len(rows)
    bad_rows.report(contents)
    check_column_count(len({key for row in rows for key in row}), file.uri)
    contents.columns = dict(_json_columns(rows, ""))
    return contents


def _json_columns(objects: Sequence[dict[str, object]], prefix: str) -> Iterator[tuple[str, ColumnValues]]:
    for key in dict.fromkeys(key for row in objects for key in row):
        values = [row.get(key) for row in objects]
        given = [value for value in values if value is not None]
        seen = ColumnValues()
        if given and all(isinstance(value, dict) for value in given):
            inner = [value if isinstance(value, dict) else {} for value in values]
            keys = {name for row in inner for name in row}
            # A record has much the same keys in every row, and a map does not.
            if 0 < len(keys) <= min(100, 1.5 * sum(map(len, inner)) / len(given)):
                yield from _json_columns(inner, f"{prefix}{key}.")
                continue
            seen.is_map = True
        seen.add(list(map(as_text, values)))
        yield prefix + key, seen
