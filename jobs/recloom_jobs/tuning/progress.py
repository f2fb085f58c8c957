import time
from typing import Any

from recloom_jobs.runtimes.context import Context

# Before this share of the work is done, the time spent is mostly that of getting started.
_ENOUGH_TO_JUDGE = 0.02


class Progress:
    """Tells the runner how far a stage's trials have come."""

    def __init__(self, context: Context, stage: str, total: int) -> None:
        self._send = context.send
        self._stage = stage
        self._total = total
        self._began = time.monotonic()
        self._done = 0
        self._spent = 0.0
        self._expected = 0
        self._expected_cost = 0.0
        self._waiting_cost = 0.0

    def expect(self, costs: list[float]) -> None:
        self._expected += len(costs)
        self._expected_cost += sum(costs)
        self._waiting_cost += sum(costs)

    def finished(self, cost: float, status: str, best: dict[str, Any] | None = None) -> None:
        self._done += 1
        # Rounding must leave no time to wait after the last trial.
        self._waiting_cost = max(self._waiting_cost - cost, 0) if self._done < self._expected else 0
        self._spent += cost if status == "ran" else 0
        self._send(
            "trialFinished",
            stage=self._stage,
            status=status,
            done=self._done,
            total=self._total,
            best=best,
            secondsLeft=self._seconds_left(),
        )

    def _seconds_left(self) -> float | None:
        unplanned = max(self._total - self._expected, 0) * self._expected_cost / self._expected
        remaining = self._waiting_cost + unplanned
        if self._spent <= _ENOUGH_TO_JUDGE * remaining:
            return None
        return (time.monotonic() - self._began) * remaining / self._spent
