from dataclasses import dataclass
from pathlib import Path

import pytest

from recloom_jobs.runtime.files import LocalFiles
from recloom_jobs.runtime.keys import key_of
from recloom_jobs.runtime.store import Note, Output
from running import store_in


def writing(content):
    def compute(folder):
        LocalFiles().write(f"{folder}/rows/part-0", content)
        return Output(folder, len(content), {"fact": 1}, [Note("code", "message")])

    return compute


@pytest.fixture
def store(tmp_path):
    return store_in(tmp_path)


def test_what_was_made_is_found(store):
    assert store.find("key") is None
    made = store.make("key", "Kind", writing(b"abc"))
    assert store.find("key") == Output(made.folder, 3, {"fact": 1}, [Note("code", "message")], reused=True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda folder: (folder / "rows/part-0").unlink(),
        lambda folder: (folder / "rows/part-0").write_bytes(b"a"),
        lambda folder: (folder / "rows/part-1").write_bytes(b"a"),
        lambda folder: (folder.parent / "manifest.json").write_text('{"format": 1, "att'),
    ],
    ids=["deleted", "truncated", "added to", "broken manifest"],
)
def test_damaged_output_is_not_trusted(store, damage):
    damage(Path(store.make("key", "Kind", writing(b"abc")).folder))
    assert store.find("key") is None


def test_a_failure_leaves_nothing(store, tmp_path):
    def fail(folder):
        writing(b"abc")(folder)
        raise OSError("half done")

    with pytest.raises(OSError, match="half done"):
        store.make("key", "Kind", fail)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_two_attempts_at_once_both_keep_their_files(store):
    inner = []

    def overtaken(folder):
        inner.append(store.make("key", "Kind", writing(b"inner")))
        return writing(b"outer")(folder)

    outer = store.make("key", "Kind", overtaken)
    assert [Path(each.folder, "rows/part-0").read_bytes() for each in (inner[0], outer)] == [b"inner", b"outer"]


def test_a_stage_that_is_read_through_a_link_is_in_the_ledger(store, tmp_path):
    made = store_in(tmp_path).make("a" * 32, "Kind", writing(b"abc"))
    (tmp_path / "current").symlink_to(f"{made.folder}/rows")
    store.use(str(tmp_path / "current"))
    assert store.ledger.uses == [made.folder.partition("/stages/")[2]]


def test_a_key_follows_the_definition_but_not_a_new_field_at_its_default():
    def key(value):
        return key_of(value, lambda _: None)

    @dataclass
    class Model:
        reg: float

    before = Model

    @dataclass
    class Model:
        reg: float
        later: bool = False

    assert key(before(1)) == key(Model(1.0))
    assert len({key(Model(1)), key(Model(1.5)), key(Model(1, later=True)), key([1])}) == 4
