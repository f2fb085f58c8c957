"""Whatever a root has been through, a run on it reports what a run on an empty root does."""

import itertools
import json
import os
import random
import sys

import pytest

from recloom_jobs import api
from recloom_jobs.store.store import Store
from running import PAIRS

AT = {"at": "study.ts:1"}
# Stands for a step that gives other rows each time that it is made, as MLlib does on other cores. The ids keep their
# order, so no figure moves unless an old child meets a new parent.
SALTED = "SELECT user, item || '-' || string(unix_micros(now())) AS item, value, part FROM input"
NOT_FIGURES = {"status", "seconds", "threads"}


def rows_of(version):
    """All versions have the same size."""
    draw = random.Random(version)
    picks = [(user, draw.sample(range(10, 30), 6)) for user in range(10, 40)]
    lines = [f"u{user},i{item},{draw.randint(1, 9)},{int(n < 2)}" for user, own in picks for n, item in enumerate(own)]
    return "\n".join(["user,item,value,part", *lines, ""])


def study(file, ranks):
    columns = {"user": "string", "item": "string", "value": "double", "part": "int"}
    read = api.Read("read", **AT, source=api.Csv(str(file), columns))
    salted = api.Query("salted", **AT, inputs={"input": read}, sql=SALTED)
    train, held = (
        api.View(name, **AT, inputs={"input": salted}, sql=f"SELECT user, item, value FROM input WHERE part = {part}")
        for part, name in enumerate(["train", "held"])
    )
    pairs = {"sql": PAIRS, "ids": api.Ids("ids", **AT, rows=train), "merge": "sum", **AT}
    matrix = api.Matrix("matrix", inputs={"input": train}, **pairs)
    holdout = api.Holdout("holdout", inputs={"input": held}, protocol=api.Protocol(True, "all"), **pairs)
    fixed = {"reg": 0.1, "alpha": 1, "iterations": 2, "penalty": "count", "nonnegative": False, "seed": 0}
    return api.Search(
        "search",
        **AT,
        model=api.Als(feedback="implicit", rank=2, engine="native", **fixed),
        strategy=api.Grid({"rank": ranks}),
        rounds=[api.Round(holdout, matrix)],
        select="ndcg@5",
        metrics=["ndcg@5"],
    )


class History:
    def __init__(self, folder, seed):
        self.draw, self.folder, self.runs = random.Random(seed), folder, itertools.count()
        self.root, self.file, self.version, self.ranks = folder / "root", folder / "rows.csv", 0, [2]
        self.file.write_text(rows_of(0))

    def run(self, root, *flags):
        name = f"run{next(self.runs)}"
        with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit):
            patch.setattr(sys, "argv", ["job.py", f"--root={root}", f"--run={name}", *flags])
            api.main("study", {"search": study(self.file, self.ranks)})
        text = (root / "runs" / name / "report.json").read_text()
        report = json.loads(text, object_hook=lambda each: {k: v for k, v in each.items() if k not in NOT_FIGURES})
        rows = {stage["name"]: stage["rows"] for stage in report["stages"]}
        return {"error": report.get("error"), "rows": rows, **{k: report[k] for k in ("results", "warnings")}}

    def edit_the_input_but_keep_its_size_and_time(self):
        status, self.version = self.file.stat(), 1 - self.version
        self.file.write_text(rows_of(self.version))
        os.utime(self.file, ns=(status.st_atime_ns, status.st_mtime_ns))

    def touch_the_input(self):
        self.file.touch()

    def edit_the_pipeline(self):
        self.ranks = [2, 3] if self.ranks == [2] else [2]

    def force(self):
        self.run(self.root, f"--force={self.draw.choice(['matrix', 'search'])}")

    def interrupt_a_forced_run(self):
        left, make = iter(range(self.draw.randint(1, 3))), Store.make

        def interrupted(*arguments):
            if next(left, None) is None:
                raise KeyboardInterrupt
            return make(*arguments)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Store, "make", interrupted)
            self.run(self.root, "--force=salted")

    def delete_a_file(self):
        self.stored_file().unlink(missing_ok=True)

    def flip_a_bit(self):
        file = self.stored_file()
        content = bytearray(file.read_bytes())
        content[len(content) // 2] ^= 1
        file.write_bytes(content)

    def stored_file(self):
        """One that the last run used. Keys and attempts differ from test to test, so the order is by kind and size."""
        ledger = max(self.root.glob("runs/*/ledger.json"), key=lambda file: file.stat().st_mtime_ns)
        folders = [self.root / "stages" / use for use in json.loads(ledger.read_text())["uses"]]
        files = [file for each in folders for file in [each.parent / "manifest.json", *each.rglob("[!._]*.parquet")]]
        return self.draw.choice(sorted(filter(os.path.exists, files), key=lambda f: (f.suffix, f.stat().st_size)))


@pytest.mark.usefixtures("spark")
@pytest.mark.parametrize("seed", range(int(os.environ.get("TEST_SEEDS", "1"))))
def test_a_run_reports_what_a_run_on_an_empty_root_does(tmp_path, seed):
    history = History(tmp_path, seed)
    events = [
        history.edit_the_input_but_keep_its_size_and_time,
        history.touch_the_input,
        history.edit_the_pipeline,
        history.force,
        history.interrupt_a_forced_run,
        history.delete_a_file,
        history.flip_a_bit,
        history.delete_a_file,
    ]
    history.draw.shuffle(events)
    fresh = {(0, 2): history.run(history.root)}
    for first, second in zip(events[::2], events[1::2], strict=True):
        first(), second()
        state = (history.version, *history.ranks)
        if state not in fresh:
            fresh[state] = history.run(tmp_path / f"empty{len(fresh)}")
        assert fresh[state]["results"]["search"]["best"]["metrics"]["ndcg@5"]["value"] > 0
        assert history.run(history.root) == fresh[state], f"after {first.__name__} and {second.__name__}"
