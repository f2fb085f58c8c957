"""Where Python tasks run. Tasks that take or give rows are relations: see `TaskRows`."""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol, TypeVar

Value = TypeVar("Value")

WORKER_BYTES = 300 << 20
"""The memory of a Python worker with its libraries and buffers, before any data."""


class SharedFile(Protocol):
    """A small handle for a task's closure."""

    def path(self) -> Path:
        """Where a task finds the file."""


class Executor(Protocol):
    """Runs tasks on some workers, over read-only files that each worker gets once."""

    @property
    def workers(self) -> int: ...

    @property
    def threads(self) -> int:
        """The cores of one worker."""

    @property
    def memory(self) -> int:
        """The bytes that the tasks of one worker may use together."""

    def run(self, task: Callable[[], Value]) -> Value:
        """Runs one task and waits for it. Several threads may call this at once."""

    def run_on_every_core(self, task: Callable[[], None], *, of_rows: bool) -> None:
        """Warms up the processes that will run tasks, or with `of_rows` those that will run `TaskRows`."""

    def new_folder(self) -> Path:
        """A folder on the driver, for files to share. It lasts as long as the workers."""

    def share(self, file: Path) -> SharedFile:
        """The file must lie in a `new_folder`, under a name of its own."""
