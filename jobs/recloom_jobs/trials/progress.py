import time
from typing import Any

from recloom_jobs.runtime.run import Run


class Progress:
    """Tells the runner how far a stage's trials have come."""

    def __init__(self, run: Run, stage: str, total: int) -> None:
        self._outbox = run.report.outbox
        self._stage = stage
        self._total = total
        self._began = time.monotonic()
        self._done = 0
        self._spent = 0.0
        self._costs: list[float] = []
        self._waiting: list[float] = []

    def expect(self, costs: list[float]) -> None:
        self._costs += costs
        self._waiting += costs

    def finished(self, cost: float, status: str, best: dict[str, Any] | None = None) -> None:
        self._done += 1
        self._waiting.remove(cost)
        self._spent += cost if status == "ran" else 0
        unplanned = max(self._total - len(self._costs), 0) * sum(self._costs) / len(self._costs)
        left = (
            (time.monotonic() - self._began) * (sum(self._waiting) + unplanned) / self._spent if self._spent else None
        )
        self._outbox.send(
            "trialFinished",
            stage=self._stage,
            status=status,
            done=self._done,
            total=self._total,
            best=best,
            secondsLeft=left,
        )
