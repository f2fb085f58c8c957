"""Which columns of a table hold the user, the item, the value and the time, and which sources hold the same rows."""

from collections.abc import Iterable, Sequence
from typing import cast

from recloom_jobs.core.sql import identifier
from recloom_jobs.runtimes.relations import Relation
from recloom_jobs.stages.features import Features
from recloom_jobs.stages.ids import Ids
from recloom_jobs.stages.leaks.lineage import HeldOutLineage, inputs_of, row_inputs_of
from recloom_jobs.stages.matrix import Pairs
from recloom_jobs.stages.prepare import Interactions
from recloom_jobs.stages.step import Run, Step
from recloom_jobs.stages.tables import StoredTable, Table, View

PAIR = ("user", "item")


def relation_of(run: Run, step: Step) -> Relation:
    return cast("Table", step).relation(run)


def types_of(run: Run, step: Step) -> dict[str, str]:
    """A table's columns. Steps that hold indexes in place of the user's ids count as having none."""
    is_table = isinstance(step, View | StoredTable) and not isinstance(step, Ids | Pairs | Features)
    return run.sql.columns(relation_of(run, step)) if is_table else {}


def same_columns(run: Run, source: Step, other: Step) -> dict[str, str]:
    """If two sources hold the same rows, the columns of `other` by their names in `source`. Paths play no part."""
    if not (isinstance(source, StoredTable) and isinstance(other, StoredTable)):
        return {}
    if run.output(source).rows != run.output(other).rows:
        return {}
    ours, theirs = types_of(run, source), types_of(run, other)
    our_sums, their_sums = (
        dict(zip(names, _checksums(run, step, [[name] for name in names]), strict=True))
        for step, names in ((source, ours), (other, theirs))
    )
    if any(ours[name] == theirs.get(name) and our_sums[name] != their_sums[name] for name in ours):
        return {}
    by_sum = {checksum: name for name, checksum in their_sums.items()}
    same = {
        name: name if their_sums.get(name) == checksum else by_sum[checksum]
        for name, checksum in our_sums.items()
        if checksum in by_sum
    }
    is_same = same and _checksums(run, source, [list(same)]) == _checksums(run, other, [list(same.values())])
    return same if is_same else {}


def _checksums(run: Run, step: Step, groups: Sequence[Sequence[str]]) -> list[object]:
    """For each group of columns, a sum that depends neither on the rows' order nor on the declared types."""
    hashes = (f"xxhash64({', '.join(f'string({identifier(name)})' for name in group)})" for group in groups)
    sums = (f"sum(CAST({each} AS decimal(20))) AS sum_{n}" for n, each in enumerate(hashes))
    return list(run.sql.collect(relation_of(run, step).select(*sums))[0].values())


class ColumnRoles:
    """Follows the four roles through renamings, in the given steps and in the ancestors of the held-out rows."""

    def __init__(self, run: Run, lineage: HeldOutLineage, steps: Sequence[Step]) -> None:
        self._run = run
        self._names = {role: [role] for role in (*PAIR, "value", "time")}
        for step in reversed([*steps, *lineage.ancestors]):
            self._add_synonyms(self._earlier_names(step))

        sources = [step for step in lineage.ancestors if not inputs_of(step)]
        originals = [step for step in sources if step in lineage.common_ancestors or self.has(step, PAIR)]
        self.copies: dict[Step, Step] = {}
        """Maps each other source that holds the same rows as a source of the held-out rows to that original."""
        for step in steps:
            if inputs_of(step) or lineage.is_origin(step):
                continue
            for original in originals:
                same = same_columns(run, original, step)
                if any(self.of(original).get(side) in same for side in PAIR):
                    self.copies[step] = original
                    self._add_synonyms(same.items())

    def of(self, step: Step) -> dict[str, str]:
        """The step's column for each role that it has."""
        types = types_of(self._run, step)
        found = {role: next((name for name in names if name in types), "") for role, names in self._names.items()}
        return {role: name for role, name in found.items() if name and (role != "time" or types[name] == "timestamp")}

    def has(self, step: Step, roles: Iterable[str]) -> bool:
        return self.of(step).keys() >= set(roles)

    def key_sql(self, step: Step, roles: Sequence[str]) -> dict[str, str]:
        """SQL for the roles' columns as text, so that their declared types make no difference."""
        names = {role: identifier(name) for role, name in self.of(step).items()}
        return {
            role: f"string(try_cast({names[role]} AS double))" if role == "value" else f"string({names[role]})"
            for role in roles
        }

    def keys(self, step: Step, roles: Sequence[str]) -> Relation:
        columns = (f"{sql} AS {role}" for role, sql in self.key_sql(step, roles).items())
        return relation_of(self._run, step).select(*columns)

    def _earlier_names(self, step: Step) -> Iterable[tuple[str, str]]:
        if isinstance(step, Interactions):
            return step.roles.items()
        if not isinstance(step, View) or len(inputs := row_inputs_of(step)) != 1:
            return ()
        # Only a renaming has new names in as many columns.
        after, before = types_of(self._run, step), types_of(self._run, inputs[0])
        places = zip(after, before, strict=True) if len(after) == len(before) else ()
        return [(new, old) for new, old in places if new not in before]

    def _add_synonyms(self, synonyms: Iterable[tuple[str, str]]) -> None:
        for known, other in synonyms:
            for names in self._names.values():
                if known in names and other not in names:
                    names.append(other)
