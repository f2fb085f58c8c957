from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading import CatalogTable, Parquet, Rows

NOON = datetime(2024, 1, 31, 12, tzinfo=UTC)
MIDNIGHT = datetime(2024, 1, 31, tzinfo=UTC)


def test_stored_types_become_the_declared_ones(write, read):
    cases = {
        "nanos": (pa.array([NOON], pa.timestamp("ns")), "timestamp", NOON),
        "zoned": (pa.array([NOON], pa.timestamp("ms", "Asia/Tokyo")), "timestamp", NOON),
        "naive": (pa.array([NOON], pa.timestamp("us")), "timestamp", NOON),
        "day": ([date(2024, 1, 31)], "timestamp", MIDNIGHT),
        "seconds": ([1706702400], "timestamp", NOON),
        "millis": ([1706702400000.0], "timestamp", NOON),
        "spelled": (["31/01/2024"], "timestamp", MIDNIGHT),
        "id": ([12], "string", "12"),
        "pandas id": ([12000000.0], "string", "12000000"),
        "count": ([12000000.0], "int", 12000000),
        "unsigned": (pa.array([2**63 - 1], pa.uint64()), "long", 2**63 - 1),
        "small": (pa.array([200], pa.uint8()), "double", 200.0),
        "price": ([Decimal("4.10")], "double", 4.1),
        "round": ([Decimal("4.00")], "int", 4),
        "flag": ([1], "boolean", True),
        "category": (pa.array([" a"]).dictionary_encode(), "string", " a"),
        "nothing": (pa.nulls(1), "int?", None),
        "it's `odd`": ([""], "string", ""),
        "genres": (
            pa.array([[(1, 2), (3, None)]], pa.map_(pa.int8(), pa.int64())),
            "map<int?>",
            [("1", 2), ("3", None)],
        ),
        "counts": ([{"x": 1, "y": None}], "map<double?>", [("x", 1.0), ("y", None)]),
    }
    stored = {name: values for name, (values, _, _) in cases.items()}
    path = write(pa.table({**stored, "unreadable": pa.array([1], pa.time64("ns"))}), "a.parquet")
    outcome = read(Parquet(path, {name: spelled for name, (_, spelled, _) in cases.items()}))
    assert outcome.rows == [tuple(expected for _, _, expected in cases.values())]


def test_a_dotted_name_is_nested_unless_a_field_has_it(write, read):
    path = write(pa.table({"a": [{"b": 1, "c": {"d": 2}}, None], "a.b": [3, 4]}), "a.parquet")
    assert read(Parquet(path, {"a.b": "int", "a.c.d": "int?"})).rows == [(3, 2), (4, None)]


def test_folders_give_columns_and_files_may_differ(write, read, tmp_path):
    write(pa.table({"user": [1]}), "t [1]/shop=007/day=2024-01-31/a.parquet")
    write(pa.table({"other": [0], "User": ["x"]}), "t [1]/shop=a%2Fb c/day=__HIVE_DEFAULT_PARTITION__/a.parquet")
    write("", "t [1]/_SUCCESS")
    outcome = read(Parquet(str(tmp_path / "t [1]"), {"user": "string", "shop": "string", "day": "timestamp?"}))
    assert sorted(outcome.rows) == [("1", "007", MIDNIGHT), ("x", "a/b c", None)]


def test_values_that_do_not_fit_are_bad_rows(write, read):
    table = pa.table({"id": [1, None, 2**40, 4, 5], "value": [1.0, 1.0, 1.0, float("nan"), float("-inf")]})
    path, columns = write(table, "a b.parquet"), {"id": "int", "value": "double?"}
    with pytest.raises(InputError, match=r"row 2 of .*a b.parquet: column 'id' has no value. 4 rows are bad"):
        read(Parquet(path, columns))
    outcome = read(Parquet(path, columns, on_bad_rows="skip"))
    assert outcome.rows == [(1, 1.0)]
    assert pq.read_table(outcome.output / "bad-rows")["value"].to_pylist() == [None, str(2**40), "NaN", "-Infinity"]


def test_parquet_refusals(write, refusal):
    path = write(pa.table({"user": [1], "at": [NOON]}), "a.parquet")
    assert refusal(Parquet(path, {"usr": "int"})).fix == "Did you mean 'user'?"
    assert refusal(Parquet(path, {"at": "int"})).code == "wrong-column-type"
    assert refusal(Parquet(write("a,b\n"), {"a": "int"})).code == "wrong-format"
    assert refusal(Parquet(write("PAR1 cut short"), {"a": "int"})).code == "unreadable-file"
    assert refusal(Parquet(write(pa.table({"a": [1]}).slice(0, 0), "b.parquet"), {"a": "int"})).code == "empty-file"


def test_rows_are_written_without_spark_in_types_that_it_reads(no_spark, spark, tmp_path):
    columns = {
        "s": "string",
        "i": "int?",
        "l": "long",
        "d": "double",
        "b": "boolean",
        "t": "timestamp",
        "m": "map<int?>",
    }
    source = Rows(columns, [("", None, 2**62, 1e-7, True, "2024-01-31T12:00:00.000Z", {"a": 1, "b": None})])
    assert source.read(no_spark, str(tmp_path)).rows == 1
    frame = spark.read.parquet(str(tmp_path / "rows"))
    assert [t for _, t in frame.dtypes] == [
        "string",
        "int",
        "bigint",
        "double",
        "boolean",
        "timestamp",
        "map<string,int>",
    ]
    row = frame.selectExpr("s", "i", "l", "d", "b", "unix_seconds(t)", "m").first()
    assert tuple(row) == ("", None, 2**62, 1e-7, True, NOON.timestamp(), {"a": 1, "b": None})


@pytest.mark.parametrize(
    ("spelled", "value"), [("int", 1.5), ("int", 2**31), ("double", float("nan")), ("string", None)]
)
def test_rows_refuse_a_value_that_does_not_fit(refusal, spelled, value):
    assert "row 1 of rows(): column 'a'" in refusal(Rows({"a": spelled}, [(value,)])).message


def test_a_catalog_table_reads_and_shows_its_changes(spark, context, read):
    spark.sql("CREATE TABLE plays USING parquet AS SELECT 1 AS user, 1706702400 AS at, named_struct('n', 2) AS s")
    spark.sql("CREATE VIEW recent AS SELECT * FROM plays")
    try:
        source = CatalogTable("default.plays", {"user": "string", "at": "timestamp", "s.n": "long"})
        assert read(source).rows == [("1", NOON, 2)]
        before = source.fingerprint(context)
        assert source.fingerprint(context) == before
        spark.sql("INSERT INTO plays SELECT null, 1706702400, null")
        assert source.fingerprint(context) != before
        with pytest.raises(InputError, match="column 'user' has no value"):
            read(source)
        view, in_next_run = (CatalogTable("recent", {"user": "int?"}) for _ in range(2))
        assert view.fingerprint(context) == view.fingerprint(context) != in_next_run.fingerprint(context)
        with pytest.raises(InputError) as caught:
            CatalogTable("default.play", {"user": "int"}).check(context)
        assert (caught.value.code, caught.value.fix) == ("missing-table", "Did you mean 'default.plays'?")
    finally:
        spark.sql("DROP VIEW recent")
        spark.sql("DROP TABLE plays")
