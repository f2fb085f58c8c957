"""Detects from a sample how each column writes its numbers and times."""

import re
import statistics
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading.columns import Column, quoted
from recloom_jobs.reading.options import DateOrder, DecimalMark, NumericTime, ReadOptions
from recloom_jobs.reading.values.grammar import NULL_WORDS, PADDING, Notation
from recloom_jobs.reading.values.parse import parser

_NUMERIC = ("int", "long", "double")
_NUMBER_WITH_MARK = re.compile(r"[^a-zA-Z/:]*[.,][0-9]+(?:[eE][+-]?[0-9]+)?").fullmatch
_DAY_AND_MONTH = re.compile(r"(?:[A-Za-z]+,? +)?([0-9]{1,2})([/.-])([0-9]{1,2})\2(?:[0-9]{4}|[0-9]{2})(?![0-9])").match
_SECONDS_SINCE_1990 = "(?:[6-9][0-9]{8}|[1-3][0-9]{9})"
_MORE_DIGITS = {"seconds": 0, "milliseconds": 3, "microseconds": 6, "nanoseconds": 9}
is_yyyymmdd = re.compile(r"(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01])(?:[0-9]{6})?").fullmatch


class AmbiguityError(InputError):
    """The sample fits two notations. More of the data may decide between them."""


@dataclass(frozen=True)
class NotationDetector:
    options: ReadOptions
    label: str
    separator: str | None = None
    """Set for a CSV file, in which an empty text is the only way to write null."""

    def detect(self, columns: Sequence[Column], samples: Sequence[Collection[str]]) -> tuple[Notation, ...]:
        texts = [
            sorted({text.strip(PADDING) for text in sample}.difference(self.null_words(column.scalar)))
            if column.scalar != "string"
            else []
            for column, sample in zip(columns, samples, strict=True)
        ]
        by_column = dict(zip(columns, texts, strict=True))
        decimal = self.options.decimal or self._decimal(by_column)
        times = {column: found for column, found in by_column.items() if column.scalar == "timestamp"}
        order = self.options.date_order or self._date_order(times)
        notations = (
            self._notation(column, sample, by_column[column], decimal, order)
            for column, sample in zip(columns, samples, strict=True)
        )
        return tuple(
            replace(notation, atypical=self._atypical(column, notation, by_column))
            for column, notation in zip(columns, notations, strict=True)
        )

    def null_words(self, scalar: str) -> tuple[str, ...]:
        blank = ("",) if self.separator or scalar != "string" else ()
        if self.options.null_values is not None:
            return (*blank, *self.options.null_values)
        # NA is also Namibia, and None a band.
        return NULL_WORDS if scalar != "string" else ("", "\\N") if self.separator else ()

    def _notation(
        self, column: Column, sample: Iterable[str], texts: list[str], decimal: DecimalMark, order: DateOrder | None
    ) -> Notation:
        notation = Notation(null_words=self.null_words(column.scalar))
        if column.scalar == "string":
            return notation
        loose = replace(notation, plain=False, decimal=decimal)
        if column.scalar == "timestamp":
            unit = self.options.numeric_time or self._numeric_time(column, texts, loose)
            notation, loose = replace(notation, numeric_time=unit), replace(loose, numeric_time=unit, date_order=order)
        if decimal == "," and column.scalar in _NUMERIC:
            return loose
        plainly, loosely = parser(column.scalar, notation), parser(column.scalar, loose)
        return loose if any(plainly(text) is None and loosely(text) is not None for text in sample) else notation

    def _atypical(self, column: Column, notation: Notation, texts: dict[Column, list[str]]) -> str | None:
        if notation.numeric_time in _MORE_DIGITS and self.options.numeric_time is None:
            others = (f"[0-9]{{{digits}}}" for unit, digits in _MORE_DIGITS.items() if unit != notation.numeric_time)
            return rf" *{_SECONDS_SINCE_1990}(?:{'|'.join(others)})(?:\.[0-9]*)? *"
        if column.scalar == "double" and self.separator == ";" and self.options.decimal is None:
            has_marks = any(_NUMBER_WITH_MARK(text) for found in texts.values() for text in found)
            return None if has_marks else r" *[+-]?[1-9][0-9]{0,2}\.[0-9]{3} *"
        return None

    def _decimal(self, texts: dict[Column, list[str]]) -> DecimalMark:
        with_point, with_comma = (parser("double", Notation(False, mark)) for mark in (".", ","))
        points, commas, ambiguous = 0, 0, None
        for column, found in texts.items():
            for text in filter(_NUMBER_WITH_MARK, found if column.scalar != "boolean" else ()):
                by_point, by_comma = with_point(text) is not None, with_comma(text) is not None
                points += by_point and not by_comma
                commas += by_comma and not by_point
                if by_point and by_comma and (self.separator == ";" or ("," in text and column.scalar == "double")):
                    ambiguous = ambiguous or (column, text)
        if ambiguous and not points and not commas:
            column, text = ambiguous
            message = f"{self._describe(text, column)} may have a decimal mark or a thousands mark."
            raise AmbiguityError("ambiguous-number", message, "Set decimal to '.' or ','.")
        return "," if commas > points else "."

    def _date_order(self, texts: dict[Column, list[str]]) -> DateOrder | None:
        dates = [(column, match) for column, found in texts.items() for match in map(_DAY_AND_MONTH, found) if match]
        if not dates:
            return None
        day_first = next((match.string for _, match in dates if int(match[3]) <= 12 < int(match[1]) <= 31), None)
        month_first = next((match.string for _, match in dates if int(match[1]) <= 12 < int(match[3]) <= 31), None)
        if bool(day_first) != bool(month_first):
            return "dayFirst" if day_first else "monthFirst"
        column, match = next(((column, match) for column, match in dates if int(match[1]) != int(match[3])), dates[0])
        message = f"{self._describe(match.string, column)} may have the day or the month first."
        if day_first and month_first:
            message = f"{self.label} has the day first in {quoted(day_first)} and the month in {quoted(month_first)}."
        raise AmbiguityError("ambiguous-date", message, "Set dateOrder to 'dayFirst' or 'monthFirst'.")

    def _numeric_time(self, column: Column, texts: list[str], notation: Notation) -> NumericTime | None:
        as_number = parser("double", notation)
        sizes = {text: abs(number) for text in texts if isinstance(number := as_number(text), float)}
        # Among dates, a stray 5 or 2024 is a bad value and not a moment in 1970.
        if not sizes or (2 * len(sizes) <= len(texts) and min(sizes.values()) < 1e7):
            return None
        if sum(map(bool, map(is_yyyymmdd, sizes))) > 0.9 * len(sizes):
            return "yyyymmdd"
        if all(map(is_day_count, sizes.values())):
            message = f"{self._describe(next(iter(sizes)), column)} may be a spreadsheet's day count or Unix seconds."
            raise AmbiguityError("ambiguous-time", message, "Set numericTime to 'spreadsheet' or 'seconds'.")
        unit = _unit(statistics.median_high(sizes.values()))
        # A date since 1990 in a coarser unit would otherwise silently become one in 1970.
        for text, size in sizes.items():
            if _unit(size) != unit and any(6e8 <= size / scale < 4e9 for scale in (1, 1e3, 1e6, 1e9)):
                message = f"{self._describe(text, column)} looks like Unix {_unit(size)}, and others there like {unit}."
                raise AmbiguityError("ambiguous-time", message, "Use one unit in the column, or set numericTime.")
        return unit

    def _describe(self, text: str, column: Column) -> str:
        return f"In {self.label}, the value {quoted(text)} of column '{column.name}'"


def is_day_count(number: float) -> bool:
    """Whether a spreadsheet would show it as a date between 1954 and 2119."""
    return 20_000 <= number < 80_000


def _unit(size: float) -> NumericTime:
    """10¹¹ is the year 5138 in seconds, and 1973 in milliseconds."""
    if size < 1e14:
        return "seconds" if size < 1e11 else "milliseconds"
    return "microseconds" if size < 1e17 else "nanoseconds"
