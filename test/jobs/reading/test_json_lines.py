from datetime import UTC, datetime

import pyarrow.parquet as pq
import pytest

from recloom_jobs.reading import JsonLines

MIDNIGHT = datetime(2024, 1, 31, tzinfo=UTC)


def test_reads_nested_fields_maps_and_numbers_as_times(write, read, tmp_path):
    write(
        '// export\n{"ID": 9007199254740993, "a": {"b": {"c": " x"}}, "m": {"p": 1, "q": null}, "at": 1706659200000}\n',
        "j/1",
    )
    write('\n{"id": "7", "a.b.c": "", "a": {"b": {"c": "no"}}, "at": "31 Jan 2024"}\r\n'.encode("utf-16"), "j/2")
    columns = {"id": "long", "a.b.c": "string", "m": "map<int?>?", "at": "timestamp"}
    assert sorted(read(JsonLines(str(tmp_path / "j"), columns)).rows) == [
        (7, "", None, MIDNIGHT),
        (2**53 + 1, " x", [("p", 1), ("q", None)], MIDNIGHT),
    ]


def test_no_line_is_read_in_part(write, read):
    bad = [
        *('{"n": 1}{"n": 2}', '{"n": 1}, {"n": 2}', '{"n": 1},', '{"n": 1}]', '{"n": 1', '{"n": 1, "m": {"a": }}'),
        *("{'n': 1}", "[1]", "null", "5", '{"n": 1.5}', '{"n": NaN}', '{"n": [1]}'),
        *('{"m": {"a": null}}', '{"m": {"a": "x"}}', '{"m": 5}', '{"m": [{"a": 1}]}'),
    ]
    path = write("\n".join(['{"n": 1, "m": {"a": 2}}', *bad, "{}"]))
    outcome = read(JsonLines(path, {"n": "int?", "m": "map<int>?"}, on_bad_rows="skip"))
    assert pq.read_table(outcome.output / "bad-rows")["record"].to_pylist() == bad
    assert outcome.rows == [(1, [("a", 2)]), (None, None)]
    assert "line 2 of" in outcome.warnings["skipped-bad-rows"]


def test_a_rare_field_is_found_beyond_the_sample(write, no_spark, refusal):
    path = write('{"n": 1}\n' * 40_000 + '{"n": 1, "rare": 2}\n')
    JsonLines(path, {"rare": "int?"}).check(no_spark)
    assert refusal(JsonLines(path, {"absent": "int?"})).code == "unknown-column"


@pytest.mark.parametrize(
    ("content", "code", "fix"),
    [
        ('{"by": {"names": 1}}', "unknown-column", "Did you mean 'by.names'?"),
        ('[\n{"a": 1},\n{"a": 2}\n]', "wrong-format", "jq"),
        ("a,b\n1,2\n", "wrong-format", "csv()"),
        ("\n", "empty-file", "export"),
    ],
)
def test_refusals_come_before_spark(write, refusal, content, code, fix):
    error = refusal(JsonLines(write(content), {"by.name": "int"}))
    assert error.code == code
    assert fix in error.fix
