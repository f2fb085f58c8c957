"""One run of a job: it finishes each step once, parents first."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar, cast

from recloom_jobs.runtime.cluster import Cluster
from recloom_jobs.runtime.files import Files
from recloom_jobs.runtime.keys import key_of
from recloom_jobs.runtime.report import Report
from recloom_jobs.runtime.step import Stage, Step
from recloom_jobs.runtime.store import Output, Store

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

Value = TypeVar("Value")


class Run:
    def __init__(
        self, steps: list[Step], cluster: Cluster, report: Report, *, root: str, scratch: str, force: Collection[str]
    ) -> None:
        self.steps = steps
        self.cluster = cluster
        self.report = report
        self.root = root
        self.scratch = scratch
        """A folder that all executors reach, removed when the run ends."""
        self.store = Store(cluster.files(root), root)
        self.blamed: Step | None = None
        """The step in which the run failed."""
        self._force = force
        self._remembered: dict[Hashable, Any] = {}

    @property
    def spark(self) -> SparkSession:
        """Asking for this starts Spark, so only work that is really to be done should."""
        return self.cluster.spark

    def files(self, uri: str) -> Files:
        return self.cluster.files(uri)

    def draft(self) -> str:
        """A new place for files that only this run needs."""
        return f"{self.scratch}/{uuid.uuid4().hex}"

    def once(self, name: Hashable, make: Callable[[], Value]) -> Value:
        if name not in self._remembered:
            self._remembered[name] = make()
        return cast("Value", self._remembered[name])

    def key(self, step: Step) -> str:
        return self.once(("key", step), lambda: self.key_for(step.definition(self)))

    def key_for(self, definition: object) -> str:
        return key_of(definition, lambda value: self.key(value) if isinstance(value, Step) else None)

    def is_forced(self, step: Step) -> bool:
        """Forcing a step forces all that come from it: its key stays the same, but its output may not."""
        return self.once(("forced", step), lambda: step.name in self._force or any(map(self.is_forced, step.parents())))

    def check(self) -> None:
        for step in self.steps:
            with self.blaming(step):
                step.check(self)

    def output(self, stage: Stage) -> Output:
        return self.once(("output", stage), lambda: self._execute(stage))

    @contextmanager
    def blaming(self, step: Step) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.blamed = self.blamed or step
            raise

    def _finish_needs(self, step: Step) -> None:
        for need in step.needs(self):
            if isinstance(need, Stage):
                self.output(need)
            else:
                self._finish_needs(need)

    def _execute(self, stage: Stage) -> Output:
        self._finish_needs(stage)
        self.report.stage_started(stage)
        with self.blaming(stage):
            output = stage.execute(self)
        self.report.stage_finished(stage, output)
        return output
