import json
from typing import Any, Literal

from recloom_jobs.stages.fitted import Fitted
from recloom_jobs.stages.ids import Side
from recloom_jobs.stages.step import Run, StoredStage, step
from recloom_jobs.stages.tables import Table
from recloom_jobs.store.store import Output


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
        from recloom_jobs.analysis.embedding.embed import embed, embedding_warnings
        from recloom_jobs.analysis.embedding.task import EmbeddingTask

        model, side = self.model.tables(run), self.side
        total = model.saved.manifest[f"{side}s"]
        sampled = min(total, self.sample)
        tables = {"ids": model.ids(side), "factors": model.factors(side)}
        tables |= {name: each.relation(run) for name, each in [("names", self.names), ("labels", self.labels)] if each}
        task = EmbeddingTask(side, self.method, self.seed, self.by, run.executor.threads)
        points, summary = embed(run, task, sampled, model.saved.latent_rank, tables)
        run.sql.write(points, f"{folder}/rows")
        run.files(folder).write(f"{folder}/points.json", json.dumps(summary.pop("points"), allow_nan=False).encode())
        settings = {"kind": "embedding", "side": side, "method": self.method, "seed": self.seed}
        facts = {**settings, "total": total, "sampled": sampled, **summary}
        return Output(folder, sampled, facts, list(embedding_warnings(task, summary)))

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        with run.files(output.folder).open(f"{output.folder}/points.json") as stream:
            return {**output.facts, "path": f"{output.folder}/rows", "points": json.load(stream)}
