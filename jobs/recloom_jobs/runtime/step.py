"""The kinds of step. A step only describes work; a `Run` does it."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, dataclass_transform

from recloom_jobs.runtime.keys import stated
from recloom_jobs.runtime.store import Output

if TYPE_CHECKING:
    from recloom_jobs.runtime.run import Run

Declared = TypeVar("Declared")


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
        """Of what it reads from outside the pipeline. For files, each one's URI, size and time in nanoseconds."""
        return None

    def definition(self, run: Run) -> object:
        """All that the output depends on."""
        fingerprint = self.fingerprint(run)
        return stated(self) if fingerprint is None else [stated(self), fingerprint]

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
        kind = type(self).__name__
        return self.stored(run) or run.store.make(run.key(self), kind, lambda folder: self.compute(run, folder))


def lineage(steps: list[Step]) -> list[Step]:
    """The steps and all that they come from, parents first."""
    ordered: dict[Step, None] = {}

    def visit(current: Step) -> None:
        if current not in ordered:
            for parent in current.parents():
                visit(parent)
            ordered[current] = None

    for each in steps:
        visit(each)
    return list(ordered)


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
