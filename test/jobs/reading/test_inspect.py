import gzip
import json
import os
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import pyarrow as pa

import recloom_jobs
from recloom_jobs.reading import Csv, JsonLines, Parquet

TABLE = """id,small,big,huge,score,ok,day,timestamp,plays,mixed
007,1,5000000000,99999999999999999999,1,TRUE,31/01/2024,1706659200,1706659200,1
008,,2,1,2.5,false,01/02/2024,1706659201,1706659201,NaN
"""
LINES = """{"id": 1, "by": {"name": "Ann"}, "genres": {"pop": 2}, "tags": ["a", 1], "at": "2024-01-31"}
{"id": 9007199254740993, "by": {"name": null}, "genres": {"jazz": null, "folk": 1}, "at": "2024-01-31T01:00:00+01:00"}
"""
STORED = pa.table(
    {
        "id": ["12", "13"],
        "n": [1, None],
        "at": pa.array([datetime(2024, 1, 31, tzinfo=UTC)] * 2, pa.timestamp("ns", "Asia/Tokyo")),
        "by": [{"age": 1.5}, {"age": 2.0}],
        "m": pa.array([[("a", 1)], None], pa.map_(pa.string(), pa.int32())),
        "tags": [["a"], []],
    }
)
MIDNIGHT = "2024-01-31T00:00:00.000Z"


def test_infers_the_narrowest_types(inspect):
    found = inspect(TABLE)
    assert " ".join(found["types"].values()) == "string int? long string double boolean timestamp timestamp int string"
    assert found["values"][0] == ("007", 1, "5000000000", "9" * 20, 1, True, MIDNIGHT, MIDNIGHT, 1706659200, "1")
    assert found["columns"][8] == {
        **{"name": "plays", "type": "int", "distinct": 2},
        **{"min": 1706659200, "max": 1706659201, "mayBeUnixTime": True},
    }
    assert (found["guesses"]["dateOrder"], found["codes"]) == ("dayFirst", ["mixed-column"])


def test_a_late_value_counts(inspect):
    found = inspect(b"n,name\n" + b"1,a\n" * 80_000 + b"1.5,\xe9\n" + b"1,a\n" * 8_000)
    assert (found["types"], found["rows"]) == ({"n": "double", "name": "string"}, 88_001)
    assert found["encoding"] == "windows-1252"


def test_json_has_nested_fields_and_maps(inspect):
    found = inspect(LINES, "a.txt")
    assert found["types"] == {
        "id": "long",
        "by.name": "string?",
        "genres": "map<int?>",
        "tags": "string?",
        "at": "timestamp",
    }
    assert found["values"] == [
        ("1", "Ann", {"pop": 2}, '["a",1]', MIDNIGHT),
        ("9007199254740993", None, {"jazz": None, "folk": 1}, None, MIDNIGHT),
    ]


def test_parquet_keeps_its_types(inspect):
    found = inspect(STORED, "a.parquet")
    assert " ".join(found["types"].values()) == "string long? timestamp map<int>? string double"
    assert found["values"][0] == ("12", "1", MIDNIGHT, {"a": 1}, '["a"]', 1.5)


def test_the_inferred_types_read_the_rows_shown(inspect, write, read):
    def shown(value, spelled):
        if isinstance(value, datetime):
            return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
        return dict(value) if isinstance(value, list) else str(value) if "long" in spelled and value else value

    for source, content in ((Csv, TABLE), (Csv, "a,a,\n1,x,y\n"), (JsonLines, LINES), (Parquet, STORED)):
        found = inspect(content, "data")
        rows = read(source(write(content, "data"), found["types"])).rows
        assert [tuple(map(shown, row, found["types"].values())) for row in rows] == found["values"]


def run(*arguments):
    environment = {**os.environ, "PYTHONPATH": str(Path(recloom_jobs.__file__).parents[1]), "LC_ALL": "C"}
    command = [sys.executable, "-X", "importtime", "-m", "recloom_jobs.reading.inspect", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_the_command_prints_json_and_loads_nothing_heavy(write):
    done = run(write("é,01/02/2024\n"), "--options", '{"dateOrder": "dayFirst"}')
    assert json.loads(done.stdout)["firstRows"] == [{"column1": "é", "column2": "2024-02-01T00:00:00.000Z"}]
    assert "recloom_jobs.reading.sources" in done.stderr
    assert not [name for name in ("pyspark", "pyarrow", "numpy", "charset_normalizer") if name in done.stderr]


def test_the_command_prints_an_error_as_json(write):
    path = write("1,2\n", "plays.csv")
    done = run(path.replace("plays.csv", "play.csv"))
    error = json.loads(done.stdout)["error"]
    assert (done.returncode, error["code"], error["fix"]) == (2, "missing-file", f"Did you mean {path}?")


def test_totals_are_found_at_the_end_of_a_long_compressed_file(inspect):
    found = inspect(gzip.compress(b"someone with a rather long name,1\n" * 9_000 + b"Total,9000\n"))
    assert (found["rows"], found["codes"]) == (9_000, ["skipped-totals-row"])
