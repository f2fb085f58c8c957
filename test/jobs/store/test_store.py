import json
import os
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

from recloom_jobs.store import manifest
from recloom_jobs.store.files import LocalFiles
from recloom_jobs.store.keys import Key, key_of
from recloom_jobs.store.store import Note, Output, attempts_in
from running import store_in


def writing(content):
    def compute(folder):
        LocalFiles().write(f"{folder}/rows/part-0", content)
        return Output(folder, len(content), {"fact": 1}, [Note("code", "message")])

    return compute


def replace_in(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def as_format_1(output):
    file = Path(output.folder).parent / "manifest.json"
    manifest = json.loads(file.read_text())
    kept = {name: manifest[name] for name in ("kind", "attempt", "rows", "facts", "notes", "files", "uses")}
    file.write_text(json.dumps({"format": 1, **kept}))


@pytest.fixture
def store(tmp_path):
    return store_in(tmp_path)


def test_what_was_made_is_found(store):
    assert store.find(Key("key")) is None
    made = store.make(Key("key"), "Kind", writing(b"abc"))
    assert store.find(Key("key")) == Output(made.folder, 3, {"fact": 1}, [Note("code", "message")], reused=True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda folder: (folder / "rows/part-0").unlink(),
        lambda folder: (folder / "rows/part-0").write_bytes(b"a"),
        lambda folder: (folder / "rows/part-0").write_bytes(b"abd"),
        lambda folder: replace_in(folder.parent / "manifest.json", '"rows": 3', '"rows": 4'),
        lambda folder: replace_in(folder.parent / "manifest.json", '"format": 2', '"format": 1'),
        lambda folder: (folder / "rows/part-1").write_bytes(b"a"),
        lambda folder: (folder.parent / "manifest.json").write_text('{"format": 1, "att'),
    ],
    ids=["deleted", "truncated", "same size", "other facts", "other format", "added to", "broken manifest"],
)
def test_damaged_output_is_not_trusted(store, damage):
    damage(Path(store.make(Key("key"), "Kind", writing(b"abc")).folder))
    assert store.find(Key("key")) is None


def test_a_failure_leaves_nothing(store, tmp_path):
    def fail(folder):
        writing(b"abc")(folder)
        raise OSError("half done")

    with pytest.raises(OSError, match="half done"):
        store.make(Key("key"), "Kind", fail)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_two_attempts_at_once_both_go_on_from_the_first_to_finish(store):
    inner = []

    def overtaken(folder):
        inner.append(store.make(Key("key"), "Kind", writing(b"inner")))
        return writing(b"outer")(folder)

    outer = store.make(Key("key"), "Kind", overtaken)
    assert [Path(each.folder, "rows/part-0").read_bytes() for each in (inner[0], outer)] == [b"inner", b"inner"]
    assert not outer.reused
    assert store.make(Key("key"), "Kind", writing(b"forced")).folder != outer.folder


def test_a_large_file_is_hashed_only_once_it_has_changed(store, monkeypatch):
    file = Path(store.make(Key("key"), "Kind", writing(bytes(5 << 20))).folder, "rows/part-0")
    with monkeypatch.context() as patch:
        patch.setattr(manifest, "digest_of", pytest.fail)
        assert store.find(Key("key"))

    status = file.stat()
    time.sleep(0.02)  # A file system's clock is coarse.
    file.write_bytes(b"x" + bytes((5 << 20) - 1))
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert store.find(Key("key")) is None


@pytest.mark.parametrize("stored_as", [as_format_1, lambda _: None], ids=["format 1", "today's"])
def test_a_child_is_not_reused_beside_a_rebuilt_parent(store, tmp_path, stored_as):
    def child_of(parent):
        return Key("child", [lambda: attempts_in(parent.folder)])

    parent = store.make(Key("a" * 32), "Kind", writing(b"abc"))
    for output in (parent, store.make(child_of(parent), "Kind", writing(b"def"))):
        stored_as(output)

    later = store_in(tmp_path)
    assert later.find(child_of(later.find(Key("a" * 32))))
    assert later.find(child_of(later.make(Key("a" * 32), "Kind", writing(b"abc")))) is None
    assert [why.code for why in later.rejections] == ["parent-rebuilt"]


def test_a_summary_stands_only_while_its_trials_do(store):
    trial = store.make(Key("a" * 32), "Trial", writing(b"abc"))
    store.remember(Key("summary"), "Summary", Output(), attempts_in(trial.folder))
    assert store.find(Key("summary"))
    Path(trial.folder, "rows/part-0").unlink()
    assert store.find(Key("summary")) is None


def test_only_the_libraries_that_decide_an_output_outdate_it(tmp_path, monkeypatch):
    def store_with(**versions):
        monkeypatch.setattr("recloom_jobs.store.store.installed_versions", lambda: versions)
        return store_in(tmp_path)

    key = Key("a" * 32, libraries=["numba"])
    made = attempts_in(store_with(numba="1", annoy="1").make(key, "Kind", writing(b"abc")).folder)
    later = store_with(numba="1", annoy="2")
    assert later.find(key)
    assert later.versions_behind(made) == {"numba": "1", "annoy": "1"}
    later = store_with(numba="2", annoy="1")
    assert later.find(key) is None
    assert later.rejections == [Note("library-changed", "numba: 1 → 2")]


def test_a_stage_that_is_read_through_a_link_is_in_the_ledger(store, tmp_path):
    made = store_in(tmp_path).make(Key("a" * 32), "Kind", writing(b"abc"))
    (tmp_path / "current").symlink_to(f"{made.folder}/rows")
    store.use(str(tmp_path / "current"))
    assert store.ledger.uses == [made.folder.partition("/stages/")[2]]


def test_a_key_follows_the_definition_but_not_a_new_field_at_its_default():
    def key(value):
        return key_of(value, lambda _: None)

    @dataclass
    class Model:
        kind = "Model"
        reg: float

    before = Model

    @dataclass
    class Model:
        kind = "Model"
        reg: float
        later: bool = False

    assert key(before(1)) == key(Model(1.0))
    assert len({key(Model(1)), key(Model(1.5)), key(Model(1, later=True)), key([1])}) == 4
