import json
import time

import pytest

from recloom_jobs.run import outbox as module
from recloom_jobs.run.outbox import Outbox
from recloom_jobs.store.files import LocalFiles

BUCKET = "s3://bucket/run"


class Objects:
    """A store that can only replace whole objects."""

    def __init__(self):
        self.writes = []
        self.is_down = False

    def write(self, uri, content):
        if self.is_down:
            raise OSError("down")
        self.writes.append((uri.rpartition("/")[2], content))

    def events(self):
        return [json.loads(line)["event"] for line in dict(self.writes).get("events.jsonl", b"").splitlines()]


@pytest.fixture
def _quick(monkeypatch):
    monkeypatch.setattr(module, "_TICK_SECONDS", 0.01)


def report(status="running", **more):
    return {"status": status, "seconds": 2, **more}


def eventually(holds):
    deadline = time.monotonic() + 5
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_local_events_are_appended_at_once(tmp_path):
    file = tmp_path / "events.jsonl"
    file.write_text("of an earlier job\n")
    outbox = Outbox(LocalFiles(), str(tmp_path))
    outbox.send("one")
    with file.open() as reader:
        assert json.loads(reader.read())["event"] == "one"
        outbox.send("two")
        assert reader.read() == '{"format": 1, "event": "two"}\n'


def test_a_line_that_a_full_disk_cut_short_is_completed(tmp_path):
    file, outbox = tmp_path / "events.jsonl", Outbox(LocalFiles(), str(tmp_path))
    outbox.send("one")
    file.write_bytes(file.read_bytes()[:9])
    outbox.send("two")
    assert [json.loads(line)["event"] for line in file.read_text().splitlines()] == ["one", "two"]


def test_a_burst_takes_few_writes_and_the_end_is_written_at_once():
    store = Objects()
    outbox = Outbox(store, BUCKET)
    for _ in range(1000):
        outbox.publish(report())
        outbox.send("trial")
    outbox.publish(report("succeeded"))
    outbox.send("finished")
    assert len(store.writes) < 20
    assert store.events() == ["trial"] * 1000 + ["finished"]
    assert json.loads(dict(store.writes)["report.json"]) == report("succeeded")
    outbox.send("status")
    assert store.events()[-1] == "status"


@pytest.mark.usefixtures("_quick")
def test_an_event_does_not_wait_for_the_next_and_outlasts_an_outage():
    store = Objects()
    outbox = Outbox(store, BUCKET)
    outbox.publish(report())
    store.is_down = True
    outbox.send("one")
    time.sleep(0.05)
    store.is_down = False
    eventually(lambda: store.events() == ["one"])
    store.is_down = True
    with pytest.raises(OSError, match="down"):
        outbox.publish(report("succeeded"))


@pytest.mark.usefixtures("_quick")
def test_the_duration_grows_until_the_run_ends(tmp_path):
    def stored():
        return json.loads((tmp_path / "report.json").read_text())

    outbox, stages = Outbox(LocalFiles(), str(tmp_path)), [{"seconds": 1}]
    outbox.publish({"stages": stages, **report()})
    eventually(lambda: stored()["seconds"] > 2.05)
    assert stored()["stages"] == stages
    outbox.publish(report("failed"))
    time.sleep(0.05)
    assert stored() == report("failed")
