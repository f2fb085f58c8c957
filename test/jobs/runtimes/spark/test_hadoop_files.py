"""One contract for LocalFiles and HadoopFiles.

RECLOOM_TEST_FOLDERS names further folders to run it in, such as hdfs://127.0.0.1:8020/test, separated by spaces.
"""

import io
import os
import random
import uuid
from concurrent.futures import ThreadPoolExecutor

import pyarrow.parquet as pq
import pytest

from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.spark.hadoop_files import BUFFER_BYTES, HadoopFiles
from recloom_jobs.runtimes.spark.paths import for_reading, for_writing
from recloom_jobs.store.files import LocalFiles

REMOTE_FOLDERS = os.environ.get("RECLOOM_TEST_FOLDERS", "").split()


@pytest.fixture(
    params=["local", *(pytest.param(each, marks=pytest.mark.spark) for each in ["hadoop", *REMOTE_FOLDERS])]
)
def place(request, tmp_path):
    """A Files and an empty folder for it."""
    if request.param == "local":
        return LocalFiles(), f"file://{tmp_path}/root"
    root = f"file://{tmp_path}/root" if request.param == "hadoop" else f"{request.param}/{uuid.uuid4().hex}"
    return HadoopFiles(request.getfixturevalue("spark")), root


def read(files, uri):
    with files.open(uri) as stream:
        return stream.read()


def names(root, found):
    return [file.uri.removeprefix(root.removeprefix("file://") + "/") for file in found]


def test_a_write_makes_folders_and_replaces(place):
    files, root = place
    for content in [bytes(range(256)), b"shorter", b""]:
        files.write(f"{root}/a/b/file", content)
        assert read(files, f"{root}/a/b/file") == content
        assert [file.size for file in files.below(root)] == [len(content)]


@pytest.mark.parametrize("name", ["two words", "p=a%3Ab", "p%20q", "100%", "é 音楽", "a+b&c#d?e", "[x]{y}*"])
def test_names_are_literal(place, name):
    files, root = place
    files.write(f"{root}/{name}/{name}", b"text")
    found = files.below(root)
    assert names(root, found) == [f"{name}/{name}"]
    assert files.match(f"{root}/{name}") == files.match(f"{root}/{name}/*") == found
    assert read(files, found[0].uri) == b"text"


def test_only_data_files_are_listed(place):
    files, root = place
    for name in ["b.csv", "a.csv", "c.txt", "d/e.csv", "_p=1/f.csv", "_SUCCESS", ".g.csv", "_temporary/h.csv"]:
        files.write(f"{root}/{name}", b"x")
    everything = ["_p=1/f.csv", "a.csv", "b.csv", "c.txt", "d/e.csv"]
    assert names(root, files.below(root)) == everything
    assert names(root, files.match(f"{root}/*")) == everything
    assert names(root, files.match(f"{root}/*.csv")) == ["a.csv", "b.csv"]
    assert names(root, files.match(f"{root}/{{a,c}}.*")) == ["a.csv", "c.txt"]
    assert names(root, files.match(f"{root}/{{a,[ab]}}.csv")) == ["a.csv", "b.csv"]
    assert names(root, files.match(f"{root}/_SUCCESS")) == ["_SUCCESS"]
    assert files.below(f"{root}/a.csv") == []


def test_missing_things(place):
    files, root = place
    assert files.match(f"{root}/none") == files.match(f"{root}/*.csv") == files.below(f"{root}/none") == []
    files.remove(f"{root}/none")
    with pytest.raises(FileNotFoundError):
        files.open(f"{root}/none")


def test_remove_takes_a_file_or_a_whole_folder(place):
    files, root = place
    for name in ["a/1", "a/b/2", "ab", "c"]:
        files.write(f"{root}/{name}", b"x")
    files.remove(f"{root}/a")
    files.remove(f"{root}/c")
    assert names(root, files.below(root)) == ["ab"]


def test_an_upload_can_be_read_from_any_position(place, tmp_path):
    files, root = place
    content = random.Random(1).randbytes(2 * BUFFER_BYTES + 17)
    source = tmp_path / "big %20 file"
    source.write_bytes(content)
    files.write(f"{root}/big", b"old")
    files.upload(source, f"{root}/big")
    with files.open(f"{root}/big") as stream:
        assert stream.seek(-5, io.SEEK_END) == len(content) - 5
        assert stream.read() == content[-5:]
        stream.seek(3)
        assert stream.read(BUFFER_BYTES + 9) == content[3 : BUFFER_BYTES + 12]
        stream.seek(BUFFER_BYTES, io.SEEK_CUR)
        assert stream.read(100) == content[2 * BUFFER_BYTES + 12 :]
        stream.seek(len(content) + 10)
        assert stream.read(1) == b""


def test_a_failed_upload_keeps_the_old_file(place, tmp_path):
    files, root = place
    files.write(f"{root}/file", b"old")
    with pytest.raises(FileNotFoundError):
        files.upload(tmp_path / "none", f"{root}/file")
    assert read(files, f"{root}/file") == b"old"


def test_a_reader_never_sees_a_part(place):
    files, root = place
    versions = [b"a" * 50_000, b"b" * 90_000]
    files.write(f"{root}/file", versions[0])
    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(lambda: [files.write(f"{root}/file", version) for version in versions * 5])
        sizes = set()
        while not (sizes and writing.done()):
            [file] = files.match(f"{root}/file")
            sizes.add(file.size)
        writing.result()
    assert sizes <= {50_000, 90_000}


def test_spark_means_the_same_files(place, spark):
    files, root = place
    folder = f"{root}/two words %20 é"
    spark.range(5, numPartitions=1).write.parquet(for_writing(folder))
    [file] = files.below(folder)
    with files.open(file.uri) as stream:
        assert pq.read_table(stream)["id"].to_pylist() == [0, 1, 2, 3, 4]
    assert spark.read.parquet(for_reading(file.uri)).count() == 5


def test_both_describe_a_file_alike_and_leave_nothing_beside_it(spark, tmp_path):
    HadoopFiles(spark).write(f"file://{tmp_path}/a", b"one")
    HadoopFiles(spark).upload(tmp_path / "a", f"file://{tmp_path}/b")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]
    for name in "ab":
        os.utime(tmp_path / name, ns=(0, 1_700_000_000_123_000_000))
    assert HadoopFiles(spark).below(f"file://{tmp_path}") == LocalFiles().below(str(tmp_path))


def test_java_failures_become_one_line(spark, tmp_path):
    files = HadoopFiles(spark)
    (tmp_path / "file").touch()
    for action, code in [
        (lambda: files.below("nosuch://bucket/x"), "storage-connector-missing"),
        (lambda: files.write(f"file://{tmp_path}/file/below", b"x"), "storage-failed"),
        (lambda: files.match(f"file://{tmp_path}/[unclosed"), "storage-failed"),
    ]:
        with pytest.raises(JobError) as raised:
            action()
        assert raised.value.code == code
        assert "\n" not in raised.value.message
