"""The report. It is published after every change, so that even a job that is killed leaves a true one."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.run.outbox import Outbox
from recloom_jobs.run.provenance import seeds_of
from recloom_jobs.stages.step import Stage, Step, nearest_stages
from recloom_jobs.store.store import Output
from recloom_jobs.store.versions import installed_versions

FORMAT = 1


class Report:
    def __init__(
        self, outbox: Outbox, *, pipeline: str, run: str, params: Mapping[str, object], steps: list[Step]
    ) -> None:
        self.outbox = outbox
        self._began = self._stage_began = time.monotonic()
        self._current: Stage | None = None
        self._stages = {step: _unreached(step) for step in steps if isinstance(step, Stage)}
        self._content: dict[str, Any] = {
            "format": FORMAT,
            "pipeline": pipeline,
            "run": run,
            "status": "running",
            "started": datetime.now(UTC).isoformat(timespec="seconds").replace("+00:00", "Z"),
            "seconds": 0,
            "params": params,
            "versions": installed_versions(),
            "inputs": [],
            "seeds": [seed for step in steps for seed in seeds_of(step)],
            "stages": list(self._stages.values()),
            "warnings": [],
            "results": {},
        }
        self._publish()
        outbox.send("started", stages=len(self._stages))

    @property
    def status(self) -> str:
        return str(self._content["status"])

    @contextmanager
    def starting_spark(self) -> Iterator[None]:
        """The wait is not the fault of whichever stage first needs Spark."""
        self.outbox.send("status", message="Starting Spark")
        began = time.monotonic()
        yield
        self._stage_began += time.monotonic() - began
        if self._current is not None:
            self.outbox.send("stageStarted", stage=self._current.name)

    def stage_started(self, stage: Stage) -> None:
        self._current, self._stage_began = stage, time.monotonic()
        self.outbox.send("stageStarted", stage=stage.name)

    def stage_finished(
        self, stage: Stage, output: Output, inputs: list[dict[str, Any]], versions: Mapping[str, str]
    ) -> None:
        entry = self._end_stage(stage, "reused" if output.reused else "ran")
        entry.update(rows=output.rows, path=output.folder or None, **({"versions": versions} if versions else {}))
        self._content["inputs"] += inputs
        self._content["warnings"] += [{**note._asdict(), "stage": stage.name} for note in output.notes]
        self._publish()
        self.outbox.send(
            "stageFinished", stage=stage.name, **{key: entry[key] for key in ("status", "seconds", "rows")}
        )
        print(f"{stage.name}: {entry['status']}, {output.rows:,} rows, {entry['seconds']:.1f} s", flush=True)

    def add_result(self, name: str, result: Mapping[str, Any]) -> None:
        self._content["results"][name] = result
        self._publish()

    def add_version(self, name: str, version: str) -> None:
        self._content["versions"][name] = version

    def finish(self, status: str, error: JobError | None = None, blamed: Step | None = None) -> None:
        stage = self._current or blamed
        if isinstance(stage, Stage):
            self._end_stage(stage, status)
        if error is not None:
            kind = "input" if isinstance(error, InputError) else "runtime"
            place = {} if blamed is None else {"stage": blamed.name, "at": blamed.at}
            self._content["error"] = {**error.describe(), "kind": kind, **place}
        self._content["status"] = status
        self._publish()
        self.outbox.send("finished", status=status)

    def _end_stage(self, stage: Stage, status: str) -> dict[str, Any]:
        seconds = time.monotonic() - self._stage_began if stage is self._current else 0
        self._current = None
        self._stages[stage].update(status=status, seconds=round(seconds, 3))
        return self._stages[stage]

    def _publish(self) -> None:
        self._content["seconds"] = round(time.monotonic() - self._began, 3)
        self.outbox.publish(self._content)


def _unreached(stage: Stage) -> dict[str, Any]:
    return {
        "name": stage.name,
        "at": stage.at,
        "inputs": [parent.name for parent in nearest_stages(stage.parents())],
        "status": "skipped",
        "seconds": 0,
        "rows": 0,
        "path": None,
    }
