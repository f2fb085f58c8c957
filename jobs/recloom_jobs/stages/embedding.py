from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, Literal

from recloom_jobs._old import select, write_rows
from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import id_text
from recloom_jobs.stages.fitted import Fitted
from recloom_jobs.stages.ids import Side
from recloom_jobs.stages.step import Run, StoredStage, step
from recloom_jobs.stages.tables import Table
from recloom_jobs.store.store import Note, Output

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_BYTES_PER_FACTOR = 40
_BYTES_PER_POINT = 2000

# The ids are drawn before their vectors are joined, so that Spark sorts only small rows.
_SAMPLE = """
    WITH drawn AS (
      SELECT id, {side}, {text} AS text, xxhash64('embed', {seed}, string({side})) AS draw
      FROM ids LEFT SEMI JOIN factors USING (id)
      ORDER BY draw, text LIMIT {sample}
    )
    SELECT {side}, text, draw, slice(features, 1, {rank}) AS features FROM drawn JOIN factors USING (id)
"""


@step
class Embedding(StoredStage):
    """A sample of a model's users or items, as points in a plane. Biases are left out of their vectors."""

    kind = "Embedding"

    model: Fitted
    side: Side
    method: Literal["umap", "pca"]
    sample: int
    seed: int
    names: Table | None = None
    by: str | None = None
    labels: Table | None = None
    """Rows of the id and its `label`, from the column `by`."""

    @property
    def libraries(self) -> tuple[str, ...]:
        return ("numpy", "numba", "umap-learn") if self.method == "umap" else ("numpy",)

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.analysis.embedding.plot import Plot
        from recloom_jobs.analysis.one_task import demand_memory, in_one_task

        saved = self.model.saved(run)
        if not saved.latent_rank:
            raise InputError("no-factors", "This model has no learnt factors to draw.", "Use als, sgd or lightfm.")
        total = saved.manifest[f"{self.side}s"]
        sampled = min(total, self.sample)
        size = sampled * (_BYTES_PER_POINT + _BYTES_PER_FACTOR * saved.latent_rank)
        demand_memory(run, f"A plot of {sampled:,} points", size, "Lower sample")

        rows = self._sample(run, saved.latent_rank)
        schema = f"{self.side} {dict(rows.dtypes)[self.side]}, x double, y double, name string, label string"
        plot = Plot(self.side, self.method, self.seed, self.by, run.executor.threads)
        points, found = in_one_task(run, rows, plot, schema)
        write_rows(points, f"{folder}/rows")
        run.files(folder).write(f"{folder}/points.json", json.dumps(found.pop("points"), allow_nan=False).encode())

        notes = []
        if self.by is not None and not found["labels"]["values"]:
            message = f"No point has a value for '{self.by}'. Check that both tables have the same {self.side} ids."
            notes.append(Note("no-labels", message))
        settings = {"kind": "embedding", "side": self.side, "method": self.method, "seed": self.seed}
        return Output(folder, sampled, {**settings, "total": total, "sampled": sampled, **found}, notes)

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        with run.files(output.folder).open(f"{output.folder}/points.json") as stream:
            return {**output.facts, "path": f"{output.folder}/rows", "points": json.load(stream)}

    def _sample(self, run: Run, rank: int) -> DataFrame:
        ids = self.model.ids(run, self.side)
        text = id_text(self.side, dict(ids.dtypes)[self.side])
        sql = _SAMPLE.format(side=self.side, text=text, seed=self.seed, sample=self.sample, rank=rank)
        rows = select(run, sql, ids=ids, factors=self.model.part(run, f"{self.side}Factors"))
        for column, table in {"name": self.names, "label": self.labels}.items():
            rows = (
                rows.join(table.frame(run), self.side, "left")
                if table
                else rows.selectExpr("*", f"string(NULL) {column}")
            )
        return rows
