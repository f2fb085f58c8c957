"""One run of a job: it finishes each step once, parents first."""

from __future__ import annotations

import difflib
import uuid
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar, cast

from recloom_jobs.core.errors import InputError
from recloom_jobs.run.provenance import inputs_of
from recloom_jobs.run.report import Report
from recloom_jobs.runtimes.spark.runtime import Cluster
from recloom_jobs.stages.step import Stage, Step, StoredStage, nearest_stages, post_order
from recloom_jobs.store.files import Files
from recloom_jobs.store.keys import Key, key_of
from recloom_jobs.store.pinned import PinnedFolders
from recloom_jobs.store.store import Output, Store, attempts_in

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

Node = TypeVar("Node")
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
        self._keys: dict[Step, Key] = {}
        self._forced: dict[Step, bool] = {}
        self._outputs: dict[Stage, Output] = {}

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

    def key(self, step: Step) -> Key:
        return memoised(self._keys, step, Step.parents, self._new_key)

    def key_for(self, definition: object) -> Key:
        return key_of(definition, lambda value: self._as_parent(value) if isinstance(value, Step) else None)

    def attempts_behind(self, steps: Iterable[Step]) -> list[str]:
        """The stored outputs that these steps are, or that the views among them read."""
        stored = [stage for stage in nearest_stages(steps) if isinstance(stage, StoredStage)]
        return [attempt for stage in stored for attempt in attempts_in(self.output(stage).folder)]

    def is_forced(self, step: Step) -> bool:
        """Forcing a step forces all that come from it: its key stays the same, but its output may not."""

        def is_forced(each: Step) -> bool:
            return each.name in self._force or any(self._forced[parent] for parent in each.parents())

        return memoised(self._forced, step, Step.parents, is_forced)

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
        return memoised(self._outputs, stage, self.needed, self._execute)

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
        return nearest_stages(step.needs(self))

    def _new_key(self, step: Step) -> Key:
        key = self.key_for(step.definition(self))
        text: str = key
        if (content := step.content(self)) is not None:

            def is_stored() -> bool:
                if isinstance(step, StoredStage):
                    return self.store.has_format_1(key)
                return self.store.format_1_has_read(step.fingerprint(self))

            text = self.store.inputs.key(self.key_for(content), key, is_stored)
        return Key(text, key.parents, key.libraries.union(getattr(step, "libraries", ())))

    def _as_parent(self, step: Step) -> Key:
        """A stored parent's libraries are left out, since a change in one gives it a new attempt."""
        key = self.key(step)
        libraries = () if isinstance(step, StoredStage) else key.libraries
        return Key(key, [lambda: self.attempts_behind([step])], libraries)

    def _execute(self, stage: Stage) -> Output:
        self.report.stage_started(stage)
        earlier = len(self.store.ledger.uses)
        with self.blaming(stage):
            output = stage.execute(self)
        self.pinned.pin(output.folder)
        versions = self.store.versions_behind(self.store.ledger.uses[earlier:])
        self.report.stage_finished(stage, output, inputs_of(self, stage), versions)
        return output


def memoised(
    known: dict[Node, Value], node: Node, before: Callable[[Node], Iterable[Node]], work: Callable[[Node], Value]
) -> Value:
    """The node's value, after working out those of all that come `before` it and are not known yet."""
    for each in post_order([node], lambda each: [] if each in known else before(each)):
        if each not in known:
            known[each] = work(each)
    return known[node]
