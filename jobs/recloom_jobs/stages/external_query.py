import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from recloom_jobs.core.errors import InputError
from recloom_jobs.stages.external import ExternalTable, never_reused
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import Query
from recloom_jobs.store.files import is_local
from recloom_jobs.store.store import Note, Output


@step
class ExternalQuery(ExternalTable, Query):
    """A user's SQL that depends on more than its inputs. It follows what it reads, or else is never reused."""

    kind = "ExternalQuery"

    files: Sequence[str] = ()
    tables: Sequence[str] = ()
    volatile: str | None = None
    """What in the SQL gives other values each time, such as `rand()`."""

    def current_fingerprint(self, run: Run) -> object:
        """Lists the files that it reads, or else gives a value that no other run has."""
        found = {} if self.volatile else self._fingerprints(run)
        if found and all(found.values()):
            return [entry for entries in found.values() for entry in entries]
        return run.once(("this run", self), lambda: uuid.uuid4().hex)

    def reuse_rule(self, run: Run) -> Note:
        if self.volatile:
            return never_reused(f"uses {self.volatile}")
        if isinstance(self.fingerprint(run), list):
            return Note("follows-files", f"it follows the files of {', '.join([*self.files, *self.tables])}")
        unknown = ", ".join(name for name, entries in self._fingerprints(run).items() if not entries)
        return never_reused(f"reads {unknown}, whose changes cannot be told from its files")

    def check(self, run: Run) -> None:
        for path in self.files:
            run.store.use(path)
        super().check(run)

    def compute(self, run: Run, folder: str) -> Output:
        output = self.read_unchanged(run, partial(super().compute, run, folder))
        code, rule = self.reuse_rule(run)
        note = Note(code, f"This SQL and all that comes from it run again every time: {rule}.")
        return replace(output, notes=[note]) if code == "never-reused" else output

    def _fingerprints(self, run: Run) -> dict[str, list[object]]:
        """A name that cannot be followed has no entries. Spark itself reports what does not exist."""
        found: dict[str, list[object]] = {name: [] for name in (*self.files, *self.tables)}
        for path in self.files:
            # On a cluster, Spark takes a path without a scheme for one on HDFS.
            if "://" in path or is_local(run.scratch):
                found[path] = [[file.uri, file.size, file.modified_ns] for file in run.files(path).match(path)]
        for table in self.tables:
            from recloom_jobs.reading.typed.catalog import fingerprint

            with suppress(InputError):
                found[table] = fingerprint(run, table) or []
        return found
