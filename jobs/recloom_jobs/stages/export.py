"""Rows written to a place of the user's choosing."""

from __future__ import annotations

import re
import shutil
import tempfile
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, Literal

from recloom_jobs.errors import InputError
from recloom_jobs.runtime.files import for_writing, is_local, local_path
from recloom_jobs.runtime.run import Run
from recloom_jobs.runtime.step import StoredStage, step
from recloom_jobs.runtime.store import Output
from recloom_jobs.stages.read import Read
from recloom_jobs.stages.tables import Table

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_MARKER = "_recloom_export"
_OWN_NAME = re.compile(rf"{_MARKER}|part-\d+\.(csv|parquet)|\.DS_Store")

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
        """An export replaces what is there, which must never be an input or a folder of someone else's."""
        sources = [getattr(each.source, "path", None) for each in run.steps if isinstance(each, Read)]
        if any(self._is_read_by(run, path) for path in sources if path):
            message = f"{self.path} is among the inputs of this pipeline."
            raise InputError("export-refused", message, "Export to another path.")
        names = self._names_there(run)
        if self._is_one_file:
            taken = bool(names)
        else:
            files = run.files(self._target)
            is_ours = files.match(f"{self._target}/{_MARKER}") and all(map(_OWN_NAME.fullmatch, names))
            taken = bool(names or files.match(self._target)) and not is_ours
        if taken:
            message = f"{self.path} holds files that an export did not put there."
            raise InputError("export-refused", message, "Export to another path, or remove them yourself.")

    def stored(self, run: Run) -> Output | None:
        output = super().stored(run)
        return output if output and output.facts["files"] == self._listing(run) else None

    def compute(self, run: Run, folder: str) -> Output:
        frame = self.rows.frame(run)
        # Written aside first, so that a failure leaves the last export as it was.
        draft = run.draft()
        writer = _spreadsheet_safe(frame) if self.format == "csv" else frame
        writer = writer.coalesce(1) if self._is_one_file else writer
        writer.write.save(for_writing(draft), self.format, **(_CSV_OPTIONS if self.format == "csv" else {}))
        parts = [part.uri for part in run.files(draft).below(draft)]
        if self._is_one_file:
            _copy(run, parts[0], self._target)
        else:
            run.files(self._target).remove(self._target)
            run.files(self._target).write(f"{self._target}/{_MARKER}", b"")
            for number, part in enumerate(parts):
                _copy(run, part, f"{self._target}/part-{number:05}.{self.format}")
        return Output(folder, frame.count(), {"files": self._listing(run)})

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        return {"kind": "export", "rows": output.rows, "path": self._target, "format": self.format}

    def _is_read_by(self, run: Run, source: str) -> bool:
        """Now, or at the next run, when the source's folder or glob would take in what was exported."""
        target, pattern = _resolved(self._target), _resolved(source)
        written = target if self._is_one_file else f"{target}/part-00000.{self.format}"
        if any(_matches(path, pattern) for path in (PurePosixPath(written), *PurePosixPath(written).parents)):
            return True
        return any(f"{_resolved(file.uri)}/".startswith(f"{target}/") for file in run.files(source).match(source))

    def _names_there(self, run: Run) -> list[str]:
        if not is_local(self._target):
            return [file.uri.removeprefix(f"{self._target}/") for file in run.files(self._target).below(self._target)]
        # Hidden files are not data, but they are somebody's.
        folder = local_path(self._target)
        return [entry.name for entry in folder.iterdir()] if folder.is_dir() else []

    def _listing(self, run: Run) -> list[list[object]]:
        return [[file.uri, file.size, file.modified_ns] for file in run.files(self._target).match(self._target)]


def _resolved(uri: str) -> str:
    return str(local_path(uri).resolve()) if is_local(uri) else uri.rstrip("/")


def _matches(path: PurePosixPath, pattern: str) -> bool:
    names = PurePosixPath(pattern).parts
    return len(path.parts) == len(names) and all(
        a == b or fnmatchcase(a, b) for a, b in zip(path.parts, names, strict=True)
    )


def _spreadsheet_safe(frame: DataFrame) -> DataFrame:
    """Puts an apostrophe before text that a spreadsheet would take for a formula, and writes maps and lists as JSON."""
    from pyspark.sql import Column, functions

    from recloom_jobs.reading.values.sql import identifier

    def cell(name: str, kind: str) -> Column:
        column = functions.col(identifier(name))
        if kind.startswith(("map", "array")):
            return functions.to_json(column)
        return functions.regexp_replace(column, _FORMULA, "'") if kind == "string" else column

    return frame.select([cell(name, kind).alias(re.sub(_FORMULA, "'", name)) for name, kind in frame.dtypes])


def _copy(run: Run, source: str, target: str) -> None:
    if is_local(source):
        run.files(target).upload(local_path(source), target)
        return
    with run.files(source).open(source) as stream, tempfile.NamedTemporaryFile() as local:
        shutil.copyfileobj(stream, local)
        local.flush()
        run.files(target).upload(Path(local.name), target)
