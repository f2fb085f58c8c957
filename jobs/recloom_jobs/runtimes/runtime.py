from typing import Protocol

from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.executor import Executor
from recloom_jobs.runtimes.sql import SqlSession
from recloom_jobs.store.files import Files


class Runtime(Protocol):
    """A SQL session and an executor. Each starts when it is first used, so a run with nothing to do starts neither."""

    @property
    def sql(self) -> SqlSession: ...

    @property
    def executor(self) -> Executor: ...

    @property
    def is_alive(self) -> bool:
        """Whether it can take more work after a failure."""

    def files(self, uri: str) -> Files: ...

    def explain(self, error: BaseException) -> JobError:
        """Whatever was raised, on the driver or in a task, in a line or two."""

    def confirm_results(self) -> None:
        """Raises if it died while handing results over, since they may then be incomplete without any error."""
