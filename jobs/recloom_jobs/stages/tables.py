"""Steps that give rows."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

from recloom_jobs.core.graph import memoised
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.stages.plan_size import PlanSize
from recloom_jobs.stages.step import Run, Step, StoredStage, step
from recloom_jobs.store.keys import Key
from recloom_jobs.store.store import Output


class Table(Step, ABC):
    @abstractmethod
    def relation(self, run: Run) -> Relation: ...


@step
class SqlStep(Step):
    inputs: Mapping[str, Table]
    sql: str

    @property
    def text(self) -> str:
        """The SQL without the indent of job.py's closing quotes. `textwrap.dedent` would also alter quoted text."""
        margin = re.search(r"\n +\Z", self.sql)
        return self.sql.replace(margin[0], "\n") if margin else self.sql

    def evaluated(self, run: Run) -> Relation:
        return query(self.text, **{alias: table.relation(run) for alias, table in self.inputs.items()})


class View(SqlStep, Table):
    """SQL that is not stored, but worked out within each stage that reads it.

    Where a loop has chained more views than Spark can plan quickly, the rows so far go to the run's scratch folder.
    """

    kind = "View"

    def relation(self, run: Run) -> Relation:
        planned: dict[View, tuple[Relation, PlanSize]] = run.once("views", dict)

        def plan(view: View) -> tuple[Relation, PlanSize]:
            inputs = [planned[each][1] if isinstance(each, View) else PlanSize() for each in view.inputs.values()]
            rows, size = view.evaluated(run), PlanSize.of(view.sql, inputs)
            with run.blaming(view):
                run.sql.columns(rows)  # Raises now, while a mistake in the SQL is known to be this view's.
                return (run.rows(run.to_draft(rows)), PlanSize()) if size.is_too_large else (rows, size)

        return memoised(planned, self, lambda view: [each for each in view.parents() if isinstance(each, View)], plan)[
            0
        ]


class StoredTable(StoredStage, Table):
    """A stage that leaves Parquet in the subfolder `rows`."""

    def path(self, run: Run) -> str:
        return f"{run.output(self).folder}/rows"

    def relation(self, run: Run) -> Relation:
        return run.rows(self.path(run))

    def key_and_output(self, run: Run) -> tuple[Key, Callable[[], Output]]:
        """The first fields of `tuning.data.StoredData`."""
        return run.as_parent(self), lambda: run.output(self)

    def result(self, run: Run, output: Output) -> dict[str, Any]:
        return {"kind": "table", "rows": output.rows, "path": self.path(run)}


class Query(SqlStep, StoredTable):
    kind = "Query"

    def compute(self, run: Run, folder: str) -> Output:
        return Output(folder, run.sql.write(self.evaluated(run), f"{folder}/rows")["rows"])
