"""The narrowest type that reads every value seen in each column."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import filterfalse

from recloom_jobs.reading.columns import Column, quoted
from recloom_jobs.reading.contract import Notice
from recloom_jobs.reading.inspect.contents import Seen
from recloom_jobs.reading.values.grammar import PADDING, Spelling
from recloom_jobs.reading.values.json_text import as_text, parse_object
from recloom_jobs.reading.values.parse import Value, parser
from recloom_jobs.reading.values.spelling import Speller, is_day_count, is_yyyymmdd

_SAMPLE = 2_000
_DIGITS = re.compile(r"-?[0-9]{1,18}").fullmatch
_ID_LIKE = re.compile(r"[+-]?0[0-9]+|[0-9]{19,}").fullmatch
_TIME_NAME = re.compile(r"(?i:time(?:stamp)?|date|(?:^|[ _.])(?:ts|at|when|day))(?:[ _]?(?i:ms|utc))?$|[a-z]At$").search
_NUMBERS = (parser("double", Spelling(False, ".")), parser("double", Spelling(False, ",")))
_TIMES = tuple(parser("timestamp", Spelling(False, date_order=order)) for order in ("dayFirst", "monthFirst"))


@dataclass(frozen=True)
class Inferred:
    column: Column
    spelling: Spelling
    values: dict[str, Value]
    """By their texts."""


def infer(seen: Mapping[str, Seen], speller: Speller) -> tuple[list[Inferred], list[Notice]]:
    entries = {name: _entries(found) for name, found in seen.items()}
    texts = {name: [text for text in found if text is not None] for name, found in entries.items()}
    blanks = set(speller.null_words("double"))
    given = {name: [text for text in found if text not in blanks] for name, found in texts.items()}
    warnings: list[Notice] = []
    columns = [Column(name, _kind(name, seen[name], given[name], speller, warnings)) for name in seen]
    while True:
        # Further bare digits say nothing about spelling, and are most of most files.
        samples = [
            [*given[column.name][:_SAMPLE], *filterfalse(_DIGITS, given[column.name][_SAMPLE:])] for column in columns
        ]
        spellings = speller.spell(columns, samples)
        typed = [
            _narrowed(column, spelling, texts[column.name], seen[column.name].stored)
            for column, spelling in zip(columns, spellings, strict=True)
        ]
        if all(typed):
            break
        # Without the columns that did not fit, the others may be spelled differently.
        columns = [c if fit else Column(c.name, "string") for c, fit in zip(columns, typed, strict=True)]

    def with_nulls(inferred: Inferred) -> Inferred:
        name = inferred.column.name
        gaps = any(text not in inferred.values for text in entries[name])
        if not seen[name].is_map:
            return replace(inferred, column=replace(inferred.column, nullable=gaps))
        return replace(inferred, column=Column(name, inferred.column.scalar, None in seen[name].distinct, True, gaps))

    return [with_nulls(inferred) for inferred in typed if inferred], warnings


def is_unix_time(low: Value, high: Value) -> bool:
    """From 1990 to 2050, in seconds or milliseconds."""
    if not isinstance(low, int | float) or not isinstance(high, int | float):
        return False
    return any(low >= 6.3e8 * scale and high < 2.53e9 * scale for scale in (1, 1000))


def _entries(seen: Seen) -> list[str | None]:
    if not seen.is_map:
        return list(seen.distinct)
    maps = (parse_object(text) or {} for text in seen.distinct if text is not None)
    return list(dict.fromkeys(as_text(entry) for entries in maps for entry in entries.values()))


def _kind(name: str, seen: Seen, texts: Sequence[str], speller: Speller, warnings: list[Notice]) -> str:
    """'double' stands for any number until the decimal mark is known."""
    if seen.stored in ("boolean", "timestamp"):
        return seen.stored
    texts = [text.strip(PADDING) for text in texts]
    if not texts:
        return seen.stored or "string"
    if seen.stored is None and all(text.lower() in ("true", "false") for text in texts):
        return "boolean"
    if seen.stored is None and any(_ID_LIKE(text) and not _is_long(text) for text in texts):
        return "string"
    tests: list[tuple[str, str, Callable[[str], object]]] = [("timestamp", "times", _is_time)]
    if seen.stored != "string":
        tests.insert(0, ("double", "numbers", _is_number))
    for kind, plural, test in tests:
        if 2 * sum(map(bool, map(test, texts[:100]))) < len(texts[:100]):
            continue
        odd = next(filterfalse(test, texts), None)
        if odd is None:
            return _kind_of_time(name, texts, speller, warnings) if kind == "double" and _TIME_NAME(name) else kind
        message = f"Column '{name}' is mostly {plural}, but is read as text because it also holds {quoted(odd)}."
        warnings.append(("mixed-column", message))
    return "string"


def _is_long(text: str) -> bool:
    return text[0] in "123456789" and parser("long", Spelling())(text) is not None


def _is_number(text: str) -> bool:
    return bool(_DIGITS(text)) or any(parse(text) is not None for parse in _NUMBERS)


def _is_time(text: str) -> bool:
    return any(parse(text) for parse in _TIMES)


def _kind_of_time(name: str, texts: Sequence[str], speller: Speller, warnings: list[Notice]) -> str:
    """Numbers under a name such as `time` may as well be durations."""
    try:
        low, high = min(map(float, texts)), max(map(float, texts))
    except ValueError:
        return "double"
    if speller.options.numeric_time or is_unix_time(low, high) or all(map(is_yyyymmdd, texts)):
        return "timestamp"
    if is_day_count(low) and is_day_count(high):
        message = f"Column '{name}' may count days as a spreadsheet does. If so, set numericTime: 'spreadsheet'."
        warnings.append(("ambiguous-time", message))
    return "double"


def _narrowed(column: Column, spelling: Spelling, texts: Sequence[str], stored: str | None) -> Inferred | None:
    given = [text for text in texts if text not in spelling.null_words]
    scalars = [column.scalar]
    if column.scalar == "double" and stored:
        scalars = [stored]
    elif column.scalar == "double" and not any(spelling.decimal in text for text in given):
        scalars = ["int", "long", "double"]
    for scalar in scalars:
        parse = parser(scalar, spelling)
        values = {text: value for text in given if (value := parse(text)) is not None}
        if len(values) == len(given):
            return Inferred(Column(column.name, scalar), spelling, values)
    return None
