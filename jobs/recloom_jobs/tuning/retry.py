"""A second try for work whose Python worker died. Local Spark gives a task only one."""

from collections.abc import Callable
from typing import TypeVar

from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.context import Context

Value = TypeVar("Value")


def worker_died(outcome: object) -> bool:
    return isinstance(outcome, JobError) and outcome.code == "worker-died"


def announce_retry(context: Context) -> None:
    message = "A Python worker died. Trying its work again, alone"
    print(message, flush=True)
    context.send("status", message=message)


def with_retry(context: Context, work: Callable[[], Value]) -> Value:
    """Runs the work again if its worker dies. The work must already run alone."""
    try:
        return work()
    except Exception as error:
        if not worker_died(context.runtime.explain(error)):
            raise
    announce_retry(context)
    return work()
