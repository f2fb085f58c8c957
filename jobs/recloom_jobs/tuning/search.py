"""A search while it runs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from recloom_jobs.stages.model_spec import candidate_for
from recloom_jobs.stages.step import Run
from recloom_jobs.tuning.progress import Progress
from recloom_jobs.tuning.schedule import Outcome, run_trials
from recloom_jobs.tuning.space import Point
from recloom_jobs.tuning.trial import Trial

if TYPE_CHECKING:
    from recloom_jobs.stages.search import BaseSearch


class Session:
    def __init__(self, run: Run, search: BaseSearch) -> None:
        self._run = run
        self._search = search
        self.base = candidate_for(run, search.model)
        self._total = search.strategy.count(self.base.params)
        self._progress = Progress(run, search.name, self._total)
        self._finished: dict[int, Trial] = {}
        self._leader: tuple[float, int] | None = None
        """The best merit so far, negated, and its attempt's number."""

    @property
    def attempts(self) -> list[Trial]:
        """In the order in which they were proposed."""
        return [attempt for _, attempt in sorted(self._finished.items())]

    def ranked(self) -> list[Trial]:
        """Those that did not fail, the best first. Of equals, the one proposed first leads."""
        merits = [(attempt.merit(self._search.select), attempt) for attempt in self.attempts]
        sound = [(merit, attempt) for merit, attempt in merits if merit is not None]
        return [attempt for _, attempt in sorted(sound, key=lambda entry: -entry[0])]

    def try_points(self, points: list[Point]) -> list[float | None]:
        candidates = [self.base.with_params(point) for point in points]
        by_point = [self._search.trials_of(self._run, candidate) for candidate in candidates]
        self._run.announce_trials(
            self._search, [[trial.key(self._run) for trial in own] for own in by_point], self._total
        )
        trials = [trial for own in by_point for trial in own]
        first, rounds = len(self._finished), len(trials) // len(points)
        self._progress.expect([candidate.model.cost for candidate in candidates])

        outcomes: dict[int, Outcome] = {}
        for index, outcome in run_trials(self._run, trials, forced=self._run.is_forced(self._search)):
            outcomes[index] = outcome
            number = index // rounds
            own = range(number * rounds, (number + 1) * rounds)
            if all(each in outcomes for each in own):
                attempt = Trial(points[number], candidates[number], by_point[number], [outcomes[i] for i in own])
                self._record(first + number, attempt)
        return [self._finished[first + number].merit(self._search.select) for number in range(len(points))]

    def _record(self, number: int, attempt: Trial) -> None:
        self._finished[number] = attempt
        select, best = self._search.select, None
        if (merit := attempt.merit(select)) is not None:
            self._leader = min(self._leader or (-merit, number), (-merit, number))
        if self._leader:
            leader = self._finished[self._leader[1]]
            best = {"metric": select, "value": leader.metrics[select]["value"], "params": leader.point}
        self._progress.finished(attempt.candidate.model.cost, attempt.status, best)
