"""Stages that read from outside the root. What they store must be of the files that their key stands for."""

from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.reading.listing import unreadable
from recloom_jobs.stages.step import Run
from recloom_jobs.stages.tables import StoredTable
from recloom_jobs.store.inputs import stamp_of
from recloom_jobs.store.keys import stated
from recloom_jobs.store.store import Note

Result = TypeVar("Result")


def never_reused(cause: str) -> Note:
    return Note("never-reused", f"it {cause}, so it is never reused")


class ExternalTable(StoredTable):
    @abstractmethod
    def current_fingerprint(self, run: Run) -> object:
        """Lists the input again, whereas `fingerprint` keeps the run's first listing."""

    def fingerprint(self, run: Run) -> object:
        return run.once(("fingerprint", self), lambda: self.current_fingerprint(run))

    def local_files(self, run: Run) -> list[str]:
        return _split(self.fingerprint(run))[0]

    def digests(self, run: Run) -> dict[str, str]:
        """The digest of each local file, as the run first saw it."""
        return run.once(("digests", self), lambda: {path: _digest(run, path) for path in self.local_files(run)})

    def shares_a_file(self, run: Run, other: "ExternalTable") -> bool:
        """A local file counts by its content, and any other by its URI."""

        def files_of(table: ExternalTable) -> set[str]:
            remote = _split(table.fingerprint(run))[1]
            return {*table.digests(run).values(), *(entry[0] for entry in remote if isinstance(entry, list))}

        return not files_of(self).isdisjoint(files_of(other))

    def content(self, run: Run) -> object:
        paths, others = _split(self.fingerprint(run))
        return [stated(self), self.digests(run), others] if paths else None

    def check(self, run: Run) -> None:
        self.digests(run)

    def read_unchanged(self, run: Run, read: Callable[[], Result]) -> Result:
        """Fails if the input changes during `read`. Stamps also show a file that was replaced and then put back."""
        stamps = self._stamps(run)
        try:
            return read()
        finally:
            # This replaces an error too, as a file that is being replaced may seem to be missing or to have bad rows.
            if self._stamps(run) != stamps:
                raise _changed()

    def _stamps(self, run: Run) -> list[list[int]]:
        """Raises unless the inputs are still those of the key."""
        with suppress(InputError, FileNotFoundError):
            paths, others = _split(self.current_fingerprint(run))
            stamps, digests = [stamp_of(path) for path in paths], {path: _digest(run, path) for path in paths}
            if digests == self.digests(run) and others == _split(self.fingerprint(run))[1]:
                return stamps
        raise _changed()


def _changed() -> JobError:
    return JobError("input-changed", "The input changed during the run.", "Run again once it is complete.")


def _split(fingerprint: object) -> tuple[list[str], list[object]]:
    """The paths of its local files, and its other entries. A fingerprint lists a file as [URI, size, time]."""
    paths, others = [], []
    for entry in fingerprint if isinstance(fingerprint, list) else [fingerprint]:
        if isinstance(entry, list) and entry[0].startswith("/"):
            paths.append(entry[0])
        else:
            others.append(entry)
    return paths, others


def _digest(run: Run, path: str) -> str:
    try:
        return run.store.inputs.digest(path)
    except PermissionError as error:
        raise unreadable(path, error) from None
