"""A fitted model, saved as MLlib's ALSModel with its id maps beside it."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from recloom_jobs.errors import JobError
from recloom_jobs.runtime.files import for_writing
from recloom_jobs.runtime.parquet import write_rows
from recloom_jobs.runtime.run import Run
from recloom_jobs.runtime.step import Step, StoredStage, step
from recloom_jobs.runtime.store import Output
from recloom_jobs.trials.entrant import Entrant

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

    from recloom_jobs.stages.ids import Side

MODEL_FORMAT = 1

_NOT_FINITE = "count_if(array_max(features) >= float('inf') OR array_min(features) = float('-inf'))"


@step
class Fit(StoredStage):
    entrant: Entrant

    def needs(self, run: Run) -> Iterator[Step]:
        return self.entrant.needs(run)

    def definition(self, run: Run) -> object:
        """The winner counts and not its search, so a wider search with the same winner fits nothing again."""
        return ["Fit", self.version, self.entrant.fitting(run).definition]

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.trials.in_task import fit_in_task
        from recloom_jobs.trials.on_spark import fit_on_spark

        fitting = self.entrant.fitting(run)
        factors = fit_in_task(run, fitting, run.draft()) if fitting.plan.in_task else fit_on_spark(run, fitting)
        model, facts = f"{folder}/model", {"rank": factors.rank}
        sides: dict[Side, DataFrame] = {"user": factors.users, "item": factors.items}
        for side, frame in sides.items():
            counts = write_rows(frame, f"{model}/{side}Factors", unsound=_NOT_FINITE)
            if counts["unsound"]:
                raise JobError(
                    "diverged", "The fit gave factors that are not finite.", "Raise reg, or weigh the values."
                )
            facts[f"{side}s"] = counts["rows"]
            ids = fitting.matrix.ids.side(run, side).selectExpr(f"{side}_index AS id", side)
            ids.write.parquet(for_writing(f"{model}/{side}Ids"))

        own = {"format": MODEL_FORMAT, "model": type(fitting.model).__name__, "params": fitting.model.params, **facts}
        files = run.files(model)
        files.write(f"{model}/recloom.json", json.dumps(own, indent=2).encode())
        files.write(f"{model}/metadata/part-00000", json.dumps(_mllib_metadata(run.key(self), factors.rank)).encode())
        return Output(folder, facts["users"] + facts["items"], facts)

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        return {
            "kind": "model",
            "path": f"{output.folder}/model",
            "params": self.entrant.candidate(run).params,
            **self.entrant.fitting(run).describe_engine(),
            **output.facts,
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
