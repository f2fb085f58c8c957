"""Indexes over a model's item factors, and their comparison with exact search."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from recloom_jobs.runtimes.shared import Shared
from recloom_jobs.serving.indexes.index import Index
from recloom_jobs.stages.caveats import Caveat, marked, on_partial_searches, on_test, warned
from recloom_jobs.stages.fit import Fit
from recloom_jobs.stages.fitted import Fitted
from recloom_jobs.stages.holdout import Holdout, describe_protocol
from recloom_jobs.stages.step import Run, StoredStage, step
from recloom_jobs.store.store import Note, Output

if TYPE_CHECKING:
    from recloom_jobs.core.arrays import Factors
    from recloom_jobs.serving.indexes.shared import SharedIndex


@step
class BuildIndex(StoredStage):
    kind = "BuildIndex"

    model: Fitted
    index: Index

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.serving.indexes.shared import build_in_task

        seconds = build_in_task(run, self.index, _shared_items(run, self.model), f"{folder}/{self.index.file_name}")
        facts = {"buildSeconds": round(seconds, 3), "bytes": run.files(folder).below(folder)[0].size}
        return Output(folder, self.model.saved(run).manifest["items"], facts)

    def path(self, run: Run) -> str:
        return f"{run.output(self).folder}/{self.index.file_name}"


@dataclass(frozen=True)
class IndexSearch:
    """A built index, and its search effort: Annoy's search_k, HNSW's efSearch, or IVF's nprobe."""

    kind = "IndexSearch"

    built: BuildIndex
    effort: int | None = None
    params: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """The options as they were declared, for the report."""

    def shared(self, run: Run) -> SharedIndex:
        from recloom_jobs.serving.indexes.shared import SharedIndex, share_stored_file

        file = run.once(("shared", self.built), lambda: share_stored_file(run, self.built.path(run)))
        return SharedIndex(self.built.index, file, self.built.model.saved(run).rank, self.effort)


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
        from recloom_jobs.tuning.fold_run import BOOTSTRAP_SEED
        from recloom_jobs.tuning.shared_arrays import shared_catalog

        benchmark = IndexBenchmark(
            _shared_items(run, self.model),
            {name: index.shared(run) for name, index in self.indexes.items()},
            self.k,
            self.exclude_seen,
            self.metrics,
            shared_catalog(run, self.holdout.ids.data(run)) if self.holdout else None,
            BOOTSTRAP_SEED,
        )
        held_out = self.holdout.relation(run) if self.holdout else None
        figures = benchmark.run(self.model.tables(run), held_out, self.sample)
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


def _shared_items(run: Run, model: Fitted) -> Shared[Factors]:
    from recloom_jobs.serving.catalog import share_item_factors

    return run.once(("shared", model), lambda: share_item_factors(run.executor, model.saved(run)))
