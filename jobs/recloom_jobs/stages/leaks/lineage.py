"""Where a table's rows can come from. This reads only the steps' definitions, so it runs no SQL."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable

from recloom_jobs.core.graph import post_order
from recloom_jobs.stages.fitted import Fitted
from recloom_jobs.stages.prepare import Interactions, Keep, Split
from recloom_jobs.stages.step import Step, StoredStage
from recloom_jobs.stages.tables import SqlStep

# These match the SQL that the compiler writes. If one fails to match, a count is made that was not needed.
_PART = re.compile(r"FROM input WHERE \w+ (IN|=|!=) ([\w', ()]+)\s*\Z")
_SEMI_OR_ANTI_JOIN = re.compile(r"FROM input LEFT (SEMI|ANTI) JOIN other ")
_GIVEN_OR_MERGED = re.compile(
    r"\s*SELECT user, item, (value(, time)? FROM input|.* AS value.*\s+FROM input\s+GROUP BY user, item)\s*"
)
_UNION = re.compile(r" FROM input\s+UNION ALL\s")

_NEVER_HELD_OUT = "-1"

Inputs = Callable[[Step], list[Step]]


def inputs_of(step: Step) -> list[Step]:
    """The steps whose rows can change this one's. A sample's `keepUsersOf` only says whom a study is about."""
    if isinstance(step, SqlStep):
        tables = [step.inputs["input"]] if isinstance(step, Keep) else step.inputs.values()
        return [table for table in tables if isinstance(table, Step)]
    names = step.item_names if isinstance(step, Fitted) else None
    return [parent for parent in step.parents() if isinstance(parent, SqlStep | StoredStage) and parent is not names]


def row_inputs_of(step: Step) -> list[Step]:
    """The inputs whose rows can become this step's own, without those that a condition only looks at."""
    if not isinstance(step, SqlStep) or not isinstance(main := step.inputs.get("input"), Step):
        return inputs_of(step)
    return inputs_of(step) if "other" in step.inputs and not _SEMI_OR_ANTI_JOIN.search(step.sql) else [main]


def constituents_of(tables: Iterable[Step]) -> list[Step]:
    """The tables that these hold every row of, looking through unions, merges and the parts of `splitGiven`."""
    return [step for step in post_order(tables, _whole_inputs_of) if not _whole_inputs_of(step)]


def _whole_inputs_of(step: Step) -> list[Step]:
    if isinstance(step, Interactions):
        return inputs_of(step) if all(role == column for role, column in step.roles.items()) else []
    if not isinstance(step, SqlStep):
        return []
    is_whole = _UNION.search(step.sql) if "other" in step.inputs else _GIVEN_OR_MERGED.fullmatch(step.sql)
    return inputs_of(step) if is_whole else []


def _sole_row_input_of(step: Step) -> list[Step]:
    return inputs if len(inputs := row_inputs_of(step)) == 1 else []


def _parts_of(step: Step) -> tuple[Split, set[str]] | None:
    """If the step selects some parts of a split, that split and the names of those parts."""
    if not isinstance(step, SqlStep) or not isinstance(split := step.inputs.get("input"), Split):
        return None
    if not (found := _PART.search(step.sql)):
        return None
    named = set(re.findall(r"\w+", found[2]))
    return split, ({*map(str, split.parts), _NEVER_HELD_OUT} - named if found[1] == "!=" else named)


class HeldOutLineage:
    """Where one table of held-out rows comes from, and which other tables can share rows with it."""

    def __init__(self, held_out: Step) -> None:
        self.held_out = held_out
        self.ancestors = list(post_order([held_out], row_inputs_of))
        self.common_ancestors = list(post_order([held_out], _sole_row_input_of))
        """The ancestors that every held-out row has passed through."""
        self._ancestors = set(self.ancestors)
        self._held_parts = dict(filter(None, map(_parts_of, self.common_ancestors)))

    def is_origin(self, step: Step) -> bool:
        """Whether the held-out rows were taken from the step."""
        found = _parts_of(step)
        return step in self._ancestors or bool(found and found[1] >= self._held_parts.get(found[0], {""}))

    def upstream(self, tables: Iterable[Step], clean: Collection[Step], inputs: Inputs) -> list[Step]:
        """The tables and their ancestors back to the origins, without the `clean` ones and the split's other parts."""

        def is_clean(step: Step) -> bool:
            found = _parts_of(step)
            return step in clean or bool(found and found[1].isdisjoint(self._held_parts.get(found[0], found[1])))

        steps = post_order(tables, lambda step: [] if is_clean(step) or self.is_origin(step) else inputs(step))
        return [step for step in steps if not is_clean(step)]
