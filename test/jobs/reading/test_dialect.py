import csv
import io
import random

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from recloom_jobs.reading.delimited.dialect import Dialect

TABLES = st.lists(st.lists(st.text('a ,;"\\\n', max_size=6), min_size=3, max_size=3), min_size=1, max_size=5)


@given(TABLES, st.sampled_from(",;"), st.sampled_from(["doubled", "backslash"]))
def test_reads_what_the_csv_module_writes(rows, separator, quotes):
    escaping = {"doublequote": False, "escapechar": "\\", "quoting": csv.QUOTE_ALL} if quotes == "backslash" else {}
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator="\n", **escaping).writerows(rows)
    dialect = Dialect(separator, quotes)
    records = dialect.join(stream.getvalue().split("\n")[:-1], 3)
    assert [[dialect.text(field, trim=False) for field in dialect.split(record)] for _, record in records] == rows


@pytest.mark.parametrize(
    ("separator", "lines"),
    [(",", ['1,"open', "2,b", '3,"c" d']), ("\t", ['1\t"open', "2\tb", '3\t12"'])],
)
def test_a_stray_quote_swallows_no_rows(separator, lines):
    assert list(Dialect(separator).join(lines, 2)) == list(enumerate(lines, 1))


def test_spark_divides_any_line_as_python_does(spark, write):
    chance = random.Random(1)
    lines = ["".join(chance.choices('ab"""\\,,||:: \t\x01é', k=chance.randrange(12))) for _ in range(3000)]
    dialects = [Dialect(separator) for separator in (",", "|", "::", " ", "\t", "\x01")]
    dialects += [Dialect(",", "backslash"), Dialect("|", "none")]
    selected = [
        f"struct(transform({d.split_sql('line')}, field -> {d.text_sql('field', True)}), {d.misquoted_sql('line')})"
        for d in dialects
    ]
    frame = spark.read.parquet(write(pa.table({"line": lines}), "lines.parquet"))
    divided = frame.selectExpr("line", *selected).collect()
    assert sorted(line for line, *_ in divided) == sorted(lines)
    for line, *results in divided:
        for dialect, (texts, is_misquoted) in zip(dialects, results, strict=True):
            assert texts == dialect.texts(line), (dialect, line)
            assert is_misquoted == any(map(dialect.is_misquoted, dialect.split(line))), (dialect, line)
