"""The grammar in Python, for samples and for `inspect`. values/sql.py applies the same grammar in SQL."""

import math
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

from recloom_jobs.reading.values import grammar
from recloom_jobs.reading.values.grammar import Notation

Value = str | int | float | bool | datetime

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TIME = re.compile(grammar.TIME)


@cache
def parser(scalar: str, notation: Notation) -> Callable[[str], Value | None]:
    """The function gives None for a text that is no such value."""
    if scalar == "string":
        return str
    normalise, convert, unit = _normaliser(scalar, notation), _CONVERTERS[scalar], notation.numeric_time

    def parse(text: str) -> Value | None:
        return convert(plain) if (plain := normalise(text)) else None

    if scalar != "timestamp" or unit in (None, "yyyymmdd"):
        return parse
    as_number = _normaliser("double", notation)
    return lambda text: _from_number(number, str(unit)) if (number := as_number(text)) else parse(text)


def _normaliser(scalar: str, notation: Notation) -> Callable[[str], str | None]:
    is_plain = re.compile(grammar.PLAIN[scalar]).fullmatch
    steps = [(re.compile(old), re.sub(r"\$(\d)", r"\\g<\1>", new)) for old, new in grammar.rewrites(scalar, notation)]
    point_groups_digits = scalar in ("int", "long", "double") and notation.decimal == ","

    def normalise(text: str) -> str | None:
        if not point_groups_digits and is_plain(text):
            return text
        if not steps:
            return None
        text = text.lower()
        for pattern, replacement in steps:
            text = pattern.sub(replacement, text)
        return text if is_plain(text) else None

    return normalise


def _integer(text: str, bits: int) -> int | None:
    value = int(Decimal(text)) if len(text) > 20 else int(text)
    return value if -(1 << bits - 1) <= value < 1 << bits - 1 else None


def _time(text: str) -> datetime | None:
    match = _TIME.fullmatch(text)
    assert match
    year, month, day, hour, minute, second, fraction, zone = match.groups("")
    clock = f"{hour:0>2}:{minute:0>2}:{second:0>2}.{fraction[:6]:0<6}{zone or 'Z'}"
    try:
        return datetime.fromisoformat(f"{year}-{month:0>2}-{day:0>2}T{clock}").astimezone(UTC)
    except (ValueError, OverflowError):
        return None


def _from_number(text: str, unit: str) -> datetime | None:
    number = Decimal(text)
    if abs(number) >= 10**19:
        return None
    if unit == "spreadsheet":
        # A day's fraction is seldom written to more than the second.
        seconds = (number - grammar.SPREADSHEET_DAYS_TO_1970) * 86_400
        micros = int(seconds.to_integral_value(ROUND_HALF_UP)) * 1_000_000
    else:
        micros = math.floor(number * grammar.MICROSECONDS[unit])
    return _EPOCH + timedelta(microseconds=micros) if grammar.FIRST_INSTANT <= micros <= grammar.LAST_INSTANT else None


_CONVERTERS: dict[str, Callable[[str], Value | None]] = {
    "int": lambda text: _integer(text, 32),
    "long": lambda text: _integer(text, 64),
    "double": lambda text: value if math.isfinite(value := float(text)) else None,
    "boolean": lambda text: text == "true",
    "timestamp": _time,
}
