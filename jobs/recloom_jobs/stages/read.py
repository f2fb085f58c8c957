from recloom_jobs.errors import JobError
from recloom_jobs.reading import CatalogTable, Source
from recloom_jobs.runtime.run import Run
from recloom_jobs.runtime.step import step
from recloom_jobs.runtime.store import Note, Output
from recloom_jobs.stages.tables import StoredTable


@step
class Read(StoredTable):
    """A source's declared columns, checked and typed."""

    source: Source

    def fingerprint(self, run: Run) -> object:
        return run.once(("fingerprint", self), lambda: self.source.fingerprint(run))

    def check(self, run: Run) -> None:
        self.fingerprint(run)
        if self.stored(run) is None:
            self.source.check(run)

    def compute(self, run: Run, folder: str) -> Output:
        read = self.source.read(run, folder)
        # Rows of a newer file must not be stored under the older file's key. A catalog may have no steady fingerprint.
        if not isinstance(self.source, CatalogTable) and self.source.fingerprint(run) != self.fingerprint(run):
            raise JobError("input-changed", "The input changed during the run.", "Run again once it is complete.")
        return Output(folder, read.rows, {"badRows": read.bad_rows}, [Note(*warning) for warning in read.warnings])
