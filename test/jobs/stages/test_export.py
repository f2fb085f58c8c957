"""What an export may replace, and what it must leave. The formats are tested in test/compiler/tables/export.ts."""

import os
import stat
import tempfile
from collections.abc import Callable
from dataclasses import field
from pathlib import Path

import pytest

from recloom_jobs.api import Csv, Export, ExternalQuery, LoadModel, Read
from recloom_jobs.core.errors import InputError
from recloom_jobs.runtimes.relations import query
from recloom_jobs.stages.step import Step, step
from running import run_of

pytestmark = pytest.mark.usefixtures("spark")

MARKER = "_recloom_export"
NOBODY = 65534


@step
class Numbers(Step):
    """One row in each part. `meanwhile` stands for what a user does after the checks and before the export."""

    kind = "Numbers"

    parts: int = 1
    meanwhile: Callable[[], object] = field(default=lambda: None, compare=False)

    def relation(self, run):
        self.meanwhile()
        return query(f"SELECT * FROM range(0, {self.parts}, 1, {self.parts})")


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def export_to(path, **options):
    return Export("out", at="here:1", rows=Numbers("numbers", at="here:1", **options), path=str(path), format="csv")


def export(path, **options):
    stage = export_to(path, **options)
    run = run_of([stage], Path("root").absolute())
    run.check()
    return run.output(stage)


def refusal(path, *others):
    """The message with which the checks refuse a path, before any work."""
    stage = export_to(path)
    run = run_of([stage, *others], Path("root").absolute())
    with pytest.raises(InputError) as raised:
        stage.check(run)
    assert raised.value.code == "export-refused"
    return raised.value.message


def save(*paths, text="mine"):
    for path in map(Path, paths):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def mode(path):
    return stat.S_IMODE(Path(path).stat().st_mode)


def test_files_saved_during_the_run_stay_and_parts_of_the_last_export_go():
    export("out", parts=2)
    theirs = ["out/notes.txt", "out/.hidden", "out/more/a.csv", "out/part-00002.csv"]
    export("out", meanwhile=lambda: save(*theirs))
    assert [Path(path).read_text() for path in theirs] == ["mine"] * 4
    assert names("out") == [".hidden", MARKER, "more", "notes.txt", "part-00000.csv", "part-00002.csv"]


@pytest.mark.parametrize(("target", "theirs"), [("out", "out"), ("out", "out/part-00000.csv"), ("a.csv", "a.csv/b")])
def test_what_is_saved_in_the_way_during_the_run_stops_the_export(target, theirs):
    with pytest.raises(InputError, match="an export did not put there"):
        export(target, meanwhile=lambda: save(theirs))
    assert Path(theirs).read_text() == "mine"


@pytest.mark.parametrize("name", ["part-00001.csv", "part-7.csv", "part-00000.parquet", "notes.txt"])
def test_a_file_added_to_an_export_is_not_taken_for_a_part(name):
    export("out")
    save(f"out/{name}")
    assert name in refusal("out")


def test_a_folder_whose_marker_lists_nothing_has_the_parts_that_count_up_from_zero():
    save(f"out/{MARKER}", text="")
    save("out/part-00000.parquet", "out/part-00001.parquet", "out/part-00007.parquet", "out/.DS_Store")
    assert "part-00007.parquet" in refusal("out")
    Path("out/part-00007.parquet").unlink()
    export("out")
    assert names("out") == [".DS_Store", MARKER, "part-00000.csv"]


def test_the_marker_states_its_format_and_a_later_one_is_refused():
    assert export("out", parts=2).rows == 2
    assert Path(f"out/{MARKER}").read_text() == "format 2\npart-00000.csv\npart-00001.csv\n"
    save(f"out/{MARKER}", text="format 3\npart-00000.csv\npart-00001.csv\n")
    assert "has format 3, and this recloom reads format 2" in refusal("out")


def test_the_draft_of_a_killed_export_does_not_block_the_next():
    save(f"out/.{'0a' * 16}.tmp")
    assert export("out").rows == 1


def test_modes_are_kept():
    save("a.csv")
    export("out")
    modes = {"a.csv": 0o600, "out": 0o710, "out/part-00000.csv": 0o664}
    for path, bits in modes.items():
        Path(path).chmod(bits)
    export("a.csv")
    export("out", parts=2)
    assert {path: mode(path) for path in modes} == modes
    assert Path("a.csv").read_text() == "id\n0\n"


@pytest.mark.parametrize("is_dangling", [False, True])
@pytest.mark.parametrize(("link", "written"), [("a.csv", "far/real"), ("out", "far/real/part-00000.csv")])
def test_a_link_is_written_through(link, written, is_dangling):
    Path(link).symlink_to("far/real")
    if not is_dangling:
        save("far/real") if link == "a.csv" else Path("far/real").mkdir(parents=True)
    export(link)
    assert Path(link).is_symlink()
    assert Path(written).read_text() == "id\n0\n"
    assert export(link).reused


@pytest.mark.parametrize(("target", "other"), [("res[1]", "res1/a.csv"), ("r*", "res/a.csv"), ("{a,b}.csv", "a.csv")])
def test_a_target_is_no_pattern(target, other):
    save(other)
    export(target)
    assert Path(target).exists()
    save(other, text="changed")
    assert export(target).reused


def test_a_path_that_cannot_be_written_is_refused_before_any_work():
    save("mine.txt")
    Path("loop").symlink_to("loop")
    os.mkfifo("pipe.csv")
    assert "mine.txt is not a folder" in refusal("mine.txt/out.csv")
    assert "mine.txt is not a folder" in refusal("mine.txt/deep/out")
    assert "symbolic links" in refusal("loop/out.csv")
    assert "too long" in refusal("x" * 300)
    assert "null" in refusal("a\0.csv")
    assert "did not put there" in refusal("pipe.csv")


def test_so_is_a_folder_that_may_not_be_written_to():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o555)
        stage, user = export_to(f"{folder}/new/a.csv"), os.geteuid()
        run = run_of([stage], f"{Path.cwd()}/root")
        os.seteuid(user or NOBODY)
        try:
            with pytest.raises(InputError, match=f"may not write to .*{Path(folder).name}"):
                stage.check(run)
        finally:
            os.seteuid(user)


def test_exports_inside_each_other_are_refused_also_through_a_link():
    Path("link").symlink_to("out")
    for one, other in [("out", "link/top.csv"), ("link/top.csv", "out"), ("link", "out")]:
        assert "overlap" in refusal(one, export_to(other))


def test_the_folders_that_gc_empties_are_refused_and_the_rest_of_the_root_is_not():
    Path("link").symlink_to("root/stages")
    for target in ["root/stages/a.csv", "root/runs/out", "link/out", "root"]:
        assert "recloom's own" in refusal(target)
    assert export("root/a.csv").rows == 1


def test_an_input_of_any_kind_is_refused():
    @step
    class CatalogTable(Step):
        kind = "CatalogTable"

        def fingerprint(self, run):
            return ["struct<a:int>", [str(Path("table/a.parquet").absolute()), 4, 0]]

    save("in.csv", "model/itemIds/a.parquet", "table/a.parquet")
    Path("link.csv").symlink_to("in.csv")
    read = Read("read", at="here:1", source=Csv("in.csv", {"a": "int"}))
    model = LoadModel("model", at="here:1", path="model", id_types={})
    external = ExternalQuery("query", at="here:1", inputs={}, sql="", files=["in*.csv"], volatile="rand()")
    assert "among the inputs" in refusal("link.csv", read)
    assert "among the inputs" in refusal("in.csv", external)
    assert "among the inputs" in refusal("in2.csv", external)
    assert "among the inputs" in refusal("model/itemIds/a.parquet", model)
    assert "among the inputs" in refusal("model/itemIds/b.parquet", model)
    assert "among the inputs" in refusal("table/a.parquet", CatalogTable("table", at="here:1"))


def test_a_remote_target_is_treated_alike(spark, tmp_path):
    """Hadoop's viewfs shows a local folder under a URI that is not local."""
    Path("far").mkdir()
    spark.sparkContext._jsc.hadoopConfiguration().set(
        "fs.viewfs.mounttable.exports.link./far", f"file://{tmp_path}/far"
    )
    far = "viewfs://exports/far"
    save("far/res1/a.csv", "far/mine.txt", "far/hidden/.notes", "far/a.csv")
    Path("far/a.csv").chmod(0o600)
    assert "mine.txt is not a folder" in refusal(f"{far}/mine.txt/out.csv")
    assert ".notes" in refusal(f"{far}/hidden")
    export(f"{far}/a.csv")
    assert (Path("far/a.csv").read_text(), mode("far/a.csv")) == ("id\n0\n", 0o600)

    export(f"{far}/res[1]", parts=2)
    assert export(f"{far}/res[1]", parts=2).reused
    export(f"{far}/res[1]", meanwhile=lambda: save("far/res[1]/notes.txt"))
    assert [name for name in names("far/res[1]") if not name.endswith(".crc")] == [
        MARKER,
        "notes.txt",
        "part-00000.csv",
    ]
