"""One run of a job: it finishes each step once, parents first."""

import difflib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.graph import memoised
from recloom_jobs.run.provenance import inputs_of
from recloom_jobs.run.report import Report
from recloom_jobs.runtimes.runtime import Runtime
from recloom_jobs.stages.step import Run, Stage, Step, StoredStage
from recloom_jobs.store.keys import Key
from recloom_jobs.store.store import Output, Store


class Runner(Run):
    def __init__(
        self,
        steps: Sequence[Step],
        runtime: Runtime,
        report: Report,
        store: Store,
        *,
        scratch: str,
        force: Collection[str],
    ) -> None:
        super().__init__(runtime, store, scratch, report.outbox.send)
        self.steps = steps
        self.report = report
        self.blamed: Step | None = None
        """The step in which the run failed."""
        self._force = force
        self._keys: dict[Step, Key] = {}
        self._forced: dict[Step, bool] = {}
        self._outputs: dict[Stage, Output] = {}

    def key(self, step: Step) -> Key:
        return memoised(self._keys, step, Step.parents, self._new_key)

    def is_forced(self, step: Step) -> bool:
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

    @contextmanager
    def blaming(self, step: Step) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.blamed = self.blamed or step
            raise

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

    def _execute(self, stage: Stage) -> Output:
        self.report.stage_started(stage)
        earlier = len(self.store.ledger.uses)
        with self.blaming(stage):
            output = stage.execute(self)
        self.pinned.pin(output.folder)
        versions = self.store.versions_behind(self.store.ledger.uses[earlier:])
        self.report.stage_finished(stage, output, inputs_of(self, stage), versions)
        return output
