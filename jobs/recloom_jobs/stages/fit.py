"""Fits a model on all its rows, and saves it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import field
from typing import TYPE_CHECKING, Any

from recloom_jobs.models.estimator import Estimator
from recloom_jobs.models.model import check_savable
from recloom_jobs.serving.save import save_factors, save_manifest, save_rows
from recloom_jobs.stages.caveats import Caveat, marked, on_unprepared_fit, warned
from recloom_jobs.stages.fitted import Fitted
from recloom_jobs.stages.model_spec import Best, ModelSpec
from recloom_jobs.stages.step import Run, Step, StoredStage, step
from recloom_jobs.store.store import Output

if TYPE_CHECKING:
    import pyarrow as pa


@step
class Fit(Fitted, StoredStage):
    kind = "Fit"

    entrant: ModelSpec
    """The model and its rows. Released jobs fix this name."""
    unprepared: bool = field(default=False, compare=False)
    """Whether the rows could not take the merge and preparation of the model's search."""

    def check(self, run: Run) -> None:
        model: Estimator | Best = self.entrant.model
        while isinstance(model, Best):
            model = model.search.model
        check_savable(model)

    def needs(self, run: Run) -> Iterator[Step]:
        yield from [self.item_names] if self.item_names else []
        yield from self.entrant.needs(run)

    def definition(self, run: Run) -> object:
        """The winner counts and not its search, so a wider search with the same winner fits nothing again."""
        return ["Fit", self.version, self.entrant.plan(run).definition]

    def folder(self, run: Run) -> str:
        return f"{run.output(self).folder}/model"

    def execute(self, run: Run) -> Output:
        return warned(super().execute(run), self._caveats(run))

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.tuning.final_fit import fit

        plan, matrix, model = self.entrant.plan(run), self.entrant.matrix(run), f"{folder}/model"
        ids = {"user": matrix.ids.indexes(run, "user"), "item": matrix.ids.indexes(run, "item")}
        fields: dict[str, Any] = {
            "model": plan.model.kind,
            "params": plan.model.params,
            **plan.describe_engine(),
            **save_factors(run, model, fit(run, plan)),
            **save_rows(run, model, matrix.relation(run), matrix.ids.rows.relation(run), ids),
            "merge": matrix.merge,
            "weightings": matrix.describe_weightings(run),
        }
        save_manifest(run, model, run.key(self), fields)
        return Output(folder, fields["users"] + fields["items"])

    def fitted_rows(self, run: Run) -> Iterator[pa.RecordBatch]:
        return run.batches(self.entrant.matrix(run).path(run), ["user", "item", "value"])

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        declared = {"params": self.entrant.candidate(run).params, **self.entrant.plan(run).describe_engine()}
        return marked({**super().result(run, output), **declared}, self._caveats(run))

    def _caveats(self, run: Run) -> list[Caveat]:
        """Nothing is held out of this fit, so only the choice of its model can be in doubt."""
        model = self.entrant.model
        chosen = run.output(model.search).facts["best"].get("caveats", ()) if isinstance(model, Best) else ()
        return [*chosen, *([on_unprepared_fit(self.name)] if self.unprepared else [])]
