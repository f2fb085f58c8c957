from contextlib import suppress
from pathlib import Path

from recloom_jobs.errors import InputError, JobError
from recloom_jobs.reading import Source
from recloom_jobs.runtime.files import is_local
from recloom_jobs.runtime.run import Run
from recloom_jobs.runtime.step import step
from recloom_jobs.runtime.store import Note, Output
from recloom_jobs.stages.tables import StoredTable


@step
class Read(StoredTable):
    """A source's declared columns, checked and typed."""

    source: Source

    @property
    def _path(self) -> str | None:
        return getattr(self.source, "path", None)

    def fingerprint(self, run: Run) -> object:
        return run.once(("fingerprint", self), lambda: self.source.fingerprint(run))

    def check(self, run: Run) -> None:
        self.fingerprint(run)
        if self._path:
            run.store.use(self._path)
        if self.stored(run) is None:
            self._first_touches(run)
            self.source.check(run)

    def compute(self, run: Run, folder: str) -> Output:
        try:
            self._first_touches(run)
            read = self.source.read(run, folder)
        except Exception:
            # A file that is being replaced may seem to be missing, or to have bad rows.
            self._refuse_a_change(run)
            raise
        self._refuse_a_change(run)
        return Output(folder, read.rows, {"badRows": read.bad_rows}, [Note(*warning) for warning in read.warnings])

    def _refuse_a_change(self, run: Run) -> None:
        """Rows of another file must not be stored under this one's key."""
        with suppress(InputError, FileNotFoundError):
            if self.source.fingerprint(run) == self.fingerprint(run) and self._touches(run) == self._first_touches(run):
                return
        raise JobError("input-changed", "The input changed during the run.", "Run again once it is complete.")

    def _first_touches(self, run: Run) -> list[int]:
        return run.once(("touches", self), lambda: self._touches(run))

    def _touches(self, run: Run) -> list[int]:
        """Unlike a fingerprint, these times show that a local file was replaced and then put back."""
        files = run.files(self._path).match(self._path) if self._path and is_local(self._path) else []
        return [Path(file.uri).stat().st_ctime_ns for file in files]
