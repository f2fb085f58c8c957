"""A dry run. Each stage goes the way that it would in a run, up to the point where it would start to work."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from recloom_jobs.core.graph import memoised
from recloom_jobs.run.runner import Runner
from recloom_jobs.stages.step import NotYetKnownError, Stage, StoredStage, lineage
from recloom_jobs.store.keys import Key
from recloom_jobs.store.store import Note, Output, Store


class _WouldWorkError(Exception):
    """Ends a stage's dry run."""


class ReadOnlyStore(Store):
    def make(self, key: Key, kind: str, compute: Callable[[str], Output]) -> Output:
        raise _WouldWorkError

    def remember(self, key: Key, kind: str, output: Output, uses: Sequence[str]) -> None:
        pass


@dataclass(frozen=True)
class _Verdict:
    action: Literal["reuse", "run", "maybe"]
    output: Output | None = None
    rejection: Note | None = None
    """Why what is stored cannot be reused."""
    follows: Sequence[Stage] = ()
    """The stored stages that it reads and that will run."""
    awaits: Sequence[Stage] = ()
    """The searches whose winners decide a `maybe`."""


class Planner(Runner):
    only_plans = True
    _verdicts: dict[Stage, _Verdict]
    _trials: dict[Stage, dict[str, int]]

    def plan(self, results: Iterable[Stage]) -> list[dict[str, Any]]:
        self._verdicts, self._trials = {}, {}
        for stage in results:
            self._verdict(stage)
        self._add_other_preparations()
        return [self._describe(step) for step in self.steps if isinstance(step, Stage) and step in self._verdicts]

    def output(self, stage: Stage) -> Output:
        if (output := self._verdict(stage).output) is None:
            raise NotYetKnownError
        return output

    def announce_trials(self, stage: Stage, keys: Sequence[Sequence[Key]], total: int) -> None:
        stored = 0 if self.is_forced(stage) else sum(all(map(self.store.find, folds)) for folds in keys)
        self._trials.setdefault(stage, {"stored": 0, "total": total})["stored"] += stored
        if stored < len(keys):
            raise _WouldWorkError

    def _verdict(self, stage: Stage) -> _Verdict:
        return memoised(self._verdicts, stage, self.needed, self._judge)

    def _judge(self, stage: Stage) -> _Verdict:
        unready = [need for need in self.needed(stage) if self._verdict(need).output is None]
        # A search that runs may find the same winner as before, but a stored stage always leaves a new attempt.
        follows = [need for need in unready if isinstance(need, StoredStage) and self._verdicts[need].action == "run"]
        self.store.rejections.clear()
        try:
            with self.blaming(stage):
                return _Verdict("reuse", stage.execute(self))
        except _WouldWorkError:
            self.blamed = None
            return _Verdict("run", rejection=next(iter(self.store.rejections), None), follows=follows)
        except NotYetKnownError:
            self.blamed = None
        if self.is_forced(stage) or follows:
            return _Verdict("run", follows=follows)
        return _Verdict(
            "maybe", awaits=list(dict.fromkeys(each for need in unready for each in self._awaited_through(need)))
        )

    def _awaited_through(self, need: Stage) -> Sequence[Stage]:
        return self._verdicts[need].awaits if isinstance(need, StoredStage) else [need]

    def _add_other_preparations(self) -> None:
        """Which of them is needed is open until a search has ended."""
        for stage in list(self._verdicts):
            searches = [need for need in self.needed(stage) if not isinstance(need, StoredStage)]
            if awaits := [search for search in searches if self._verdicts[search].output is None]:
                for step in lineage([stage]):
                    if isinstance(step, Stage) and step not in self._verdicts and self._verdict(step).action == "run":
                        self._verdicts[step] = replace(self._verdicts[step], action="maybe", awaits=awaits)

    def _describe(self, stage: Stage) -> dict[str, Any]:
        verdict, rule = self._verdicts[stage], stage.reuse_rule(self)
        return {
            "name": stage.name,
            "at": stage.at,
            "action": verdict.action,
            "forced": self.is_forced(stage),
            "rejection": verdict.rejection and verdict.rejection._asdict(),
            "rule": rule and rule._asdict(),
            "follows": [need.name for need in verdict.follows],
            "awaits": [search.name for search in verdict.awaits],
            "trials": self._trials.get(stage) if verdict.action == "run" else None,
        }
