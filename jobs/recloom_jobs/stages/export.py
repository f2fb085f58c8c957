"""Rows written to a place of the user's choosing."""

from typing import Any, Literal

from recloom_jobs.runtimes.relations import query
from recloom_jobs.runtimes.spreadsheet import spreadsheet_safe
from recloom_jobs.stages.external_query import ExternalQuery
from recloom_jobs.stages.fitted import LoadModel
from recloom_jobs.stages.read import Read
from recloom_jobs.stages.step import Run, StoredStage, step
from recloom_jobs.stages.tables import Table
from recloom_jobs.store.export_target import ExportTarget, is_within, refuse, resolved
from recloom_jobs.store.files import is_local, local_path
from recloom_jobs.store.store import Output


@step
class Export(StoredStage):
    """A path that ends in .csv or .parquet becomes one file, and any other a folder of files."""

    kind = "Export"

    rows: Table
    path: str
    format: Literal["csv", "parquet"]

    @property
    def _target(self) -> str:
        return str(local_path(self.path)) if is_local(self.path) else self.path.rstrip("/")

    @property
    def _is_one_file(self) -> bool:
        return self._target.lower().endswith((".csv", ".parquet"))

    def definition(self, run: Run) -> object:
        return [super().definition(run), self._target]

    def check(self, run: Run) -> None:
        """An export replaces what is there, which must never be an input, another export or someone else's files."""
        if "\0" in self.path:
            refuse(f"{self.path!r} cannot be written: it has a null character.")
        target, root = self._open(run), resolved(run.store.root)
        if is_within(root, target.uri) or any(is_within(target.uri, f"{root}/{own}") for own in ("stages", "runs")):
            refuse(f"{self.path} is among recloom's own files in {root}, which recloom gc removes.")
        for other in run.steps:
            if isinstance(other, Export) and other is not self and "\0" not in other.path:
                uri = resolved(other.path)
                if is_within(uri, target.uri) or is_within(target.uri, uri):
                    refuse(f"The exports to {self.path} and {other.path} overlap.")
        among_inputs = f"{self.path} is among the inputs of this pipeline."
        read = run.once("files read", lambda: _files_read(run))
        would_be_read = any(target.would_match(path, self.format) for path in _input_paths(run))
        if would_be_read or any(is_within(uri, target.uri) for uri in read):
            refuse(among_inputs)
        target.check()
        # A store may write a file's URI in another way than the pipeline does.
        if any(file.uri in read for file in target.written()):
            refuse(among_inputs)

    def stored(self, run: Run) -> Output | None:
        output = super().stored(run)
        return output if output and output.facts["files"] == self._listing(run) else None

    def compute(self, run: Run, folder: str) -> Output:
        self._open(run).check_access()
        rows = self.rows.relation(run)
        rows = spreadsheet_safe(run.sql, rows) if self.format == "csv" else rows
        rows = query("SELECT /*+ COALESCE(1) */ * FROM input", input=rows) if self._is_one_file else rows
        # The rows go to a draft first, so that a failure leaves the last export as it was.
        draft = run.draft()
        count = run.sql.write_csv(rows, draft) if self.format == "csv" else run.sql.write(rows, draft)["rows"]
        parts = [part.uri for part in run.files(draft).below(draft)]
        self._open(run).write(run.files(draft), parts, self.format)
        return Output(folder, count, {"files": self._listing(run)})

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        return {"kind": "export", "rows": output.rows, "path": self._target, "format": self.format}

    def _open(self, run: Run) -> ExportTarget:
        return ExportTarget(run.runtime.files(self.path), self.path, is_one_file=self._is_one_file)

    def _listing(self, run: Run) -> list[list[object]]:
        target = self._open(run)
        files = target.written()
        return [[file.uri.replace(target.uri, self._target, 1), file.size, file.modified_ns] for file in files]


def _input_paths(run: Run) -> list[str]:
    """The files, folders and globs that the pipeline names."""
    sources = [getattr(each.source, "path", None) for each in run.steps if isinstance(each, Read)]
    models = [each.path for each in run.steps if isinstance(each, LoadModel)]
    queried = [path for each in run.steps if isinstance(each, ExternalQuery) for path in each.files]
    return [*filter(None, sources), *models, *queried]


def _files_read(run: Run) -> set[str]:
    """The files of catalog tables are known only from the fingerprints."""
    fingerprints = [found for each in run.steps if isinstance(found := each.fingerprint(run), list)]
    uris = [entry[0] for found in fingerprints for entry in found if isinstance(entry, list) and entry]
    uris += [file.uri for path in _input_paths(run) for file in run.files(path).match(path)]
    return {resolved(uri) for uri in uris if isinstance(uri, str)}
