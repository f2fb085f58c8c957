"""Counts the held-out rows that a table holds.

Rows have no ids, and a pair may honestly be on both sides. But if a key has `origin` rows where the held-out ones came
from, and `held` of them are held out, then only `origin - held` are left for any other table. What it has beyond those
has leaked, whatever has become of the values.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import reduce
from typing import NamedTuple

from pyspark.sql import DataFrame
from pyspark.sql.functions import expr

from recloom_jobs.stages.leaks.columns import PAIR, Roles, frame_of, quoted, same_columns, types_of
from recloom_jobs.stages.leaks.routes import Routes, inputs_of, pieces_of, row_inputs_of
from recloom_jobs.stages.prepare import Interactions, Keep, Split
from recloom_jobs.stages.step import Run, Step
from recloom_jobs.stages.tables import View

_HONEST = "greatest(origin - held, train)"
_LEAKED = f"least(held, greatest(found - {_HONEST}, 0))"
# Where no row is honest, one row may be all of them merged.
_LEAKED_IF_MERGED = f"if({_HONEST} = 0 AND found > 0, held, {_LEAKED})"


class _Route(NamedTuple):
    """How rows came to a table."""

    origins: frozenset[Step]
    may_merge: bool
    reads_clean_rows: bool


def union(frames: Sequence[DataFrame]) -> DataFrame:
    return reduce(DataFrame.unionByName, frames)


def _tally(
    held: Sequence[DataFrame], found: Sequence[DataFrame], origins: Sequence[DataFrame], train: Sequence[DataFrame] = ()
) -> DataFrame:
    """For each held-out key, its number of rows in each group of tables. Of the origins, the fullest counts."""
    groups = {"held": held, "found": found, "train": train} | {f"origin_{n}": [each] for n, each in enumerate(origins)}
    rows = union([frame.selectExpr("*", f"'{name}' AS side") for name, frames in groups.items() for frame in frames])
    counts = rows.groupBy(*held[0].columns).agg(*(expr(f"count_if(side = '{name}') AS {name}") for name in groups))
    fullest = ", ".join(["0", "0", *(f"origin_{n}" for n in range(len(origins)))])
    return counts.where("held > 0").selectExpr("*", f"greatest({fullest}) AS origin")


def total(pairs: DataFrame | None) -> int:
    return 0 if pairs is None else int(pairs.selectExpr("sum(leaked)").collect()[0][0] or 0)


class Overlap:
    """Of interactions. `clean` are tables known to hold no held-out row."""

    def __init__(self, routes: Routes, roles: Roles, clean: Collection[Step]) -> None:
        self._routes, self._roles, self._clean = routes, roles, clean
        self.held = pieces_of([routes.held_out])

    def pairs(self, tables: Sequence[Step], train: Sequence[Step] = ()) -> DataFrame | None:
        """(user, item, leaked, found) for the pairs with leaked rows. `train` is what the tables were prepared from."""
        by_route: dict[_Route, list[Step]] = {}
        for piece in pieces_of(tables):
            if behind := self._routes.behind([piece], self._clean, row_inputs_of):
                by_route.setdefault(self._route(behind), []).append(piece)
        counts = [each for route, pieces in by_route.items() for each in self._counts(pieces, route, train)]
        if not counts:
            return None
        return union(counts).groupBy(*PAIR).agg(expr("max(leaked) AS leaked"), expr("max(found) AS found"))

    def _route(self, behind: list[Step]) -> _Route:
        routes, roles = self._routes, self._roles
        sources = [roles.copies.get(step, step) for step in behind]
        between = [step for step in sources if not routes.is_origin(step)]
        return _Route(
            origins=frozenset(step for step in sources if routes.is_origin(step) and roles.has(step, PAIR)),
            may_merge=not all(isinstance(step, View | Interactions | Keep | Split) for step in between),
            reads_clean_rows=not set(behind).issuperset(each for step in between for each in row_inputs_of(step)),
        )

    def _counts(self, pieces: list[Step], route: _Route, train: Sequence[Step]) -> list[DataFrame]:
        origins, rule = route.origins, _LEAKED_IF_MERGED if route.may_merge else _LEAKED
        train = train if route.reads_clean_rows or not origins else ()

        def all_have(role: str) -> bool:
            return all(self._roles.has(step, [role]) for step in [*self.held, *pieces])

        def tally(*roles: str) -> DataFrame:
            held, found, sources, honest = (
                [self._roles.keys(step, roles) for step in steps if self._roles.has(step, roles)]
                for steps in (self.held, pieces, origins, train)
            )
            return _tally(held, found, sources, honest)

        def by_pair(counts: DataFrame, leaked: str = rule) -> DataFrame:
            rows = counts.selectExpr(*PAIR, f"{leaked} AS leaked", "found").where("leaked > 0")
            return rows.groupBy(*PAIR).agg(expr("sum(leaked) AS leaked"), expr("sum(found) AS found"))

        is_timed = all_have("time") and (not origins or any(self._roles.has(step, ["time"]) for step in origins))
        counts = [by_pair(tally(*PAIR, "time"))] if is_timed else []
        if train and not is_timed:
            # A preparation has no honest way to know a held-out pair that its training rows lack.
            counts.append(by_pair(tally(*PAIR).where("origin >= held OR train = 0")))
        elif origins:
            counts.append(by_pair(tally(*PAIR).where("origin >= held")))
        elif not is_timed and all_have("value"):
            # Without times, equal rows in unrelated sources pass for repeats, unless every held-out row has one.
            rows = tally(*PAIR, "value")
            counts += [by_pair(rows, "held")] if rows.where("found < held").isEmpty() else []
        return counts


def table_rows_in(run: Run, routes: Routes, table: Step, target: str) -> int:
    """The held-out rows of a plain table that another holds. A row's key is all the columns that it came with."""
    behind = routes.behind([table], (), row_inputs_of)
    sources = [step for step in routes.ancestors if not inputs_of(step)]
    others = [step for step in behind if not inputs_of(step) and not routes.is_origin(step)]
    origins = [
        *filter(routes.is_origin, behind),
        *(source for source in sources if any(same_columns(run, source, other) for other in others)),
    ]

    def count(origin: Step, without: Collection[str]) -> int:
        steps = (routes.held_out, table, origin)
        names = sorted(set.intersection(*(set(types_of(run, step)) for step in steps)).difference(without))
        if not names:
            return 0
        keys = [f"string({quoted(name)}) AS key_{n}" for n, name in enumerate(names)]
        counts = _tally(*([frame_of(run, step).selectExpr(*keys)] for step in steps))
        # A table that was only joined in has fewer rows than were made of it, and proves nothing.
        is_source = "every(origin >= greatest(held, found))"
        return int(counts.selectExpr(f"if({is_source}, sum({_LEAKED}), 0)").collect()[0][0])

    # The target is the column most likely to have been given new values.
    return max((count(origin, ()) or count(origin, [target]) for origin in origins), default=0)
