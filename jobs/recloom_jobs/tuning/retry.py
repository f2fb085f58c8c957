"""A second try for work whose Python worker died. Local Spark gives a task only one."""

from collections.abc import Callable
from typing import TypeVar

from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.spark.explain import explain
from recloom_jobs.stages.step import Run

Value = TypeVar("Value")


def worker_died(outcome: object) -> bool:
    return isinstance(outcome, JobError) and outcome.code == "worker-died"


def announce_retry(run: Run) -> None:
    message = "A Python worker died. Trying its work again, alone"
    print(message, flush=True)
    run.send("status", message=message)


def with_retry(run: Run, work: Callable[[], Value]) -> Value:
    """For work that already runs alone."""
    try:
        return work()
    except Exception as error:
        if not worker_died(explain(error)):
            raise
    announce_retry(run)
    return work()
