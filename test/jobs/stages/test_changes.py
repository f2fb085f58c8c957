"""Files that change, or only seem to."""

import json
import os
import shutil
import time
from pathlib import Path

import pytest

from recloom_jobs.api import Csv, Read
from recloom_jobs.core.errors import JobError
from recloom_jobs.store import inputs
from running import interactions, run_of


def put_back_as_it_was(file, content=None):
    status = file.stat()
    time.sleep(0.02)  # A file system's clock is coarse.
    file.write_bytes(content or file.read_bytes())
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))


def other_bytes_of_the_same_size_and_time(file):
    put_back_as_it_was(file, b"n\n1\n3\n")


def reading(file, root):
    read = Read("read", at="here:1", source=Csv(str(file), {"n": "int"}))
    run = run_of([read], root)
    run.check()
    return read, run


def read_once(file, root):
    read, run = reading(file, root)
    output = run.output(read)
    run.store.inputs.save()
    return output


@pytest.fixture
def file(tmp_path, spark):
    (tmp_path / "input.csv").write_text("n\n1\n2\n")
    return tmp_path / "input.csv"


@pytest.mark.parametrize("change", [Path.unlink, other_bytes_of_the_same_size_and_time])
def test_nothing_is_stored_from_an_input_that_changed_before_it_was_read(tmp_path, file, change):
    read, run = reading(file, tmp_path)
    change(file)

    with pytest.raises(JobError) as raised:
        run.output(read)
    assert raised.value.code == "input-changed"
    assert list(tmp_path.rglob("manifest.json")) == []


def test_an_input_that_was_put_back_while_it_was_read_has_changed(tmp_path, file):
    read, run = reading(file, tmp_path)
    put_back_as_it_was(file)
    assert read.read_unchanged(run, lambda: "rows") == "rows"
    with pytest.raises(JobError) as raised:
        read.read_unchanged(run, lambda: put_back_as_it_was(file))
    assert raised.value.code == "input-changed"


def test_the_same_bytes_are_the_same_input(tmp_path, file):
    first = read_once(file, tmp_path)
    os.utime(file, (1e9, 1e9))
    file.chmod(0o600)
    copy = shutil.copy(file, tmp_path / "copy.csv")
    assert [read_once(each, tmp_path).folder for each in (file, copy)] == [first.folder] * 2
    other_bytes_of_the_same_size_and_time(file)
    assert not read_once(file, tmp_path).reused


def test_an_untouched_input_is_not_hashed_again(tmp_path, file, monkeypatch):
    monkeypatch.setattr(inputs, "_SETTLED_NS", -1)
    read_once(file, tmp_path)
    monkeypatch.setattr(inputs, "digest_of", pytest.fail)
    assert read_once(file, tmp_path).reused


def test_a_reused_warning_names_the_file_where_it_lies_now(tmp_path, file):
    file.write_bytes("n,name\n1,Bj\xf6rk\n".encode("latin-1"))
    read_once(file, tmp_path)
    moved = read_once(file.rename(tmp_path / "moved.csv"), tmp_path)
    assert moved.reused
    assert moved.notes[0].message.startswith(f"{tmp_path}/moved.csv is not valid UTF-8")


def test_what_format_1_read_stays_reused_after_a_touch_but_not_for_other_bytes(tmp_path, file):
    read, run = reading(file, tmp_path)
    by_time = tmp_path / "stages" / run.key_for(read.definition(run))
    by_time.mkdir(parents=True)
    fields = {"kind": "Read", "attempt": "a" * 12, "rows": 7, "facts": {}, "notes": [], "files": [], "uses": []}
    (by_time / "manifest.json").write_text(json.dumps({"format": 1, **fields}))

    assert read_once(file, tmp_path).rows == 7
    other_bytes_of_the_same_size_and_time(file)
    assert read_once(file, tmp_path).rows == 2
    file.write_text("n\n1\n2\n")
    assert read_once(file, tmp_path).rows == 7


def test_a_stage_that_loses_a_file_is_not_read_as_fewer_rows(tmp_path):
    table = interactions("table", [["user", "item", 1.0]])
    run = run_of([table], tmp_path)
    assert sum(map(len, run.batches(table.path(run)))) == 1
    next(Path(table.path(run)).iterdir()).unlink()

    with pytest.raises(JobError) as raised:
        run.batches(table.path(run))
    assert raised.value.code == "stored-files-changed"
