"""The narrowest type that reads every value seen in each column."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import filterfalse

from recloom_jobs.reading.columns import Column, quoted
from recloom_jobs.reading.inspect.contents import ColumnValues
from recloom_jobs.reading.interface import ReadWarning
from recloom_jobs.reading.values.grammar import PADDING, Notation
from recloom_jobs.reading.values.json_text import as_text, parse_object
from recloom_jobs.reading.values.notation import NotationDetector, is_day_count, is_yyyymmdd
from recloom_jobs.reading.values.parse import Value, parser

_SAMPLE = 2_000
_DIGITS = re.compile(r"-?[0-9]{1,18}").fullmatch
_ID_LIKE = re.compile(r"[+-]?0[0-9]+|[0-9]{19,}").fullmatch
_TIME_NAME = re.compile(r"(?i:time(?:stamp)?|date|(?:^|[ _.])(?:ts|at|when|day))(?:[ _]?(?i:ms|utc))?$|[a-z]At$").search
_NUMBERS = (parser("double", Notation(False, ".")), parser("double", Notation(False, ",")))
_TIMES = tuple(parser("timestamp", Notation(False, date_order=order)) for order in ("dayFirst", "monthFirst"))


@dataclass(frozen=True)
class Inferred:
    column: Column
    notation: Notation
    values: dict[str, Value]
    """The parsed value of each text."""


def infer(seen: Mapping[str, ColumnValues], detector: NotationDetector) -> tuple[list[Inferred], list[ReadWarning]]:
    entries = {name: _entries(found) for name, found in seen.items()}
    texts = {name: [text for text in found if text is not None] for name, found in entries.items()}
    blanks = set(detector.null_words("double"))
    given = {name: [text for text in found if text not in blanks] for name, found in texts.items()}
    warnings: list[ReadWarning] = []
    columns = [Column(name, _kind(name, seen[name], given[name], detector, warnings)) for name in seen]
    while True:
        # Further bare digits say nothing about notation, and are most of most files.
        samples = [
            [*given[column.name][:_SAMPLE], *filterfalse(_DIGITS, given[column.name][_SAMPLE:])] for column in columns
        ]
        notations = detector.detect(columns, samples)
        typed = [
            _narrowed(column, notation, texts[column.name], seen[column.name].stored_type)
            for column, notation in zip(columns, notations, strict=True)
        ]
        if all(typed):
            break
        # Without the columns that did not fit, the others may have another notation.
        columns = [c if fit else Column(c.name, "string") for c, fit in zip(columns, typed, strict=True)]

    def with_nulls(inferred: Inferred) -> Inferred:
        name = inferred.column.name
        has_nulls = any(text not in inferred.values for text in entries[name])
        if not seen[name].is_map:
            return replace(inferred, column=replace(inferred.column, nullable=has_nulls))
        nullable = None in seen[name].distinct
        return replace(inferred, column=Column(name, inferred.column.scalar, nullable, True, has_nulls))

    return [with_nulls(inferred) for inferred in typed if inferred], warnings


def is_unix_time(low: Value, high: Value) -> bool:
    """Whether the range lies between 1990 and 2050, in seconds or in milliseconds."""
    if not isinstance(low, int | float) or not isinstance(high, int | float):
        return False
    return any(low >= 6.3e8 * scale and high < 2.53e9 * scale for scale in (1, 1000))


def _entries(seen: ColumnValues) -> list[str | None]:
    if not seen.is_map:
        return list(seen.distinct)
    maps = (parse_object(text) or {} for text in seen.distinct if text is not None)
    return list(dict.fromkeys(as_text(entry) for entries in maps for entry in entries.values()))


def _kind(
    name: str, seen: ColumnValues, texts: Sequence[str], detector: NotationDetector, warnings: list[ReadWarning]
) -> str:
    """'double' stands for any number until the decimal mark is known."""
    if seen.stored_type in ("boolean", "timestamp"):
        return seen.stored_type
    texts = [text.strip(PADDING) for text in texts]
    if not texts:
        return seen.stored_type or "string"
    if seen.stored_type is None and all(text.lower() in ("true", "false") for text in texts):
        return "boolean"
    if seen.stored_type is None and any(_ID_LIKE(text) and not _is_long(text) for text in texts):
        return "string"
    tests: list[tuple[str, str, Callable[[str], object]]] = [("timestamp", "times", _is_time)]
    if seen.stored_type != "string":
        tests.insert(0, ("double", "numbers", _is_number))
    for kind, plural, test in tests:
        if 2 * sum(map(bool, map(test, texts[:100]))) < len(texts[:100]):
            continue
        odd = next(filterfalse(test, texts), None)
        if odd is None:
            return _time_or_number(name, texts, detector, warnings) if kind == "double" and _TIME_NAME(name) else kind
        message = f"Column '{name}' is mostly {plural}, but is read as text because it also holds {quoted(odd)}."
        warnings.append(("mixed-column", message))
    return "string"


def _is_long(text: str) -> bool:
    return text[0] in "123456789" and parser("long", Notation())(text) is not None


def _is_number(text: str) -> bool:
    return bool(_DIGITS(text)) or any(parse(text) is not None for parse in _NUMBERS)


def _is_time(text: str) -> bool:
    return any(parse(text) for parse in _TIMES)


def _time_or_number(name: str, texts: Sequence[str], detector: NotationDetector, warnings: list[ReadWarning]) -> str:
    """Numbers under a name such as `time` may as well be durations."""
    try:
        low, high = min(map(float, texts)), max(map(float, texts))
    except ValueError:
        return "double"
    if detector.options.numeric_time or is_unix_time(low, high) or all(map(is_yyyymmdd, texts)):
        return "timestamp"
    if is_day_count(low) and is_day_count(high):
        message = f"Column '{name}' may count days as a spreadsheet does. If so, set numericTime: 'spreadsheet'."
        warnings.append(("ambiguous-time", message))
    return "double"


def _narrowed(column: Column, notation: Notation, texts: Sequence[str], stored_type: str | None) -> Inferred | None:
    given = [text for text in texts if text not in notation.null_words]
    scalars = [column.scalar]
    if column.scalar == "double" and stored_type:
        scalars = [stored_type]
    elif column.scalar == "double" and not any(notation.decimal in text for text in given):
        scalars = ["int", "long", "double"]
    for scalar in scalars:
        parse = parser(scalar, notation)
        values = {text: value for text in given if (value := parse(text)) is not None}
        if len(values) == len(given):
            return Inferred(Column(column.name, scalar), notation, values)
    return None
