"""A fitted model, saved in the layout that `serving.saved` describes."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from recloom_jobs._old import select
from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.spark.paths import for_writing
from recloom_jobs.serving.saved import FORMAT, MANIFEST, file_sizes
from recloom_jobs.stages.caveats import Caveat, marked, warned
from recloom_jobs.stages.fitted import Fitted
from recloom_jobs.stages.model_spec import Best, ModelSpec
from recloom_jobs.stages.step import Run, Step, StoredStage, step
from recloom_jobs.store.keys import kind_of
from recloom_jobs.store.store import Output

if TYPE_CHECKING:
    import pyarrow as pa

    from recloom_jobs.models.model import FactorTables
    from recloom_jobs.stages.matrix import Matrix

_NOT_FINITE = "count_if(array_max(features) >= float('inf') OR array_min(features) = float('-inf'))"

# As in an evaluation, these come from the rows before any preparation that a search chose.
_SEEN_ITEMS = """
    SELECT user_index AS id, sort_array(collect_set(item_index)) AS seen
    FROM rows JOIN users USING (user) JOIN items USING (item)
    GROUP BY user_index
"""

_ID_TYPES = {"string": "string", "int": "int", "bigint": "long", "double": "double"}


@step
class Fit(Fitted, StoredStage):
    kind = "Fit"

    entrant: ModelSpec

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

        plan = self.entrant.plan(run)
        factors = fit(run, plan)
        model = f"{folder}/model"
        files = run.files(model)
        manifest = {
            "format": FORMAT,
            "model": kind_of(plan.model),
            "params": plan.model.params,
            **plan.describe_engine(),
            "details": factors.details,
            **_save_factors(run, factors, model),
            **_save_rows(run, self.entrant.matrix(run), model),
            "fileSizes": file_sizes(files, model),
        }
        files.write(f"{model}/metadata/part-00000", json.dumps(_mllib_metadata(run.key(self), factors.rank)).encode())
        files.write(f"{model}/{MANIFEST}", json.dumps(manifest, indent=2).encode())
        return Output(folder, manifest["users"] + manifest["items"])

    def fitted_rows(self, run: Run) -> Iterator[pa.RecordBatch]:
        return run.batches(self.entrant.matrix(run).path(run), ["user", "item", "value"])

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        declared = {"params": self.entrant.candidate(run).params, **self.entrant.plan(run).describe_engine()}
        return marked({**super().result(run, output), **declared}, self._caveats(run))

    def _caveats(self, run: Run) -> list[Caveat]:
        """Nothing is held out of this fit, so only the choice of its model can be in doubt."""
        model = self.entrant.model
        return list(run.output(model.search).facts["best"].get("caveats", ())) if isinstance(model, Best) else []


def _save_factors(run: Run, factors: FactorTables, model: str) -> dict[str, Any]:
    facts = {"rank": factors.rank}
    for side, rows in {"user": factors.users, "item": factors.items}.items():
        counts = run.sql.write(rows, f"{model}/{side}Factors", {"unsound": _NOT_FINITE})
        if counts["unsound"]:
            raise JobError("diverged", "The fit gave factors that are not finite.", "Raise reg, or weigh the values.")
        facts[f"{side}s"] = counts["rows"]
    return facts


def _save_rows(run: Run, matrix: Matrix, model: str) -> dict[str, Any]:
    """What serving must know of the rows that were fitted."""
    users, items = matrix.ids.side(run, "user"), matrix.ids.side(run, "item")
    fitted = matrix.frame(run)
    parts = {
        "userIds": users.selectExpr("user_index AS id", "user"),
        "itemIds": items.selectExpr("item_index AS id", "item"),
        "itemUsers": fitted.groupBy("item").count().selectExpr("item AS id", "int(count) AS users"),
        "seenItems": select(run, _SEEN_ITEMS, rows=matrix.ids.rows.frame(run), users=users, items=items),
    }
    for name, frame in parts.items():
        frame.write.parquet(for_writing(f"{model}/{name}"))
    return {
        "itemIndexes": matrix.ids.count(run, "item"),
        "idTypes": {"user": _ID_TYPES[dict(users.dtypes)["user"]], "item": _ID_TYPES[dict(items.dtypes)["item"]]},
        "merge": matrix.merge,
        "weightings": matrix.describe_weightings(run),
        "highestValue": fitted.selectExpr("max(value)").collect()[0][0],
    }


def _mllib_metadata(key: str, rank: int) -> dict[str, Any]:
    columns = {"userCol": "user", "itemCol": "item", "predictionCol": "prediction"}
    return {
        "class": "org.apache.spark.ml.recommendation.ALSModel",
        "timestamp": 0,
        # The oldest Spark that is meant to load it.
        "sparkVersion": "3.5.0",
        "uid": f"recloom_{key[:12]}",
        "paramMap": {},
        "defaultParamMap": {**columns, "coldStartStrategy": "nan", "blockSize": 4096},
        "rank": rank,
    }
