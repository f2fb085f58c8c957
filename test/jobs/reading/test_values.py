"""The grammar gives the right values, and the same ones in Python and in Spark."""

import random
from datetime import UTC, datetime, timedelta

import pyarrow as pa
import pytest

from recloom_jobs.reading.values.grammar import Notation
from recloom_jobs.reading.values.parse import parser
from recloom_jobs.reading.values.sql import convert

PLAIN, POINT, COMMA = Notation(), Notation(plain=False), Notation(plain=False, decimal=",")
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
DAY, EVENING = datetime(2024, 1, 31, tzinfo=UTC), datetime(2024, 1, 31, 19, 5, tzinfo=UTC)


def none_of(*texts):
    return dict.fromkeys(texts)


CASES = {
    ("int", PLAIN): {"007": 7, "+5": 5, "-2147483648": -(2**31)} | none_of("2147483648", "1.0", "1e3", "５", "1_0"),
    ("long", POINT): {"1,234": 1234, "12.0": 12, " 5 ": 5, "9007199254740993.0": 2**53 + 1, "−3": -3}
    | none_of("1.5", "1,5", "1.23457E+11", str(2**63)),
    ("int", COMMA): {"1.000": 1000, "12,00": 12, "1 234": 1234} | none_of("1,5", "1.5"),
    ("double", PLAIN): {"4.5": 4.5, ".5": 0.5, "5.": 5.0, "1E-3": 0.001}
    | none_of("NaN", "inf", "-Infinity", "1e999", "5d", "0x1p3", "4,5"),
    ("double", POINT): {"1,234.5": 1234.5, "1'234.5": 1234.5, "1,234,567": 1234567.0}
    | none_of("4,5", "12,34.5", "0,123"),
    ("double", COMMA): {"4,5": 4.5, "1.234,5": 1234.5, "1\u202f234,5": 1234.5, "1.234": 1234.0}
    | none_of("4.5", "1,2,3"),
    ("boolean", POINT): {"true": True, "FALSE": False, "1": True, "No": False} | none_of("2", "maybe"),
    ("timestamp", PLAIN): {
        "2024-01-31": DAY,
        "2024-1-31 19:05": EVENING,
        "2024-02-01T00:35:00+05:30": EVENING,
        "2024-01-31T19:05:00.123456789Z": EVENING.replace(microsecond=123456),
        "1500-03-01": datetime(1500, 3, 1, tzinfo=UTC),
    }
    | none_of("2023-02-29", "2024-01-31 24:00:00", "2024", "now", "1706659200", "0000-00-00", "0000-01-01"),
    ("timestamp", Notation(plain=False, date_order="dayFirst")): {
        **dict.fromkeys(("31/01/2024", "31.1.24", "2024/01/31", "31-Jan-24", "January 31st, 2024"), DAY),
        **dict.fromkeys(
            (
                *("31 Jan 2024 7:05 PM", "Wed, 31 Jan 2024 19:05:00 GMT", "Wed Jan 31 19:05:00 +0000 2024"),
                *("2024-01-31 20:05:00+01", "2024-01-31T14:05-0500", "2024-01-31 19:05:00 UTC", "20240131T190500Z"),
            ),
            EVENING,
        ),
        "31/01/2024 12:00 AM": DAY,
        "31/01/2024 12:00 PM": DAY.replace(hour=12),
        "1/2/99": datetime(1999, 2, 1, tzinfo=UTC),
    }
    | none_of("01/31/2024", "31/01/2024 13:00 PM", "2024-01-31 19:05:00 EST", "31 Janx 2024"),
    ("timestamp", Notation(plain=False, date_order="monthFirst")): {"1/31/2024 19:05": EVENING, "31/1/2024": None},
    ("timestamp", Notation(numeric_time="seconds")): {
        "1706659200": DAY,
        "1.7066592E9": DAY,
        "1706659200.000001": DAY.replace(microsecond=1),
        "-1": EPOCH - timedelta(seconds=1),
        "2024-01-31": DAY,
    }
    | none_of("1706659200000", "1e30"),
    ("timestamp", Notation(numeric_time="milliseconds")): {"1706659200123": DAY.replace(microsecond=123000)},
    ("timestamp", Notation(numeric_time="nanoseconds")): {"1706659200000001999": DAY.replace(microsecond=1)},
    ("timestamp", Notation(plain=False, decimal=",", numeric_time="spreadsheet")): {
        "45322": DAY,
        "45322,795139": EVENING,
    },
    ("timestamp", Notation(plain=False, numeric_time="yyyymmdd")): {"20240131": DAY, "20240131190500": EVENING},
}


@pytest.mark.parametrize(("scalar", "notation"), CASES)
def test_texts_have_their_values(scalar, notation):
    expected = CASES[scalar, notation]
    assert {text: parser(scalar, notation)(text) for text in expected} == expected


def mutated(text, chance):
    at = chance.randrange(len(text) + 1)
    return text[:at] + chance.choice(["", *"00123456789.,-+:/ eTZ\n"]) + text[at + chance.randrange(2) :]


def test_spark_agrees_with_python_on_those_texts_and_on_slips_in_them(spark, write):
    chance = random.Random(1)
    rows = [
        {"kind": kind, "text": variant}
        for kind, texts in enumerate(CASES.values())
        for text in texts
        for variant in (text, *(mutated(text, chance) for _ in range(100)))
    ]
    values = []
    for kind, (scalar, notation) in enumerate(CASES):
        value = f"if(kind = {kind}, {convert('text', 'string', scalar, notation)}, null)"
        values.append(f"unix_micros({value})" if scalar == "timestamp" else value)
    frame = spark.read.parquet(write(pa.Table.from_pylist(rows), "texts.parquet"))

    differences = []
    for kind, text, *results in frame.selectExpr("kind", "text", *values).collect():
        expected = parser(*list(CASES)[kind])(text)
        if isinstance(expected, datetime):
            expected = (expected - EPOCH) // timedelta(microseconds=1)
        if results[kind] != expected:
            differences.append((kind, text, results[kind], expected))
    assert differences == []
