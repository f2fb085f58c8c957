"""Steps that give rows."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Protocol

from recloom_jobs.run.runner import Run
from recloom_jobs.stages.plan_size import PlanSize
from recloom_jobs.stages.step import Step, StoredStage, step
from recloom_jobs.store.parquet import read_rows, write_rows
from recloom_jobs.store.store import Output

if TYPE_CHECKING:
    from pyspark.sql import DataFrame


class Table(Protocol):
    def frame(self, run: Run) -> DataFrame: ...


def select(run: Run, sql: str, **inputs: DataFrame) -> DataFrame:
    """Runs SQL over inputs that it knows by local names, so that no key depends on what a stage is called."""
    for alias, frame in inputs.items():
        frame.createOrReplaceTempView(alias)
    try:
        return run.spark.sql(_without_margin(sql))
    finally:
        # Through the session's own catalog, as the public call would also drop an input from the cache.
        catalog = run.spark._jsparkSession.sessionState().catalog()
        for alias in inputs:
            catalog.dropTempView(alias)


def _without_margin(sql: str) -> str:
    """Takes off the indent of the closing quotes. `textwrap.dedent` would also empty blank lines in quoted text."""
    margin = re.search(r"\n +\Z", sql)
    return sql.replace(margin[0], "\n") if margin else sql


@step
class SqlStep(Step):
    inputs: Mapping[str, Table]
    sql: str

    def selected(self, run: Run) -> DataFrame:
        return select(run, self.sql, **{alias: table.frame(run) for alias, table in self.inputs.items()})


class View(SqlStep):
    """SQL that is not stored, but worked out within each stage that reads it.

    Where a loop has chained more views than Spark can plan quickly, the rows so far go to the run's scratch folder.
    """

    kind = "View"

    def frame(self, run: Run) -> DataFrame:
        planned: dict[Table, tuple[DataFrame, PlanSize]] = run.once("views", dict)
        # Inputs first and in a loop, so that a long chain needs no deep stack.
        waiting = [self]
        while waiting:
            view = waiting.pop()
            if view in planned:
                continue
            if missing := [each for each in view.inputs.values() if isinstance(each, View) and each not in planned]:
                waiting += [view, *reversed(missing)]
                continue
            sizes = [planned[each][1] if each in planned else PlanSize() for each in view.inputs.values()]
            with run.blaming(view):
                planned[view] = view._plan(run, PlanSize.of(view.sql, sizes))
        return planned[self][0]

    def _plan(self, run: Run, size: PlanSize) -> tuple[DataFrame, PlanSize]:
        frame = self.selected(run)
        if not size.is_too_large:
            return frame, size
        folder = run.draft()
        write_rows(frame, folder)
        return read_rows(run, folder), PlanSize()


class StoredTable(StoredStage):
    """A stage that leaves Parquet in the subfolder `rows`."""

    def path(self, run: Run) -> str:
        return f"{run.output(self).folder}/rows"

    def frame(self, run: Run) -> DataFrame:
        return run.once(("frame", self), lambda: read_rows(run, self.path(run)))

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        return {"kind": "table", "rows": output.rows, "path": self.path(run)}


class Query(SqlStep, StoredTable):
    kind = "Query"

    def compute(self, run: Run, folder: str) -> Output:
        return Output(folder, write_rows(self.selected(run), f"{folder}/rows")["rows"])
