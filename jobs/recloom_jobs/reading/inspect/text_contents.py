"""Goes through a CSV-like or JSON Lines file as Spark would."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading import json_lines
from recloom_jobs.reading.bad_rows import flawed_row
from recloom_jobs.reading.columns import check_column_count
from recloom_jobs.reading.delimited.format import names_of
from recloom_jobs.reading.delimited.margins import MAY_BE_TOTALS
from recloom_jobs.reading.delimited.table import Table, detect_table
from recloom_jobs.reading.inspect.contents import BATCH_ROWS, Contents, Seen
from recloom_jobs.reading.options import CsvOptions
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.values.json_text import as_text, parse_object

_UNDECODABLE = re.compile("[\udc80-\udcff]").search


class _MisledError(Exception):
    """The sample was not typical of the file."""


class _Flaws:
    def __init__(self, file: TextFile, options: CsvOptions) -> None:
        self._file, self._skip = file, options.on_bad_rows == "skip"
        self._first: InputError | None = None
        self._count = 0

    def doubt(self) -> None:
        if not self._file.is_known_whole:
            raise _MisledError

    def add(self, number: int, record: str, flaw: str) -> None:
        self._first = self._first or flawed_row(f"line {number:,} of {self._file.uri}", flaw, record)
        self._count += 1
        if not self._skip:
            raise self._first

    def decodable(self, records: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        for number, record in records:
            if record.isascii() or not _UNDECODABLE(record):
                yield number, record
            else:
                self.doubt()
                self.add(number, record, f"it is not valid {self._file.encoding}")

    def report(self, contents: Contents) -> None:
        contents.warnings += self._file.warnings
        if self._first:
            contents.warnings.append(("skipped-bad-rows", f"Bad rows skipped: {self._count:,}. {self._first.message}"))


def text_contents(file: TextFile, options: CsvOptions, max_cells: int) -> Contents:
    go_through = _json_contents if _is_json(file, options) else _csv_contents
    try:
        contents = go_through(file, options, max_cells)
    except _MisledError:
        file.survey()
        contents = go_through(file, options, max_cells)
    contents.guesses |= {"encoding": file.encoding, "compression": file.compression}
    return contents


def _is_json(file: TextFile, options: CsvOptions) -> bool:
    first = next((record for _, record in json_lines.records(file.head)), "")
    by_name = re.search(r"\.(?:json|jsonl|ndjson)(?:\.\w+)?$", file.uri, re.I)
    return options.separator is None and bool(by_name or re.match(r'\s*(?:\[\s*)?\{\s*"', first))


def _csv_contents(file: TextFile, options: CsvOptions, max_cells: int) -> Contents:
    table = detect_table(file, options)
    if table is None:
        return Contents("csv")
    guesses = {"header": table.header is not None, "skipLines": table.skip_lines, "totalsRow": bool(table.totals)}
    contents = Contents("csv", {**guesses, "quotes": table.dialect.quotes}, table.dialect.separator)
    contents.warnings += table.warnings
    columns = [Seen() for _ in range(table.width)]
    flaws = _Flaws(file, options)
    rows = _csv_rows(file, table, flaws)
    while contents.rows * table.width < max_cells and (batch := list(islice(rows, BATCH_ROWS))):
        contents.rows += len(batch)
        for seen, fields in zip(columns, zip(*batch, strict=True), strict=True):
            seen.add(fields)
    contents.rows_seen = contents.rows
    contents.rows += sum(1 for _ in rows)
    flaws.report(contents)
    names = names_of(table)
    repeated = {name for name, count in Counter(names).items() if count > 1}
    for position, (name, seen) in enumerate(zip(names, columns, strict=True)):
        texts = {field: table.dialect.text(str(field), options.trim) for field in seen.distinct}
        # A separator at the end of each row makes no column.
        if any(texts.values()) or name != f"column{table.width}":
            unquoted = Seen([texts[field] for field in seen.first], dict.fromkeys(texts.values()))
            contents.columns[f"column{position + 1}" if name in repeated else name] = unquoted
    return contents


def _csv_rows(file: TextFile, table: Table, flaws: _Flaws) -> Iterator[list[str]]:
    dialect, may_be_totals = table.dialect, re.compile(MAY_BE_TOTALS).match
    for number, record in flaws.decodable(table.records(file.lines())):
        if record in table.ignored:
            continue
        if table.is_end_unseen and may_be_totals(record):
            flaws.doubt()
        fields = dialect.split(record)
        if '"' in record and (len(fields) != table.width or any(map(dialect.is_misquoted, fields))):
            flaws.doubt()
        if len(fields) == table.width:
            yield fields
        else:
            flaws.add(number, record, f"its number of fields is {len(fields)}, not {table.width}")


def _json_contents(file: TextFile, options: CsvOptions, max_cells: int) -> Contents:
    json_lines.sample_rows(file)
    contents, flaws = Contents("jsonLines"), _Flaws(file, options)
    rows, cells = [], 0
    for number, record in flaws.decodable(json_lines.records(file.lines())):
        if (row := parse_object(record)) is None:
            flaws.add(number, record, json_lines.FLAW)
            continue
        contents.rows += 1
        # Parsed rows take far more memory than distinct texts do.
        if cells < max_cells // 5:
            rows.append(row)
            cells += len(row) + len(record) // 100
    contents.rows_seen = len(rows)
    flaws.report(contents)
    check_column_count(len({key for row in rows for key in row}), file.uri)
    contents.columns = dict(_json_columns(rows, ""))
    return contents


def _json_columns(objects: Sequence[dict[str, object]], prefix: str) -> Iterator[tuple[str, Seen]]:
    for key in dict.fromkeys(key for row in objects for key in row):
        values = [row.get(key) for row in objects]
        given = [value for value in values if value is not None]
        seen = Seen()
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
