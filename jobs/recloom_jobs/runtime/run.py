"""One run of a job: it finishes each step once, parents first."""

from __future__ import annotations

import difflib
import uuid
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar, cast

from recloom_jobs.errors import InputError
from recloom_jobs.provenance import inputs_of
from recloom_jobs.runtime.cluster import Cluster
from recloom_jobs.runtime.files import Files
from recloom_jobs.runtime.keys import key_of
from recloom_jobs.runtime.pinned import PinnedFolders
from recloom_jobs.runtime.report import Report
from recloom_jobs.runtime.step import Stage, Step
from recloom_jobs.runtime.store import Output, Store

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

Value = TypeVar("Value")


class NotYetKnownError(Exception):
    """Only in a plan: the output of a stage that has yet to run was asked for."""


class Run:
    def __init__(
        self, steps: list[Step], cluster: Cluster, report: Report, store: Store, *, scratch: str, force: Collection[str]
    ) -> None:
        self.steps = steps
        self.cluster = cluster
        self.report = report
        self.store = store
        self.scratch = scratch
        """A folder that all executors reach, removed when the run ends."""
        self.blamed: Step | None = None
        """The step in which the run failed."""
        self.pinned = PinnedFolders(cluster.files)
        self._force = force
        self._remembered: dict[Hashable, Any] = {}

    @property
    def spark(self) -> SparkSession:
        """Asking for this starts Spark, so only work that is really to be done should."""
        return self.cluster.spark

    def files(self, uri: str) -> Files:
        self.pinned.confirm(uri)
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
        for name in set(self._force) - {step.name for step in self.steps}:
            stages = [step.name for step in self.steps if isinstance(step, Stage)]
            nearest = difflib.get_close_matches(name, stages, n=1)
            fix = f"Did you mean '{nearest[0]}'?" if nearest else f"The stages are {', '.join(stages)}."
            raise InputError("unknown-stage", f"There is no stage '{name}' to force.", fix)
        for step in self.steps:
            with self.blaming(step):
                step.check(self)

    def output(self, stage: Stage) -> Output:
        return self.once(("output", stage), lambda: self._execute(stage))

    def foresee(self, stage: Stage, trials: Sequence[Sequence[str]], total: int) -> None:
        """Is told the keys of some of a stage's `total` trials, one for each fold, just before they are tried."""

    @contextmanager
    def blaming(self, step: Step) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.blamed = self.blamed or step
            raise

    def needed(self, step: Step) -> Iterator[Stage]:
        for need in step.needs(self):
            yield from [need] if isinstance(need, Stage) else self.needed(need)

    def _execute(self, stage: Stage) -> Output:
        for need in self.needed(stage):
            self.output(need)
        self.report.stage_started(stage)
        with self.blaming(stage):
            output = stage.execute(self)
        self.pinned.pin(output.folder)
        self.report.stage_finished(stage, output, inputs_of(self, stage))
        return output
