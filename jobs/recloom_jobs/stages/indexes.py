"""Indexes over a model's item factors, and their comparison with exact search."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from recloom_jobs._old import driver_folder, ship
from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.serving.indexes.index import Index
from recloom_jobs.stages.caveats import Caveat, marked, on_partial_searches, on_test, warned
from recloom_jobs.stages.fit import Fit
from recloom_jobs.stages.fitted import Fitted
from recloom_jobs.stages.holdout import Holdout, describe_protocol
from recloom_jobs.stages.step import Run, StoredStage, step
from recloom_jobs.store.store import Note, Output

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.core.arrays import Factors
    from recloom_jobs.serving.indexes.shared import SharedIndex


@step
class BuildIndex(StoredStage):
    kind = "BuildIndex"

    model: Fitted
    index: Index

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.serving.indexes.shared import build_in_task

        seconds = build_in_task(run, self.index, _shipped_items(run, self.model), f"{folder}/{self.index.file_name}")
        facts = {"buildSeconds": round(seconds, 3), "bytes": run.files(folder).below(folder)[0].size}
        return Output(folder, self.model.saved(run).manifest["items"], facts)

    def path(self, run: Run) -> str:
        return f"{run.output(self).folder}/{self.index.file_name}"


@dataclass(frozen=True)
class IndexSearch:
    """A built index, and how hard to search it: Annoy's search_k, HNSW's efSearch, or IVF's nprobe."""

    kind = "IndexSearch"

    built: BuildIndex
    effort: int | None = None
    params: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """As they were declared, for the report."""

    def shipped(self, run: Run) -> SharedIndex:
        from recloom_jobs.serving.indexes.shared import SharedIndex, ship_file

        name = run.once(("shipped", self.built), lambda: ship_file(run, self.built.path(run)))
        return SharedIndex(self.built.index, name, self.built.model.saved(run).rank, self.effort)


@step
class CompareIndexes(StoredStage):
    kind = "CompareIndexes"

    model: Fitted
    indexes: Mapping[str, IndexSearch]
    k: int
    sample: int
    exclude_seen: bool
    holdout: Holdout | None = None
    metrics: Sequence[str] = ()

    def execute(self, run: Run) -> Output:
        return warned(super().execute(run), self._caveats(run))

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.serving.indexes.benchmark import IndexBenchmark
        from recloom_jobs.tuning.shared_arrays import shared_catalog

        contest = IndexBenchmark(
            _shipped_items(run, self.model),
            {name: index.shipped(run) for name, index in self.indexes.items()},
            self.k,
            self.exclude_seen,
            self.metrics,
            shared_catalog(run, self.holdout.ids.data(run)) if self.holdout else None,
        )
        users = self._sampled_users(run).repartition(1).sortWithinPartitions("user")
        figures = json.loads(users.mapInArrow(contest, "figures string").collect()[0].figures)
        slower = ", ".join(
            f"'{name}' ({speedup:.2g}× its speed)"
            for name, found in figures["indexes"].items()
            if (speedup := found["speedup"]) < 1
        )
        notes = [Note("exact-is-faster", f"Exact search is faster than {slower}.")] if slower else []
        return Output(folder, len(self.indexes), figures, notes)

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        indexes = {
            name: {
                "params": index.params,
                "path": index.built.path(run),
                **run.output(index.built).facts,
                **output.facts["indexes"][name],
            }
            for name, index in self.indexes.items()
        }
        return {
            "kind": "indexes",
            "k": self.k,
            "items": self.model.saved(run).manifest["items"],
            "protocol": describe_protocol(run, [self.holdout]) if self.holdout else None,
            **output.facts,
            "indexes": indexes,
            **marked({}, self._caveats(run)),
        }

    def _caveats(self, run: Run) -> list[Caveat]:
        if not isinstance(self.model, Fit):
            return []
        if self.holdout is None:
            return on_partial_searches(run, self.model.entrant.model)
        return on_test(run, f"'{self.model.name}'", self.model.entrant, self.holdout)

    def _sampled_users(self, run: Run) -> DataFrame:
        from pyspark.sql.functions import xxhash64

        factors = self.model.part(run, "userFactors").withColumnRenamed("id", "user")
        if self.holdout is None:
            users = factors.join(self.model.part(run, "seenItems").withColumnRenamed("id", "user"), "user")
        else:
            evaluated = self.holdout.frame(run).where("user IS NOT NULL AND array_contains(relevant, true)")
            users = evaluated.join(factors, "user", "left")
        return users.orderBy(xxhash64("user"), "user").limit(self.sample)


def _shipped_items(run: Run, model: Fitted) -> Shared[Factors]:
    def send() -> Shared[Factors]:
        spark = run.spark  # The driver's folder is there only once Spark has started.
        backing = driver_folder() / "factors"
        shipped = ship(spark, model.saved(run).item_factors(backing))
        backing.unlink()
        return shipped

    return run.once(("shipped", model), send)
