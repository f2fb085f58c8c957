"""Held-out rows that shape a table without being in it, as through a count for each item.

The table is worked out again without them. So a genre that is read off the same file passes, and a count does not.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pyspark.sql import DataFrame
from pyspark.sql.functions import expr

from recloom_jobs._old import select
from recloom_jobs.stages.features import Features
from recloom_jobs.stages.leaks.columns import PAIR, Roles, frame_of, quoted
from recloom_jobs.stages.leaks.overlap import Overlap, total, union
from recloom_jobs.stages.leaks.routes import Routes, inputs_of
from recloom_jobs.stages.matrix import Pairs
from recloom_jobs.stages.prepare import Interactions, Keep, Split
from recloom_jobs.stages.step import Run, Step
from recloom_jobs.stages.tables import SqlStep, View


class Influence:
    def __init__(self, run: Run, routes: Routes, roles: Roles, overlap: Overlap) -> None:
        self._run, self._routes, self._roles, self._overlap = run, routes, roles, overlap

    def rows(self, steps: Sequence[Step]) -> int:
        """The held-out rows that the last of the steps depends on. Each step comes after its inputs."""
        read = {each for step in steps if self._summarises(step) for each in inputs_of(step)}
        cuts = {step: cut for step in steps if step in read and (cut := self._without_held_out(step))}
        if not cuts:
            return 0
        whole = self._replayed(steps, {step: frame_of(self._run, step) for step in cuts})
        without = self._replayed(steps, {step: frame for step, (_, frame) in cuts.items()})
        if whole is not None and without is not None:
            # Without both ids, a training row may have been dropped in place of a held-out one.
            is_exact = all(self._roles.has(step, PAIR) for step in cuts)
            if without.exceptAll(whole).isEmpty() and (not is_exact or whole.exceptAll(without).isEmpty()):
                return 0
        return max(rows for rows, _ in cuts.values())

    def _summarises(self, step: Step) -> bool:
        passes_rows_on = isinstance(step, View | Interactions | Keep | Split) and len(inputs_of(step)) == 1
        return not self._routes.is_origin(step) and not (passes_rows_on and self._roles.has(step, PAIR))

    def _without_held_out(self, step: Step) -> tuple[int, DataFrame] | None:
        """How many held-out rows the step has, if any, and its other rows."""
        names = self._roles.of(step)
        sides = [side for side in PAIR if side in names]
        if len(sides) == 2:
            pairs = self._overlap.pairs([step])
            if pairs is None or not (rows := total(pairs)):
                return None
            # Of a pair's rows in a wider table without times, nothing says which were held out.
            common = [role for role in names if all(self._roles.has(each, [role]) for each in self._overlap.held)]
            is_known = "time" in common or len(common) == len(frame_of(self._run, step).columns)
            kept = frame_of(self._run, step)
            if is_known:
                kept = self._dropped(step, kept, self._held(common).join(pairs, list(PAIR), "semi"))
            if "time" not in common:
                whole = pairs.where("leaked >= found").selectExpr(*PAIR, "explode(sequence(1, found)) AS copy")
                kept = self._dropped(step, kept, whole.drop("copy"))
            return rows, kept
        if sides and (step in self._routes.trunk or step in self._roles.copies):
            held = self._held(sides)
            return held.count(), self._dropped(step, frame_of(self._run, step), held)
        return None

    def _held(self, roles: Sequence[str]) -> DataFrame:
        return union([self._roles.keys(step, roles) for step in self._overlap.held])

    def _dropped(self, step: Step, rows: DataFrame, keys: DataFrame) -> DataFrame:
        """The step's `rows`, less one for each row of `keys`."""
        own = self._roles.key_sql(step, keys.columns)
        aliases = {f"held_out_{role}": sql for role, sql in own.items()}
        counts = keys.toDF(*aliases).groupBy(*aliases).agg(expr("count(*) AS held_out_rows"))
        order = ", ".join(f"string({quoted(name)})" for name in rows.columns)
        place = f"row_number() OVER (PARTITION BY {', '.join(own.values())} ORDER BY {order}) AS held_out_place"
        placed = rows.selectExpr("*", place, *(f"{sql} AS {alias}" for alias, sql in aliases.items()))
        kept = placed.join(counts, list(aliases), "left").where("held_out_place > coalesce(held_out_rows, 0)")
        return kept.selectExpr(*map(quoted, rows.columns))

    def _replayed(self, steps: Sequence[Step], replaced: Mapping[Step, DataFrame]) -> DataFrame | None:
        """The last step's rows, with some tables replaced. None if more than SQL lies between, such as a fit."""
        run, frames = self._run, dict[object, DataFrame](replaced.items())
        for step in steps:
            if step not in frames and any(each in frames for each in inputs_of(step)):
                if not isinstance(step, SqlStep) or isinstance(step, Pairs):
                    return None
                inputs = {
                    alias: frames[each] if each in frames else each.frame(run) for alias, each in step.inputs.items()
                }
                frames[step] = select(run, step.sql, **inputs)
        rows = frames[last := steps[-1]]
        # Rounded, so that the order of a sum leaves no trace.
        rows = rows.selectExpr(
            *(f"float({name}) AS {name}" if name in ("value", "weight") else name for name in rows.columns)
        )
        if isinstance(last, Features):
            return rows.join(last.ids.side(run, last.side), last.side, "semi").distinct()
        return rows
