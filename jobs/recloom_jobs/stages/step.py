"""The kinds of step. A step only describes work; a `Run` does it."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, TypeVar, dataclass_transform

from recloom_jobs.core.graph import post_order
from recloom_jobs.runtimes.context import Context
from recloom_jobs.store.keys import Key, key_of, kind_of, stated
from recloom_jobs.store.store import Note, Output, attempts_in

Declared = TypeVar("Declared")


class NotYetKnownError(Exception):
    """Only in a plan: the output of a stage that has yet to run was asked for."""


class Run(Context, ABC):
    """What a step may ask of the run that it is part of."""

    steps: Sequence[Step]
    only_plans: ClassVar[bool] = False

    @abstractmethod
    def output(self, stage: Stage) -> Output:
        """Finishes the stage, once, after all that it needs."""

    @abstractmethod
    def key(self, step: Step) -> Key: ...

    @abstractmethod
    def is_forced(self, step: Step) -> bool:
        """Forcing a step forces all that come from it: its key stays the same, but its output may not."""

    @abstractmethod
    def blaming(self, step: Step) -> AbstractContextManager[None]:
        """Reports a failure as this step's."""

    def announce_trials(self, stage: Stage, keys: Sequence[Sequence[Key]], total: int) -> None:
        """Announces the next trials' keys, one for each fold, out of the stage's `total`."""

    def needed(self, step: Step) -> Iterator[Stage]:
        return nearest_stages(step.needs(self))

    def key_for(self, definition: object) -> Key:
        """The key of plain data and dataclasses. Steps among them count by their keys, and become its parents."""
        return key_of(definition, lambda value: self.as_parent(value) if isinstance(value, Step) else None)

    def as_parent(self, step: Step) -> Key:
        """The step's key, for work that is built from it."""
        key = self.key(step)
        # A stored parent's libraries are left out, since a change in one gives it a new attempt.
        libraries = () if isinstance(step, StoredStage) else key.libraries
        return Key(key, [lambda: self.attempts_behind([step])], libraries)

    def attempts_behind(self, steps: Iterable[Step]) -> list[str]:
        """The stored outputs that these steps are, or that the views among them read."""
        stored = [stage for stage in nearest_stages(steps) if isinstance(stage, StoredStage)]
        return [attempt for stage in stored for attempt in attempts_in(self.output(stage).folder)]


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False, field_specifiers=(field,))
def step(declared: type[Declared]) -> type[Declared]:
    """Declares a step. Its fields are its definition, and the steps among them are its parents."""
    return dataclass(frozen=True, kw_only=True, eq=False)(declared)


@dataclass(frozen=True, eq=False)
class Step:
    version: ClassVar[int] = 1
    """Part of the key. Raise it when the same definition comes to give other output."""

    name: str = field(compare=False)
    _: KW_ONLY
    at: str = field(compare=False)

    def parents(self) -> list[Step]:
        return list(dict.fromkeys(_steps_in(list(vars(self).values()))))

    def needs(self, run: Run) -> Iterator[Step]:
        """The parents to finish first. Each is finished before the next is asked for, so later ones may be chosen."""
        return iter(self.parents())

    def fingerprint(self, run: Run) -> object:
        """Identifies what the step reads from outside the pipeline: each file's URI, size and time in nanoseconds."""
        return None

    def definition(self, run: Run) -> object:
        """All that the output depends on."""
        fingerprint = self.fingerprint(run)
        return stated(self) if fingerprint is None else [stated(self), fingerprint]

    def local_files(self, run: Run) -> list[str]:
        """The fingerprint's files that can be known by their content."""
        return []

    def content(self, run: Run) -> object:
        """The definition with local files given by their content, if it has any. The key is then made from this."""
        return None

    def reuse_rule(self, run: Run) -> Note | None:
        """What `plan` should say of a step that depends on more than its declared inputs."""
        return None

    def check(self, run: Run) -> None:
        """Finds mistakes that need no parent's output, before anything runs."""


class Stage(Step, ABC):
    """A step that the report lists."""

    @abstractmethod
    def execute(self, run: Run) -> Output: ...

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        """What the report says of it, if it is among the pipeline's results."""
        return output.facts


class StoredStage(Stage):
    """A stage whose output is kept under its key."""

    @abstractmethod
    def compute(self, run: Run, folder: str) -> Output: ...

    def stored(self, run: Run) -> Output | None:
        return None if run.is_forced(self) else run.store.find(run.key(self))

    def execute(self, run: Run) -> Output:
        return self.stored(run) or run.store.make(
            run.key(self), kind_of(self), lambda folder: self.compute(run, folder)
        )


def lineage(steps: list[Step]) -> list[Step]:
    """The steps and all that they come from, parents first."""
    return list(post_order(steps, Step.parents))


def nearest_stages(steps: Iterable[Step]) -> Iterator[Stage]:
    """The stages among the steps, and those that the views among them read."""
    found = post_order(steps, lambda step: [] if isinstance(step, Stage) else step.parents())
    return (step for step in found if isinstance(step, Stage))


def _steps_in(value: object) -> Iterator[Step]:
    if isinstance(value, Step):
        yield value
    elif isinstance(value, Mapping):
        yield from _steps_in(list(value.values()))
    elif isinstance(value, list | tuple):
        for entry in value:
            yield from _steps_in(entry)
    elif dataclasses.is_dataclass(value):
        yield from _steps_in(list(vars(value).values()))
