"""Each type has one plain form, and rewrites that bring other notations into it.

The patterns keep to what Python's and Java's regular expressions have in common. Rewrites see lower-case text.
"""

from dataclasses import dataclass
from decimal import Decimal

from recloom_jobs.reading.options import DateOrder, DecimalMark, NumericTime

Rewrite = tuple[str, str]
"""A pattern, and its replacement with $1 for a group."""


@dataclass(frozen=True)
class Notation:
    """How one column writes its values. Most are `plain`, and need no rewrites."""

    plain: bool = True
    decimal: DecimalMark = "."
    date_order: DateOrder | None = None
    numeric_time: NumericTime | None = None
    null_words: tuple[str, ...] = ()
    atypical: str | None = None
    """A pattern for values that would read without error, but suggest that a guess from the sample was wrong."""


PADDING = " \t\u00a0"
NULL_WORDS = ("", "\\N", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "None")

INTEGER = r"[ \t\n]*[+-]?0*[0-9]{1,19}[ \t\n]*"
NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
BOOLEAN = "true|false"
TIME = (
    r"(?!0000)([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})"
    r"(?:[T ]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:\.([0-9]{1,9}))?(Z|[+-](?:0[0-9]|1[0-7]):[0-5][0-9])?)?)?"
)
PLAIN = {"int": INTEGER, "long": INTEGER, "double": NUMBER, "boolean": BOOLEAN, "timestamp": TIME}

INTEGER_BITS = {"int": 32, "long": 64}
MICROSECONDS = {
    "seconds": Decimal(1_000_000),
    "milliseconds": Decimal(1_000),
    "microseconds": Decimal(1),
    "nanoseconds": Decimal("0.001"),
}
SPREADSHEET_DAYS_TO_1970 = 25_569
# The years 1 to 9999, in microseconds from 1970.
FIRST_INSTANT, LAST_INSTANT = -62_135_596_800_000_000, 253_402_300_799_999_999

_TRIM = (f"^[{PADDING}]+|[{PADDING}]+$", "")
_GROUPING = " '\u2019\u00a0\u202f"
_MONTHS = "jan(?:uary)? feb(?:ruary)? mar(?:ch)? apr(?:il)? may june? july? aug(?:ust)? sep(?:t|tember)? oct(?:ober)?"
_MONTHS += " nov(?:ember)? dec(?:ember)?"
_DAY = r"([0-9]{1,2})(?:st|nd|rd|th)?"
_YEAR = r"([0-9]{4}|[0-9]{2})(?![0-9:])"


def rewrites(scalar: str, notation: Notation) -> list[Rewrite]:
    if notation.plain:
        return []
    if scalar == "boolean":
        return [_TRIM, (r"^(?:t|yes|y|1|1\.0)$", "true"), (r"^(?:f|no|n|0|0\.0)$", "false")]
    if scalar == "timestamp":
        return [_TRIM, *_date_rewrites(notation), *_clock_rewrites()]
    return [_TRIM, *_number_rewrites(notation.decimal), *([(r"\.0*$", "")] if scalar in INTEGER_BITS else [])]


def _number_rewrites(decimal: DecimalMark) -> list[Rewrite]:
    group = f"[{_GROUPING}{',' if decimal == '.' else '.'}]"
    well_grouped = rf"[+-]?[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+(?:[{decimal}][0-9]*)?$"
    return [
        ("^\u2212", "-"),
        # A grouping mark out of place makes the value invalid, or 1,5 would become 15.
        (f"^(?!{well_grouped}).*{group}.*", "?"),
        (group, ""),
        (",", "."),
    ]


def _date_rewrites(notation: Notation) -> list[Rewrite]:
    steps = [
        (r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +", ""),
        (r"^([0-9]{4})[/.]([0-9]{1,2})[/.]([0-9]{1,2})", "$1-$2-$3"),
        (r"^([0-9]{4})([0-9]{2})([0-9]{2})t([0-9]{2})([0-9]{2})([0-9]{2})", "$1-$2-$3 $4:$5:$6"),
        (r"^([a-z]{3,9}) +([0-9]{1,2}) ([0-9:]{8}(?: [+-][0-9]{4}| utc| gmt)?) ([0-9]{4})$", "$4-$1-$2 $3"),
        # A year that has been moved to the front is marked with y until it has its century.
        (rf"^{_DAY}[ ./-]+([a-z]{{3,9}})[ .,/-]+{_YEAR}", "y$3-$2-$1"),
        (rf"^([a-z]{{3,9}})[ .-]+{_DAY}[ ,-]+{_YEAR}", "y$3-$1-$2"),
    ]
    if notation.date_order:
        order = "y$3-$2-$1" if notation.date_order == "dayFirst" else "y$3-$1-$2"
        steps.append((rf"^([0-9]{{1,2}})[/.-]([0-9]{{1,2}})[/.-]{_YEAR}", order))
    if notation.numeric_time == "yyyymmdd":
        steps.append((r"^([0-9]{4})([0-9]{2})([0-9]{2})([0-9]{2})([0-9]{2})([0-9]{2})$", "$1-$2-$3 $4:$5:$6"))
        steps.append((r"^([0-9]{4})([0-9]{2})([0-9]{2})$", "$1-$2-$3"))
    steps += [(r"^y(69|[7-9][0-9])-", "19$1-"), (r"^y([0-9]{2})-", "20$1-"), ("^y", "")]
    return steps + [(f"-{name}-", f"-{number}-") for number, name in enumerate(_MONTHS.split(), 1)]


def _clock_rewrites() -> list[Rewrite]:
    half_day = r"(:[0-9:.]+)[ \u202f]?"
    return [
        (r"(?:t|,? +(?:at )?)([0-9]{1,2}:)", "T$1"),
        (r"(T[0-9]{1,2}:[0-9]{2})(?![0-9:])", "$1:00"),
        (r"(:[0-9]{2}),([0-9])", "$1.$2"),
        (f"T12{half_day}am", "T00$1"),
        (f"T(0?[1-9]|1[01]){half_day}am", "T$1$2"),
        *((f"T0?{hour}{half_day}pm", f"T{hour % 12 + 12}$1") for hour in range(1, 13)),
        (r"(T[0-9:.]+) ?(?:z|utc|gmt)$", "$1Z"),
        (r"(T[0-9:.]+) ?(?:utc|gmt)?([+-][0-9]{2})$", "$1$2:00"),
        (r"(T[0-9:.]+) ?(?:utc|gmt)?([+-][0-9]{2}):?([0-9]{2})(?: utc)?$", "$1$2:$3"),
    ]
