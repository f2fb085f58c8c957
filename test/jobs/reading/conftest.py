from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading.inspect.describe import describe
from recloom_jobs.reading.options import CsvOptions
from recloom_jobs.runtimes.spark.sql import SparkSql
from recloom_jobs.store.files import LocalFiles


class LocalContext:
    def __init__(self, start_spark):
        self.sql = SparkSql(start_spark, None, self.files)

    def files(self, uri):
        return LocalFiles()


@dataclass
class Outcome:
    table: pa.Table
    bad_rows: int
    warnings: dict
    output: Path

    @property
    def rows(self):
        return list(zip(*(column.to_pylist() for column in self.table.columns), strict=True))


@pytest.fixture
def context(request):
    return LocalContext(lambda: request.getfixturevalue("spark"))


@pytest.fixture
def no_spark():
    return LocalContext(lambda: pytest.fail("Spark was started"))


@pytest.fixture
def write(tmp_path):
    def write(content, name="data.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, pa.Table):
            pq.write_table(content, path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return write


@pytest.fixture
def read(context, tmp_path_factory):
    """Reads a source as a job does, and loads what it wrote with Arrow."""

    def read(source):
        output = tmp_path_factory.mktemp("output")
        source.check(context)
        result = source.read(context, str(output))
        table = pa.concat_tables(map(pq.read_table, sorted(output.glob("rows/*.parquet"))))
        assert table.num_rows == result.rows
        assert table.column_names == list(source.columns)
        assert not (output / "_scratch").exists()
        return Outcome(table, result.bad_rows, dict(result.warnings), output)

    return read


@pytest.fixture
def refusal(no_spark):
    """The error that checking a source raises before Spark starts."""

    def refusal(source):
        with pytest.raises(InputError) as caught:
            source.check(no_spark)
        return caught.value

    return refusal


@pytest.fixture
def inspect(write):
    """What `inspect` says of a file with this content, with its rows as tuples and its warnings by code."""

    def inspect(content, name="data.csv", **options):
        found = describe(LocalFiles(), write(content, name), CsvOptions(**options))
        return found | {
            "types": {column["name"]: column["type"] for column in found["columns"]},
            "values": [tuple(row.values()) for row in found["firstRows"]],
            "codes": [warning["code"] for warning in found["warnings"]],
        }

    return inspect
