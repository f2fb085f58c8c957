"""How many held-out rows reach a fit or a search. Each count is stored, and none is made where lineage proves it 0."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import cast

from recloom_jobs.stages.examples import Examples
from recloom_jobs.stages.features import Features
from recloom_jobs.stages.holdout import Holdout
from recloom_jobs.stages.leaks.influence import Influence
from recloom_jobs.stages.leaks.lineage import HeldOutLineage, Inputs, constituents_of, inputs_of, row_inputs_of
from recloom_jobs.stages.leaks.overlap import Overlap, leaked_examples, leaked_rows
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.prepare import Split
from recloom_jobs.stages.step import Run, Step
from recloom_jobs.stages.tables import View
from recloom_jobs.store.store import Output

VERSION = 1
"""Part of every count's key. Raise it when the same rows come to give another count."""

_Count = Callable[[list[Step]], int]
"""Counts held-out rows, given the steps that lineage could not clear, each after its inputs."""


def rows_in_fit(run: Run, holdout: Holdout, matrix: Matrix) -> int:
    """The holdout's rows that reach a fit of the matrix."""
    counter, train = _Counter(run, inputs_of(holdout)[0]), _train_of(holdout)
    if in_train := _shares_pairs(run, holdout) and counter.rows_in([train]):
        return counter.rows_in(inputs_of(matrix)) or in_train
    return counter.rows_behind(matrix, constituents_of([train]))


def rows_in_search(run: Run, tested_on: Holdout, chosen_on: Holdout, matrices: Iterable[Matrix]) -> int:
    """The test rows that one round of a search fitted or scored."""
    counter, train = _Counter(run, inputs_of(tested_on)[0]), _train_of(tested_on)
    clean = [] if _shares_pairs(run, tested_on) and counter.rows_in([train]) else constituents_of([train])
    parts = [_train_of(chosen_on), *inputs_of(chosen_on)]
    return counter.rows_in(parts, clean) or max(
        counter.rows_behind(matrix, [*constituents_of(parts), *clean]) for matrix in matrices
    )


def rows_in_regression_search(run: Run, tested_on: Examples, chosen_on: Examples) -> int:
    """The test rows that a regressor's search fitted or scored."""
    test, searched = _part_of(tested_on, "= 'test'"), _part_of(chosen_on, "!= 'test'")
    return _Counter(run, test).examples_in(searched, tested_on.target)


def _shares_pairs(run: Run, holdout: Holdout) -> bool:
    """A training part without any held-out pair has no held-out row, which spares a count."""
    return bool(run.output(holdout).facts["sharedPairs"])


def _train_of(holdout: Holdout) -> Step:
    return cast("Step", holdout.ids.rows)


def _part_of(examples: Examples, condition: str) -> View:
    split = cast("Split", examples.inputs["input"])
    sql = f"SELECT * FROM input WHERE {split.column} {condition}"
    return View(examples.name, at=examples.at, inputs={"input": split}, sql=sql)


class _Counter:
    """Looks for the rows of one held-out table. `clean` are tables that have been found to hold none."""

    def __init__(self, run: Run, held_out: Step) -> None:
        self._run = run
        self._lineage = run.once(("held-out lineage", held_out), lambda: HeldOutLineage(held_out))

    def rows_in(self, tables: Sequence[Step], clean: Collection[Step] = ()) -> int:
        def count(steps: list[Step]) -> int:
            overlap = Overlap(self._run, self._lineage, steps, clean)
            rows = leaked_rows(self._run, overlap.pairs(tables))
            # A join can multiply rows that were not held out, so that they look like more than the origin allows.
            joined = [each for step in steps if len(row_inputs_of(step)) > 1 for each in row_inputs_of(step)]
            honest = [each for each in joined if rows and each in steps and overlap.has_none(each)]
            return self.rows_in(tables, [*clean, *honest]) if honest else rows

        return self._stored("among", tables, clean, row_inputs_of, count)

    def rows_behind(self, matrix: Matrix, clean: Sequence[Step]) -> int:
        """The held-out rows that a preparation or a feature table brings to the matrix."""

        def count(steps: list[Step]) -> int:
            table, overlap = steps[-1], Overlap(self._run, self._lineage, steps, clean)
            inside = 0 if isinstance(table, Features) else leaked_rows(self._run, overlap.pairs([table], train=clean))
            return inside or Influence(self._run, overlap).rows(steps)

        tables = [*inputs_of(matrix), *filter(None, (matrix.user_features, matrix.item_features))]
        return max(self._stored("shaping", [table], clean, inputs_of, count) for table in tables)

    def examples_in(self, table: Step, target: str) -> int:
        def count(steps: list[Step]) -> int:
            return leaked_examples(self._run, self._lineage, steps, target)

        return self._stored(["table", target], [table], (), row_inputs_of, count)

    def _stored(
        self, label: object, tables: Sequence[Step], clean: Collection[Step], inputs: Inputs, count: _Count
    ) -> int:
        """`label` is part of the count's key."""
        run, steps = self._run, self._lineage.upstream(tables, clean, inputs)
        # A count decides nothing that runs, so a plan has no need of it.
        if run.only_plans or not any(map(self._may_add_held_out_rows, steps)):
            return 0
        key = run.key_for(["HeldOutRows", VERSION, label, self._lineage.held_out, tables, list(clean)])

        def stored() -> Output:
            return run.store.find(key) or run.store.make(key, "HeldOutRows", lambda _: Output(rows=count(steps)))

        return run.once(("held-out rows", key), stored).rows

    def _may_add_held_out_rows(self, step: Step) -> bool:
        return self._lineage.is_origin(step) or not inputs_of(step) or step.fingerprint(self._run) is not None
