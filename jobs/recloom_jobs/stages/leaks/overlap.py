"""Counts the held-out rows that a table holds.

Rows have no ids, and a pair may rightly be on both sides. But if a key has `origin` rows where the held-out ones came
from, and `held` of them are held out, then only `origin - held` are allowed in any other table. What it has beyond
those has leaked, whatever has become of the values.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from recloom_jobs.core.sql import identifier
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.stages.leaks.columns import PAIR, ColumnRoles, relation_of, same_columns, types_of
from recloom_jobs.stages.leaks.lineage import HeldOutLineage, constituents_of, inputs_of, row_inputs_of
from recloom_jobs.stages.prepare import Interactions, Keep, Split
from recloom_jobs.stages.step import Run, Step
from recloom_jobs.stages.tables import View

ROW_PRESERVING = View | Interactions | Keep | Split
"""The steps that never merge rows."""

_ALLOWED = "greatest(origin - held, train)"
_LEAKED = f"least(held, greatest(found - {_ALLOWED}, 0))"
# Where no row is allowed, one row may be all the held-out ones merged.
_LEAKED_IF_MERGED = f"if({_ALLOWED} = 0 AND found > 0, held, {_LEAKED})"

_COUNTS_BY_KEY = """
    SELECT {key}, count_if(source = 'held') AS held, count_if(source = 'found') AS found,
      count_if(source = 'train') AS train, greatest({origin_counts}) AS origin
    FROM rows GROUP BY {key} HAVING held > 0
"""

_BY_PAIR = """
    SELECT user, item, {total}(leaked) AS leaked, {total}(found) AS found
    FROM (SELECT user, item, {leaked} AS leaked, found FROM counts) WHERE leaked > 0 GROUP BY user, item
"""


class _Path(NamedTuple):
    """How rows came to a table."""

    origins: frozenset[Step]
    may_merge: bool
    reads_clean_rows: bool


class Overlap:
    """Finds held-out interactions in the given steps. `clean` are tables known to hold none."""

    def __init__(self, run: Run, lineage: HeldOutLineage, steps: Sequence[Step], clean: Collection[Step]) -> None:
        self._run, self._clean = run, clean
        self.lineage = lineage
        self.roles = ColumnRoles(run, lineage, steps)
        self.held = constituents_of([lineage.held_out])

    def pairs(self, tables: Sequence[Step], train: Sequence[Step] = ()) -> Relation | None:
        """(user, item, leaked, found) for the pairs with leaked rows. `train` is what the tables were prepared from."""
        by_path: dict[_Path, list[Step]] = {}
        for table in constituents_of(tables):
            if upstream := self.lineage.upstream([table], self._clean, row_inputs_of):
                by_path.setdefault(self._path(upstream), []).append(table)
        bounds = [each for path, found in by_path.items() for each in self._lower_bounds(found, path, train)]
        return query(_BY_PAIR.format(total="max", leaked="leaked"), counts=union(bounds)) if bounds else None

    def has_none(self, table: Step) -> bool:
        """Whether it is a table of interactions that a count shows to have no held-out row."""
        pairs = self.pairs([table]) if self.roles.has(table, PAIR) else None
        return pairs is not None and not leaked_rows(self._run, pairs)

    def _path(self, upstream: list[Step]) -> _Path:
        steps = [self.roles.copies.get(step, step) for step in upstream]
        between = [step for step in steps if not self.lineage.is_origin(step)]
        return _Path(
            origins=frozenset(step for step in steps if self.lineage.is_origin(step) and self.roles.has(step, PAIR)),
            may_merge=not all(isinstance(step, ROW_PRESERVING) for step in between),
            reads_clean_rows=not set(upstream).issuperset(each for step in between for each in row_inputs_of(step)),
        )

    def _lower_bounds(self, found: list[Step], path: _Path, train: Sequence[Step]) -> list[Relation]:
        """Each pair's leaked rows, once for each key by which the tables can be compared."""
        roles, origins = self.roles, path.origins
        train = train if path.reads_clean_rows or not origins else ()

        def all_have(role: str) -> bool:
            return all(roles.has(step, [role]) for step in [*self.held, *found])

        def counts_by(*key: str) -> Relation:
            groups = (self.held, found, origins, train)
            return _counts_by_key(
                key, *([roles.keys(each, key) for each in group if roles.has(each, key)] for group in groups)
            )

        def by_pair(counts: Relation, leaked: str = _LEAKED_IF_MERGED if path.may_merge else _LEAKED) -> Relation:
            return query(_BY_PAIR.format(total="sum", leaked=leaked), counts=counts)

        if all_have("time") and (not origins or any(roles.has(step, ["time"]) for step in origins)):
            by_time = by_pair(counts_by(*PAIR, "time"))
            return [by_time, by_pair(counts_by(*PAIR).where("origin >= held"))] if origins else [by_time]
        if train or origins:
            # A preparation has no rightful way to know a held-out pair that its training rows lack.
            return [by_pair(counts_by(*PAIR).where("origin >= held OR train = 0" if train else "origin >= held"))]
        if all_have("value"):
            # Without times, equal rows in unrelated sources pass for repeats, unless every held-out row has one.
            counts = counts_by(*PAIR, "value")
            return [by_pair(counts, "held")] if is_empty(self._run, counts.where("found < held")) else []
        return []


def leaked_rows(run: Run, pairs: Relation | None) -> int:
    return 0 if pairs is None else number(run, pairs, "sum(leaked)")


def leaked_examples(run: Run, lineage: HeldOutLineage, upstream: Sequence[Step], target: str) -> int:
    """The held-out rows of a plain table that the last step holds. A row's key is all the columns that it came with."""
    sources = [step for step in lineage.ancestors if not inputs_of(step)]
    others = [step for step in upstream if not inputs_of(step) and not lineage.is_origin(step)]
    origins = [
        *filter(lineage.is_origin, upstream),
        *(source for source in sources if any(same_columns(run, source, other) for other in others)),
    ]

    def count(origin: Step, ignored: Collection[str]) -> int:
        steps = (lineage.held_out, upstream[-1], origin)
        names = sorted(set.intersection(*(set(types_of(run, step)) for step in steps)).difference(ignored))
        if not names:
            return 0
        key = [f"key_{n}" for n in range(len(names))]
        columns = [f"string({identifier(name)}) AS {alias}" for name, alias in zip(names, key, strict=True)]
        counts = _counts_by_key(key, *([relation_of(run, step).select(*columns)] for step in steps))
        # A table that was only joined in has fewer rows than were made of it, and proves nothing.
        return number(run, counts, f"if(every(origin >= greatest(held, found)), sum({_LEAKED}), 0)")

    # The target is the column most likely to have been given new values.
    return max((count(origin, ()) or count(origin, [target]) for origin in origins), default=0)


def _counts_by_key(
    key: Sequence[str],
    held: Sequence[Relation],
    found: Sequence[Relation],
    origins: Sequence[Relation],
    train: Sequence[Relation] = (),
) -> Relation:
    """For each held-out key, its number of rows in each group of tables. Of the origins, the one with most counts."""
    groups = {"held": held, "found": found, "train": train} | {f"origin_{n}": [each] for n, each in enumerate(origins)}
    rows = union([table.select("*", f"'{name}' AS source") for name, tables in groups.items() for table in tables])
    # `greatest` needs two arguments.
    origin_counts = ", ".join(["0", "0", *(f"count_if(source = 'origin_{n}')" for n in range(len(origins)))])
    return query(_COUNTS_BY_KEY.format(key=", ".join(key), origin_counts=origin_counts), rows=rows)


def union(tables: Sequence[Relation]) -> Relation:
    inputs = {f"table_{n}": table for n, table in enumerate(tables)}
    return query(" UNION ALL ".join(f"SELECT * FROM {name}" for name in inputs), **inputs)


def number(run: Run, rows: Relation, aggregate: str) -> int:
    return int(run.sql.collect(rows.select(f"{aggregate} AS number"))[0]["number"] or 0)


def is_empty(run: Run, rows: Relation) -> bool:
    return not run.sql.collect(query("SELECT 1 FROM rows LIMIT 1", rows=rows))
