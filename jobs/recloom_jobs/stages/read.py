import re
from dataclasses import replace

from recloom_jobs.reading import Csv, JsonLines, Parquet, Source
from recloom_jobs.reading.listing import partition_of
from recloom_jobs.stages.external import ExternalTable, never_reused
from recloom_jobs.stages.step import Run, step
from recloom_jobs.store.store import Note, Output


@step
class Read(ExternalTable):
    """A source's declared columns, checked and typed."""

    kind = "Read"

    source: Source

    def current_fingerprint(self, run: Run) -> object:
        return self.source.fingerprint(run)

    def content(self, run: Run) -> object:
        """Of a file's path, only its key=value folders reach the rows."""
        source = self.source
        if not (self.local_files(run) and isinstance(source, Csv | JsonLines | Parquet)):
            return super().content(run)
        files = [[partition_of(path, source.path).folders, digest] for path, digest in self.digests(run).items()]
        return ["Read", self.version, replace(source, path=""), files]

    def reuse_rule(self, run: Run) -> Note | None:
        name = getattr(self.source, "name", None)
        if name is None or isinstance(self.fingerprint(run), list):
            return None
        return never_reused(f"reads {name}, whose changes cannot be told from its files")

    def check(self, run: Run) -> None:
        if path := getattr(self.source, "path", None):
            run.store.use(path)
        # A sample shows most mistakes long before a large file is hashed.
        if not all(map(run.store.inputs.knows, self.local_files(run))) or self.stored(run) is None:
            self.source.check(run)
        super().check(run)

    def stored(self, run: Run) -> Output | None:
        """If the files have moved, the stored warnings are given their new paths."""
        output = super().stored(run)
        if output is None or not output.facts.get("files"):
            return output
        moved = dict(zip(output.facts["files"], self.local_files(run), strict=True))
        old_paths = re.compile("|".join(map(re.escape, sorted(moved, key=len, reverse=True))))
        notes = [Note(code, old_paths.sub(lambda path: moved[path[0]], message)) for code, message in output.notes]
        return replace(output, notes=notes)

    def compute(self, run: Run, folder: str) -> Output:
        read = self.read_unchanged(run, lambda: self.source.read(run, folder))
        facts = {"badRows": read.bad_rows, "files": self.local_files(run) if read.warnings else []}
        return Output(folder, read.rows, facts, [Note(*warning) for warning in read.warnings])
