"""What a model that was fitted here and one that was loaded have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import field
from typing import TYPE_CHECKING, Any

from recloom_jobs.core.errors import InputError
from recloom_jobs.serving.saved import SavedModel
from recloom_jobs.serving.tables import ModelTables
from recloom_jobs.stages.ids import Side
from recloom_jobs.stages.step import Run, Stage, step
from recloom_jobs.stages.tables import StoredTable
from recloom_jobs.store.files import FileInfo, is_local, local_path
from recloom_jobs.store.store import Output

if TYPE_CHECKING:
    import pyarrow as pa

_SAMPLES_VERSION = 1


@step
class Fitted(Stage):
    item_names: StoredTable | None = field(default=None, compare=False)
    """Rows of (item, name). They are no part of the model or of its key, so new names fit nothing again."""

    @abstractmethod
    def folder(self, run: Run) -> str: ...

    def saved(self, run: Run) -> SavedModel:
        return run.once(("saved", self), lambda: SavedModel.open(run.files(self.folder(run)), self.folder(run)))

    def tables(self, run: Run) -> ModelTables:
        return ModelTables(run, self.saved(run), self.saved(run).manifest["idTypes"])

    def fitted_rows(self, run: Run) -> Iterable[pa.RecordBatch]:
        """The training matrix as (user, item, value), by index. A loaded model has none."""
        return []

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        manifest = self.saved(run).manifest
        return {
            "kind": "model",
            "path": self.folder(run),
            "itemNames": self.item_names.path(run) if self.item_names else None,
            **{name: manifest[name] for name in ("params", "engine", "engineReason", "rank", "users", "items")},
            **manifest.get("details", {}),
            **self._samples(run).facts,
        }

    def _samples(self, run: Run) -> Output:
        """Sample lists hold names, so they are stored apart from the model. A new fit's folder gives a new key."""
        names = self.item_names.path(run) if self.item_names else None

        def compute(_: str) -> Output:
            from recloom_jobs.serving.samples import sample_lists

            named = run.batches(names, ["item", "name"]) if names else []
            return Output(facts={"samples": sample_lists(self.saved(run), self.fitted_rows(run), named)})

        key = run.key_for(["Samples", _SAMPLES_VERSION, self, self.folder(run), names])
        return run.store.find(key) or run.store.make(key, "Samples", compute)


@step
class LoadModel(Fitted):
    """A model that another run saved. It is used where it lies, and its files are its key."""

    kind = "LoadModel"

    path: str
    id_types: Mapping[str, str]

    def folder(self, run: Run) -> str:
        return str(local_path(self.path)) if is_local(self.path) else self.path.rstrip("/")

    def fingerprint(self, run: Run) -> object:
        return [[file.uri, file.size, file.modified_ns] for file in self._files(run)]

    def local_files(self, run: Run) -> list[str]:
        return [file.uri for file in self._files(run)] if is_local(self.path) else []

    def content(self, run: Run) -> object:
        files = [[path.removeprefix(self.folder(run)), run.store.inputs.digest(path)] for path in self.local_files(run)]
        return ["LoadModel", self.version, self.id_types, files] if files else None

    def check(self, run: Run) -> None:
        run.store.use(self.path)
        run.pinned.pin(self.folder(run))
        saved = self.saved(run).manifest["idTypes"]
        for side, declared in self.id_types.items():
            if declared not in ("string", saved[side]):
                raise InputError(
                    "id-type",
                    f"The model's {side} ids are '{saved[side]}', not '{declared}'.",
                    f"Write loadModel(…, {{ user: '{saved['user']}', item: '{saved['item']}' }}).",
                )

    def execute(self, run: Run) -> Output:
        manifest = self.saved(run).manifest
        return Output(self.folder(run), manifest["users"] + manifest["items"], reused=True)

    def tables(self, run: Run) -> ModelTables:
        return ModelTables(run, self.saved(run), self.id_types)

    def _files(self, run: Run) -> list[FileInfo]:
        return run.once(("files", self), lambda: run.files(self.path).below(self.folder(run)))


@step
class ModelFactors(StoredTable):
    """One side's vectors, by the user's own ids."""

    kind = "ModelFactors"

    model: Fitted
    side: Side

    def compute(self, run: Run, folder: str) -> Output:
        rows = self.model.tables(run).factors_by_own_id(self.side)
        return Output(folder, run.sql.write(rows, f"{folder}/rows")["rows"])
