"""How many held-out rows reach a fit or a search. Each count is stored, and none is made where lineage proves it 0."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import cast

from recloom_jobs.stages.examples import Examples
from recloom_jobs.stages.features import Features
from recloom_jobs.stages.holdout import Holdout
from recloom_jobs.stages.leaks.routes import Inputs, Routes, inputs_of, pieces_of, row_inputs_of
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.prepare import Split
from recloom_jobs.stages.step import Run, Step
from recloom_jobs.stages.tables import View
from recloom_jobs.store.store import Output

VERSION = 1
"""Part of every count's key. Raise it when the same rows come to give another count."""


def rows_in_fit(run: Run, holdout: Holdout, matrix: Matrix) -> int:
    """The holdout's rows that reach a fit of the matrix."""
    check, train = _Check(run, inputs_of(holdout)[0]), _train_of(holdout)
    if in_train := check.rows_among([train]):
        return check.rows_among(inputs_of(matrix)) or in_train
    return check.rows_behind(matrix, pieces_of([train]))


def rows_in_search(run: Run, tested_on: Holdout, chosen_on: Holdout, matrices: Iterable[Matrix]) -> int:
    """The test rows that one round of a search fitted or scored."""
    check, train = _Check(run, inputs_of(tested_on)[0]), _train_of(tested_on)
    clean = [] if check.rows_among([train]) else pieces_of([train])
    parts = [_train_of(chosen_on), *inputs_of(chosen_on)]
    return check.rows_among(parts, clean) or max(
        check.rows_behind(matrix, [*pieces_of(parts), *clean]) for matrix in matrices
    )


def rows_in_regression_search(run: Run, tested_on: Examples, chosen_on: Examples) -> int:
    """The test rows that a regressor's search fitted or scored."""
    test, searched = _part_of(tested_on, "= 'test'"), _part_of(chosen_on, "!= 'test'")
    return _Check(run, test).table_rows_in(searched, tested_on.target)


def _train_of(holdout: Holdout) -> Step:
    return cast("Step", holdout.ids.rows)


def _part_of(examples: Examples, condition: str) -> View:
    split = cast("Split", examples.inputs["input"])
    sql = f"SELECT * FROM input WHERE {split.column} {condition}"
    return View(examples.name, at=examples.at, inputs={"input": split}, sql=sql)


class _Check:
    """Looks for the rows of one held-out table. `clean` are tables that have been found to hold none."""

    def __init__(self, run: Run, held_out: Step) -> None:
        self._run = run
        self._routes = run.once(("routes", held_out), lambda: Routes(held_out))

    def rows_among(self, tables: Sequence[Step], clean: Collection[Step] = ()) -> int:
        def count() -> int:
            from recloom_jobs.stages.leaks.columns import Roles
            from recloom_jobs.stages.leaks.overlap import Overlap, total

            roles = Roles(self._run, self._routes, self._routes.behind(tables, clean, row_inputs_of))
            return total(Overlap(self._routes, roles, clean).pairs(tables))

        return self._counted("among", tables, clean, row_inputs_of, count)

    def rows_behind(self, matrix: Matrix, clean: Sequence[Step]) -> int:
        """Those that a preparation or a feature table brings to the matrix."""
        tables = [*inputs_of(matrix), *filter(None, (matrix.user_features, matrix.item_features))]
        return max(self._rows_shaping(table, clean) for table in tables)

    def table_rows_in(self, table: Step, target: str) -> int:
        def count() -> int:
            from recloom_jobs.stages.leaks.overlap import table_rows_in

            return table_rows_in(self._run, self._routes, table, target)

        return self._counted(["table", target], [table], (), row_inputs_of, count)

    def _rows_shaping(self, table: Step, clean: Sequence[Step]) -> int:
        def count() -> int:
            from recloom_jobs.stages.leaks.columns import Roles
            from recloom_jobs.stages.leaks.influence import Influence
            from recloom_jobs.stages.leaks.overlap import Overlap, total

            steps = self._routes.behind([table], clean, inputs_of)
            roles = Roles(self._run, self._routes, steps)
            overlap = Overlap(self._routes, roles, clean)
            inside = 0 if isinstance(table, Features) else total(overlap.pairs([table], train=clean))
            return inside or Influence(self._run, self._routes, roles, overlap).rows(steps)

        return self._counted("shaping", [table], clean, inputs_of, count)

    def _counted(
        self, what: object, tables: Sequence[Step], clean: Collection[Step], inputs: Inputs, count: Callable[[], int]
    ) -> int:
        run, routes = self._run, self._routes
        # A count decides nothing that runs, so a plan has no need of it.
        if run.only_plans or not any(map(self._brings_rows, routes.behind(tables, clean, inputs))):
            return 0
        key = run.key_for(["HeldOutRows", VERSION, what, routes.held_out, tables, list(clean)])

        def stored() -> Output:
            return run.store.find(key) or run.store.make(key, "HeldOutRows", lambda _: Output(rows=count()))

        return run.once(("held-out rows", key), stored).rows

    def _brings_rows(self, step: Step) -> bool:
        return self._routes.is_origin(step) or not inputs_of(step) or step.fingerprint(self._run) is not None
