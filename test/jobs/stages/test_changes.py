"""Files that change between the taking of a key and their reading."""

import os
import time
from pathlib import Path

import pytest

from recloom_jobs.api import Csv, Read
from recloom_jobs.errors import JobError
from recloom_jobs.runtime.parquet import stream_rows
from running import interactions, run_of


def put_back_as_it_was(file):
    status = file.stat()
    time.sleep(0.02)  # A file system's clock is coarse.
    file.write_bytes(file.read_bytes())
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))


@pytest.mark.usefixtures("spark")
@pytest.mark.parametrize("change", [Path.unlink, put_back_as_it_was])
def test_nothing_is_stored_from_an_input_that_changed(tmp_path, change):
    file = tmp_path / "input.csv"
    file.write_text("n\n1\n2\n")
    read = Read("read", at="here:1", source=Csv(str(file), {"n": "int"}))
    run = run_of([read], tmp_path)
    run.check()
    change(file)

    with pytest.raises(JobError) as raised:
        run.output(read)
    assert raised.value.code == "input-changed"
    assert list(tmp_path.rglob("manifest.json")) == []


def test_a_stage_that_loses_a_file_is_not_read_as_fewer_rows(tmp_path):
    table = interactions("table", [["user", "item", 1.0]])
    run = run_of([table], tmp_path)
    assert sum(map(len, stream_rows(run, table.path(run)))) == 1
    next(Path(table.path(run)).iterdir()).unlink()

    with pytest.raises(JobError) as raised:
        stream_rows(run, table.path(run))
    assert raised.value.code == "stored-files-changed"
