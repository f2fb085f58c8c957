"""What a run lends to the code that works for its stages."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Hashable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar, cast

from recloom_jobs.runtimes.executor import Executor
from recloom_jobs.runtimes.relations import Relation, StoredRows
from recloom_jobs.runtimes.runtime import Runtime
from recloom_jobs.runtimes.sql import SqlSession
from recloom_jobs.store.files import Files
from recloom_jobs.store.parquet import ROWS_PER_BATCH, read_batches
from recloom_jobs.store.pinned import PinnedFolders
from recloom_jobs.store.store import Store

if TYPE_CHECKING:
    import pyarrow as pa

Value = TypeVar("Value")


class Context:
    def __init__(self, runtime: Runtime, store: Store, scratch: str, send: Callable[..., None]) -> None:
        self.runtime = runtime
        self.store = store
        self.scratch = scratch
        """A folder that all workers reach, removed when the run ends."""
        self.send = send
        """Sends an event, with its fields, to the process that follows the run."""
        self.pinned = PinnedFolders(runtime.files)
        self._remembered: dict[Hashable, Any] = {}

    @property
    def sql(self) -> SqlSession:
        return self.runtime.sql

    @property
    def executor(self) -> Executor:
        return self.runtime.executor

    def files(self, uri: str) -> Files:
        self.pinned.confirm(uri)
        return self.runtime.files(uri)

    def once(self, name: Hashable, make: Callable[[], Value]) -> Value:
        """Remembers a value for the rest of the run."""
        if name not in self._remembered:
            self._remembered[name] = make()
        return cast("Value", self._remembered[name])

    def draft(self) -> str:
        """A new place for files that only this run needs."""
        return f"{self.scratch}/{uuid.uuid4().hex}"

    def to_draft(self, rows: Relation) -> str:
        """Writes the rows to a new draft, and gives its folder."""
        self.sql.write(rows, folder := self.draft())
        return folder

    def rows(self, folder: str) -> Relation:
        """Stored rows, for the SQL session."""
        self.pinned.confirm(folder)
        return self.once(("rows", folder), lambda: StoredRows(folder))

    def batches(
        self, folder: str, columns: list[str] | None = None, rows: int = ROWS_PER_BATCH
    ) -> Iterator[pa.RecordBatch]:
        """Stored rows, brought to the driver a batch at a time, without the SQL session."""
        return read_batches(self.files(folder), folder, columns, rows)
