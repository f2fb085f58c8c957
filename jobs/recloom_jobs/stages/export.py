"""Rows written to a place of the user's choosing."""

from __future__ import annotations

import re
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any, Literal

from recloom_jobs.runtimes.spark.paths import for_writing
from recloom_jobs.stages.export_target import ExportTarget, is_within, refuse, resolved
from recloom_jobs.stages.external_query import ExternalQuery
from recloom_jobs.stages.fitted import LoadModel
from recloom_jobs.stages.read import Read
from recloom_jobs.stages.step import Run, StoredStage, step
from recloom_jobs.stages.tables import Table
from recloom_jobs.store.files import is_local, local_path
from recloom_jobs.store.store import Output

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

# What a spreadsheet would run rather than show. A plain signed number is safe.
_FORMULA = r"^(?![+-]\d+(?:\.\d+)?$)(?=[\t\r\n]|\s*[=+\-@])"

_CSV_OPTIONS = {
    "header": "true",
    "escape": '"',
    "ignoreLeadingWhiteSpace": "false",
    "ignoreTrailingWhiteSpace": "false",
    "timestampFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
}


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
        if any(is_within(uri, target.uri) for uri in read) or self._would_be_read(run, target):
            refuse(among_inputs)
        target.check()
        # A store may spell a file's URI in another way than the pipeline does.
        if any(file.uri in read for file in target.written()):
            refuse(among_inputs)

    def stored(self, run: Run) -> Output | None:
        output = super().stored(run)
        return output if output and output.facts["files"] == self._listing(run) else None

    def compute(self, run: Run, folder: str) -> Output:
        self._open(run).check_access()
        frame = self.rows.frame(run)
        # Written aside first, so that a failure leaves the last export as it was.
        draft = run.draft()
        writer = _spreadsheet_safe(frame) if self.format == "csv" else frame
        writer = writer.coalesce(1) if self._is_one_file else writer
        writer.write.save(for_writing(draft), self.format, **(_CSV_OPTIONS if self.format == "csv" else {}))
        parts = [part.uri for part in run.files(draft).below(draft)]
        self._open(run).write(run.files(draft), parts, self.format)
        return Output(folder, frame.count(), {"files": self._listing(run)})

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        return {"kind": "export", "rows": output.rows, "path": self._target, "format": self.format}

    def _open(self, run: Run) -> ExportTarget:
        return ExportTarget(run.runtime.files(self.path), self.path, is_one_file=self._is_one_file)

    def _would_be_read(self, run: Run, target: ExportTarget) -> bool:
        """At the next run, when a source's folder or glob would take in what was exported."""
        patterns = _input_paths(run)
        written = PurePosixPath(target.uri if self._is_one_file else f"{target.uri}/part-00000.{self.format}")
        return any(_matches(path, resolved(pattern)) for pattern in patterns for path in (written, *written.parents))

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
    """Those of catalog tables are known only from the fingerprints."""
    fingerprints = [found for each in run.steps if isinstance(found := each.fingerprint(run), list)]
    uris = [entry[0] for found in fingerprints for entry in found if isinstance(entry, list) and entry]
    uris += [file.uri for path in _input_paths(run) for file in run.files(path).match(path)]
    return {resolved(uri) for uri in uris if isinstance(uri, str)}


def _matches(path: PurePosixPath, pattern: str) -> bool:
    names = PurePosixPath(pattern).parts
    return len(path.parts) == len(names) and all(
        a == b or fnmatchcase(a, b) for a, b in zip(path.parts, names, strict=True)
    )


def _spreadsheet_safe(frame: DataFrame) -> DataFrame:
    """Puts an apostrophe before text that a spreadsheet would take for a formula, and writes maps and lists as JSON."""
    from pyspark.sql import Column, functions

    from recloom_jobs.core.sql import identifier

    def cell(name: str, kind: str) -> Column:
        column = functions.col(identifier(name))
        if kind.startswith(("map", "array")):
            return functions.to_json(column)
        return functions.regexp_replace(column, _FORMULA, "'") if kind == "string" else column

    return frame.select([cell(name, kind).alias(re.sub(_FORMULA, "'", name)) for name, kind in frame.dtypes])
