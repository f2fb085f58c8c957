"""The grammar in Python, for samples and for showing a file. values/sql.py is its twin."""

import math
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

from recloom_jobs.reading.values import grammar
from recloom_jobs.reading.values.grammar import Spelling

Value = str | int | float | bool | datetime

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TIME = re.compile(grammar.TIME)


@cache
def parser(scalar: str, spelling: Spelling) -> Callable[[str], Value | None]:
    """The function gives None for a text that is no such value."""
    if scalar == "string":
        return str
    parse = _parser(scalar, spelling)
    unit = spelling.numeric_time
    if scalar != "timestamp" or unit in (None, "yyyymmdd"):
        return parse
    as_number = _normaliser("double", spelling)
    return lambda text: _from_number(number, str(unit)) if (number := as_number(text)) else parse(text)


def _parser(scalar: str, spelling: Spelling) -> Callable[[str], Value | None]:
    normalise, convert = _normaliser(scalar, spelling), _CONVERTERS[scalar]
    return lambda text: convert(plain) if (plain := normalise(text)) else None


def _normaliser(scalar: str, spelling: Spelling) -> Callable[[str], str | None]:
    is_plain = re.compile(grammar.PLAIN[scalar]).fullmatch
    steps = [(re.compile(old), re.sub(r"\$(\d)", r"\\g<\1>", new)) for old, new in grammar.rewrites(scalar, spelling)]
    points_group = scalar in ("int", "long", "double") and spelling.decimal == ","

    def normalise(text: str) -> str | None:
        if not points_group and is_plain(text):
            return text
        if not steps:
            return None
        text = text.lower()
        for pattern, replacement in steps:
            text = pattern.sub(replacement, text)
        return text if is_plain(text) else None

    return normalise


def _whole(text: str, bits: int) -> int | None:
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
        micros = _rounded((number - grammar.SPREADSHEET_DAYS_TO_1970) * 86_400) * 1_000_000
    else:
        micros = math.floor(number * grammar.MICROSECONDS[unit])
    return _EPOCH + timedelta(microseconds=micros) if grammar.FIRST_INSTANT <= micros <= grammar.LAST_INSTANT else None


def _rounded(number: Decimal) -> int:
    return int(number.to_integral_value(ROUND_HALF_UP))


_CONVERTERS: dict[str, Callable[[str], Value | None]] = {
    "int": lambda text: _whole(text, 32),
    "long": lambda text: _whole(text, 64),
    "double": lambda text: value if math.isfinite(value := float(text)) else None,
    "boolean": lambda text: text == "true",
    "timestamp": _time,
}
