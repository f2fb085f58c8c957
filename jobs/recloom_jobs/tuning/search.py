"""A search while it runs."""

from collections.abc import Callable

from recloom_jobs.tuning.fit_plan import Candidate
from recloom_jobs.tuning.fold_run import BaseFoldRun
from recloom_jobs.tuning.progress import Progress
from recloom_jobs.tuning.schedule import Outcome, Scheduler
from recloom_jobs.tuning.space import Point
from recloom_jobs.tuning.trial import Trial


class Study:
    """Tries the points that a strategy proposes, and ranks them by the metric `select`."""

    def __init__(
        self,
        scheduler: Scheduler,
        base: Candidate,
        fold_runs_of: Callable[[Candidate], list[BaseFoldRun]],
        *,
        select: str,
        total: int,
    ) -> None:
        self._scheduler, self._base, self._fold_runs_of = scheduler, base, fold_runs_of
        self._select, self._total = select, total
        self._progress = Progress(scheduler.context, scheduler.stage, total)
        self._finished: dict[int, Trial] = {}
        self._leader: tuple[float, int] | None = None
        """The best merit so far, negated, and its trial's number."""

    @property
    def trials(self) -> list[Trial]:
        """In the order in which they were proposed."""
        return [trial for _, trial in sorted(self._finished.items())]

    def ranked(self) -> list[Trial]:
        """The trials that did not fail, the best first. Of equals, the one proposed first leads."""
        merits = [(merit, trial) for trial in self.trials if (merit := trial.merit(self._select)) is not None]
        return [trial for _, trial in sorted(merits, key=lambda entry: -entry[0])]

    def try_points(self, points: list[Point]) -> list[float | None]:
        candidates = [self._base.with_params(point) for point in points]
        by_point = list(map(self._fold_runs_of, candidates))
        self._scheduler.announce([[run.key for run in own] for own in by_point], self._total)
        first, folds = len(self._finished), len(by_point[0])
        self._progress.expect([candidate.model.cost for candidate in candidates])

        outcomes: dict[int, Outcome] = {}
        for index, outcome in self._scheduler.run([run for own in by_point for run in own]):
            outcomes[index] = outcome
            number = index // folds
            own = range(number * folds, (number + 1) * folds)
            if all(each in outcomes for each in own):
                trial = Trial(points[number], candidates[number], by_point[number], [outcomes[i] for i in own])
                self._record(first + number, trial)
        return [self._finished[first + number].merit(self._select) for number in range(len(points))]

    def _record(self, number: int, trial: Trial) -> None:
        self._finished[number] = trial
        if (merit := trial.merit(self._select)) is not None:
            self._leader = min(self._leader or (-merit, number), (-merit, number))
        best = None
        if self._leader:
            leader = self._finished[self._leader[1]]
            best = {"metric": self._select, "value": leader.metrics[self._select]["value"], "params": leader.point}
        self._progress.finished(trial.candidate.model.cost, trial.status, best)
