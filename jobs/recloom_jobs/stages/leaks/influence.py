"""Held-out rows that affect a table without being in it, as through a count for each item.

The table is worked out again without them. So a genre that is read off the same file passes, and a count does not.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from recloom_jobs.core.sql import identifier
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.stages.external import ExternalTable
from recloom_jobs.stages.external_query import ExternalQuery
from recloom_jobs.stages.features import Features
from recloom_jobs.stages.leaks.columns import PAIR, relation_of
from recloom_jobs.stages.leaks.lineage import inputs_of
from recloom_jobs.stages.leaks.overlap import ROW_PRESERVING, Overlap, is_empty, leaked_rows, number, union
from recloom_jobs.stages.matrix import Pairs
from recloom_jobs.stages.step import Run, Step
from recloom_jobs.stages.tables import SqlStep

# Rows with equal keys are numbered, and the first are dropped, as many as `dropped` has of that key.
_EXCEPT_ALL_BY_KEY = """
    SELECT {columns}
    FROM (SELECT *, row_number() OVER (PARTITION BY {key} ORDER BY {order}) AS held_out_place FROM rows)
    LEFT JOIN (SELECT {key}, count(*) AS held_out_rows FROM dropped GROUP BY {key}) USING ({key})
    WHERE held_out_place > coalesce(held_out_rows, 0)
"""


class _Cleaned(NamedTuple):
    """A table without its held-out rows, and how many those were."""

    rows: Relation
    removed: int


class Influence:
    def __init__(self, run: Run, overlap: Overlap) -> None:
        self._run, self._overlap, self._lineage, self._roles = run, overlap, overlap.lineage, overlap.roles

    def rows(self, steps: Sequence[Step]) -> int:
        """The held-out rows that the last of the steps depends on. Each step comes after its inputs."""
        if any(map(self._reads_the_source_itself, steps)):
            return number(self._run, self._held_out_keys(PAIR), "count(*)")
        aggregated = {each for step in steps if self._may_aggregate(step) for each in inputs_of(step)}
        cleaned = {step: found for step in steps if step in aggregated and (found := self._cleaned(step))}
        if not cleaned:
            return 0
        before = self._recomputed(steps, {step: relation_of(self._run, step) for step in cleaned})
        after = self._recomputed(steps, {step: each.rows for step, each in cleaned.items()})
        # Without both ids, a training row may have been dropped in place of a held-out one, so rows may be lost.
        may_lose_rows = not all(self._roles.has(step, PAIR) for step in cleaned)
        if before and after and self._is_within(after, before) and (may_lose_rows or self._is_within(before, after)):
            return 0
        return max(each.removed for each in cleaned.values())

    def _reads_the_source_itself(self, step: Step) -> bool:
        """Such SQL cannot be run without the held-out rows, so all of them count."""
        if not isinstance(step, ExternalQuery) or self._lineage.is_origin(step) or step in self._roles.copies:
            return False
        sources = [each for each in self._lineage.ancestors if isinstance(each, ExternalTable)]
        return any(step.shares_a_file(self._run, source) for source in sources)

    def _may_aggregate(self, step: Step) -> bool:
        passes_rows_on = isinstance(step, ROW_PRESERVING) and len(inputs_of(step)) == 1
        return not self._lineage.is_origin(step) and not (passes_rows_on and self._roles.has(step, PAIR))

    def _is_within(self, rows: Relation, others: Relation) -> bool:
        return is_empty(self._run, query("SELECT * FROM a EXCEPT ALL SELECT * FROM b", a=rows, b=others))

    def _cleaned(self, step: Step) -> _Cleaned | None:
        """None if the step has no held-out rows."""
        sides = [side for side in PAIR if self._roles.has(step, [side])]
        if len(sides) == 2:
            return self._cleaned_interactions(step)
        if sides and (step in self._lineage.common_ancestors or step in self._roles.copies):
            held, rows = self._held_out_keys(sides), relation_of(self._run, step)
            return _Cleaned(self._without(step, rows, held, sides), number(self._run, held, "count(*)"))
        return None

    def _cleaned_interactions(self, step: Step) -> _Cleaned | None:
        pairs = self._overlap.pairs([step])
        if pairs is None or not (removed := leaked_rows(self._run, pairs)):
            return None
        rows = relation_of(self._run, step)
        key = [role for role in self._roles.of(step) if all(self._roles.has(t, [role]) for t in self._overlap.held)]
        # Of a pair's rows in a wider table without times, nothing says which were held out.
        if "time" in key or len(key) == len(self._run.sql.columns(rows)):
            sql = "SELECT * FROM held LEFT SEMI JOIN pairs USING (user, item)"
            rows = self._without(step, rows, query(sql, held=self._held_out_keys(key), pairs=pairs), key)
        if "time" not in key:
            wholly_held_out = pairs.where("leaked >= found").select(*PAIR, "explode(sequence(1, found))")
            rows = self._without(step, rows, wholly_held_out, PAIR)
        return _Cleaned(rows, removed)

    def _held_out_keys(self, roles: Sequence[str]) -> Relation:
        return union([self._roles.keys(step, roles) for step in self._overlap.held])

    def _without(self, step: Step, rows: Relation, dropped: Relation, roles: Sequence[str]) -> Relation:
        """The step's `rows`, less one with the same values of the `roles` for each row of `dropped`."""
        columns = [identifier(name) for name in self._run.sql.columns(rows)]
        key = ", ".join(f"held_out_{role}" for role in roles)
        order = ", ".join(f"string({column})" for column in columns)
        own_key = (f"{sql} AS held_out_{role}" for role, sql in self._roles.key_sql(step, roles).items())
        return query(
            _EXCEPT_ALL_BY_KEY.format(columns=", ".join(columns), key=key, order=order),
            rows=rows.select("*", *own_key),
            dropped=dropped.select(*(f"{role} AS held_out_{role}" for role in roles)),
        )

    def _recomputed(self, steps: Sequence[Step], replaced: Mapping[Step, Relation]) -> Relation | None:
        """The last step's rows, with some tables replaced. None if more than SQL lies between, such as a fit."""
        run, known = self._run, dict[object, Relation](replaced.items())
        for step in steps:
            if step not in known and any(each in known for each in inputs_of(step)):
                if not isinstance(step, SqlStep) or isinstance(step, Pairs):
                    return None
                inputs = {alias: known.get(each) or each.relation(run) for alias, each in step.inputs.items()}
                known[step] = query(step.text, **inputs)
        rows = known[last := steps[-1]]
        # Values are rounded, so that the order of a sum makes no difference.
        rows = rows.select(
            *(f"float({name}) AS {name}" if name in ("value", "weight") else name for name in run.sql.columns(rows))
        )
        if isinstance(last, Features):
            sql = f"SELECT DISTINCT * FROM rows LEFT SEMI JOIN ids USING ({last.side})"
            return query(sql, rows=rows, ids=last.ids.indexes(run, last.side))
        return rows
