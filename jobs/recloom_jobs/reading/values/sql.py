"""The grammar as Spark SQL. Each expression gives null for a value that does not fit, and never throws."""

from recloom_jobs.core.sql import literal
from recloom_jobs.reading.values import grammar
from recloom_jobs.reading.values.grammar import Notation

NANOSECONDS = "nanoseconds"
"""The stored type of a Parquet time that Spark can read only as a bigint."""
STRICT_JSON = "map('allowSingleQuotes', 'false')"

_INTEGERS = ("tinyint", "smallint", "int", "bigint")
_FLOATING = ("float", "double")


def full_match(pattern: str) -> str:
    return literal(rf"\A(?:{pattern})\z")


def is_in(value: str, texts: tuple[str, ...]) -> str:
    return f"{value} IN ({', '.join(map(literal, texts))})" if texts else "false"


def convert(value: str, stored_type: str, scalar: str, notation: Notation) -> str:
    """Converts a value of a SQL type to a declared type."""
    target = "bigint" if scalar == "long" else scalar
    if stored_type == NANOSECONDS:
        value, stored_type = f"timestamp_micros(({value} - pmod({value}, 1000)) div 1000)", "timestamp"
    if stored_type in ("timestamp", "timestamp_ntz", "date") and scalar == "timestamp":
        return f"try_cast({value} AS timestamp)"
    if stored_type in _FLOATING and scalar == "double":
        return _finite(f"cast({value} AS double)")
    if stored_type == target != "string" or (stored_type in _INTEGERS and scalar in ("int", "long", "double")):
        return f"try_cast({value} AS {target})"
    if stored_type in _FLOATING:
        # pandas stores whole numbers as doubles once one of them is missing.
        integer = f"cast(cast({value} AS bigint) AS string)"
        text = f"if({value} % 1 = 0 AND abs({value}) <= {2**53}, {integer}, cast({_finite(value)} AS string))"
    else:
        text = f"cast({value} AS string)"
    return text if scalar == "string" else _from_text(text, scalar, notation)


def _from_text(text: str, scalar: str, notation: Notation) -> str:
    value = f"try_cast({_normalised(text, scalar, notation)} AS {scalar})"
    if scalar == "double":
        return _finite(value)
    unit = notation.numeric_time
    if scalar != "timestamp" or unit in (None, "yyyymmdd"):
        return value
    return f"coalesce({_from_number(text, str(unit), notation)}, {value})"


def _normalised(text: str, scalar: str, notation: Notation) -> str:
    if notation.plain and scalar in grammar.INTEGER_BITS:
        # Only for integers is Spark's cast as strict as the grammar.
        return text
    plain = full_match(grammar.PLAIN[scalar])
    rewritten = f"lower({text})"
    for old, new in grammar.rewrites(scalar, notation):
        rewritten = f"regexp_replace({rewritten}, {literal(old)}, {literal(new)})"
    otherwise = "null" if notation.plain else f"regexp_extract({rewritten}, {plain}, 0)"
    if scalar in ("int", "long", "double") and notation.decimal == ",":
        return otherwise
    return f"if({text} RLIKE {plain}, {text}, {otherwise})"


def _from_number(text: str, unit: str, notation: Notation) -> str:
    number = f"try_cast({_normalised(text, 'double', notation)} AS decimal(29, 10))"
    if unit == "spreadsheet":
        micros = f"round(({number} - {grammar.SPREADSHEET_DAYS_TO_1970}) * 86400) * 1000000"
    else:
        micros = f"floor({number} * {grammar.MICROSECONDS[unit]})"
    micros = f"try_cast({micros} AS bigint)"
    micros = f"if({micros} BETWEEN {grammar.FIRST_INSTANT} AND {grammar.LAST_INSTANT}, {micros}, null)"
    if unit in ("seconds", "milliseconds"):
        # Decimals are slow, and the usual Unix time needs none.
        is_usual = f"{text} RLIKE {full_match('[0-9]{1,11}' if unit == 'seconds' else '[0-9]{1,14}')}"
        micros = f"if({is_usual}, cast({text} AS bigint) * {grammar.MICROSECONDS[unit]}, {micros})"
    return f"timestamp_micros({micros})"


def _finite(number: str) -> str:
    # x % ∞ is x, or NaN if x is not finite. Unlike a comparison, this works x out only once.
    return f"nanvl({number} % double('inf'), null)"
