"""Detects the layout of a CSV-like file, both for a run and for `inspect`."""

import re
from collections.abc import Sequence
from itertools import islice

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading.columns import check_column_count, quoted
from recloom_jobs.reading.delimited.dialect import Dialect
from recloom_jobs.reading.delimited.header_and_totals import find_start, is_totals, is_units
from recloom_jobs.reading.delimited.layout import CsvLayout
from recloom_jobs.reading.delimited.sniff import guess_quotes, guess_separator, sample_records, usual_width
from recloom_jobs.reading.options import CsvOptions
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.values.json_text import parse_object

_DECLARED_SEPARATOR = re.compile(r'"?sep=([^"])"?[,;\t]*', re.I).fullmatch
_FENCE = re.compile(r"```\w*").fullmatch


def detect_layout(file: TextFile, options: CsvOptions, names: Sequence[str] = ()) -> CsvLayout | None:
    """`names` are the declared columns, which help to find the header. A blank file gives None."""
    if options.totals_row and not any(file.tail):
        file.examine_whole()
    start = options.skip_lines or 0
    declared = _DECLARED_SEPARATOR(file.head[0]) if file.head else None
    if options.skip_lines is None and file.head and (declared or _FENCE(file.head[0])):
        start = 1
    lines = file.head[start:]
    if any(line.startswith('{"') and parse_object(line) for line in lines[:1]) and len(names) != 1:
        raise InputError("wrong-format", f"{file.uri} holds JSON.", "Read it with jsonLines().")
    separator = options.separator or (declared[1] if declared else guess_separator(lines, names))
    check_column_count(max((line.count(separator) + 1 for line in lines[:1] if '"' not in line), default=0), file.uri)
    first_guess = Dialect(separator, options.quotes or "doubled")
    width = usual_width([len(first_guess.split(record)) for _, record in sample_records(first_guess, lines)])
    dialect, multiline = guess_quotes(separator, width, lambda: islice(file.known_lines(), start, None), options.quotes)

    records = sample_records(dialect, lines, start + 1)
    if not records:
        if file.is_sampled_whole:
            return None
        raise InputError("empty-file", f"No table starts in the first lines of {file.uri}.", "Remove what is above it.")
    rows = [dialect.texts(record) for _, record in records]
    width = usual_width([len(row) for row in rows])
    top, has_header = find_start(rows, width, names, options.header)
    if options.skip_lines is not None:
        top, has_header = 0, has_header and (top == 0 or bool(options.header))
    header = tuple(rows[top]) if has_header else None
    body = top + has_header
    if header:
        width = _width_under(header, rows[body:], width)
    check_column_count(width, file.uri)

    warnings = []
    if top:
        message = f"The text above line {records[top][0]} of {file.uri} was skipped, from {quoted(records[0][1])} on."
        warnings.append(("skipped-title", f"{message} If it is data, set skipLines."))
    if header and body < len(rows) and is_units(rows[body], rows[body + 1 :]):
        warnings.append(("skipped-units-row", f"Line {records[body][0]} of {file.uri} was skipped: it holds units."))
        body += 1
    lines_above_rows = records[body - 1][0] + records[body - 1][1].count("\n") if body else start
    above = [line for line in file.head[:lines_above_rows] if not dialect.blank.fullmatch(line)]

    last = [line for line in file.tail if not dialect.blank.fullmatch(line) and line not in above]
    below = [last.pop()] if last and _FENCE(last[-1]) else []
    totals_row = bool(last) and options.totals_row
    if last and options.totals_row is None:
        totals_row = is_totals(dialect.texts(last[-1]), [dialect.texts(line) for line in last[:-1]])
        if totals_row:
            message = f"The last row of {file.uri} was skipped as totals: {quoted(last[-1])}."
            warnings.append(("skipped-totals-row", f"{message} If it is data, set totalsRow: false."))
    totals = last[-1:] if totals_row else []
    before_header = [line for line in file.head[: records[top][0] - 1] if line in above]
    heading = {record for _, record in records[top:body]}
    row_like = [line for line in before_header + totals if len(dialect.split(line)) == width and line not in heading]
    return CsvLayout(
        separator=separator,
        multiline=multiline,
        ignored=(*above, *below, *totals),
        row_like=tuple(row_like),
        totals=totals[0] if totals else None,
        warnings=tuple(warnings),
        dialect=dialect,
        width=width,
        header=header,
        lines_above_header=records[top][0] - 1,
        lines_above_rows=lines_above_rows,
        may_end_in_totals=options.totals_row is None and not any(file.tail) and not file.is_known_whole,
        trim=options.trim,
    )


def _width_under(header: Sequence[str], rows: Sequence[Sequence[str]], usual: int) -> int:
    """The header's width, unless it differs from that of the rows only by a separator at the end."""
    longer = [header] if len(header) > usual else [row for row in rows if len(row) == usual]
    return len(header) if any(any(row[min(usual, len(header)) :]) for row in longer) else usual
