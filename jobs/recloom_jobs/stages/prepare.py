"""Stages of SQL over interactions, each with the checks that its output must pass."""

from collections.abc import Mapping, Sequence
from dataclasses import field

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import count_unsound
from recloom_jobs.runtimes.relations import query
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import Query
from recloom_jobs.store.store import Output


@step
class Interactions(Query):
    """Columns in their roles, none of them null."""

    kind = "Interactions"

    roles: Mapping[str, str] = field(compare=False)

    def compute(self, run: Run, folder: str) -> Output:
        rows = self.evaluated(run)
        types = run.sql.columns(rows)
        checks = {
            role: count_unsound(role) if kind == "double" else f"count_if({role} IS NULL)"
            for role, kind in types.items()
        }
        counts = run.sql.write(rows, f"{folder}/rows", checks)
        for role, column in self.roles.items():
            if counts[role]:
                fault = "null, NaN or infinite" if types[role] == "double" else "null"
                raise InputError(
                    "null-role",
                    f"The {role} column, '{column}', is {fault} in {counts[role]:,} of {counts['rows']:,} rows.",
                    "Leave those rows out with .filter(…) before .interactions(…).",
                )
        if not counts["rows"]:
            raise InputError("no-rows", "No rows are left to make interactions of.", "Check the filters before this.")
        return Output(folder, counts["rows"])


@step
class Keep(Query):
    """Some of the input's rows. With `until_stable`, the SQL is applied to its own output until it drops no more."""

    kind = "Keep"

    until_stable: bool = False

    def compute(self, run: Run, folder: str) -> Output:
        kept = self.evaluated(run)
        drafts, passes, before = run.draft(), 0, None
        while self.until_stable:
            draft = f"{drafts}/{passes}"
            rows = run.sql.write(kept, draft)["rows"]
            kept = run.rows(draft)
            if rows in (0, before):
                break
            run.files(draft).remove(f"{drafts}/{passes - 1}")
            kept, passes, before = query(self.text, input=kept), passes + 1, rows
        rows = run.sql.write(kept, f"{folder}/rows")["rows"]
        if not rows:
            raise InputError("no-rows", "This step keeps no rows.", "Lower its minimums, or raise its fraction.")
        return Output(folder, rows)


@step
class Split(Query):
    """The input with one more column, which says the part or the fold of each row. None may be empty."""

    kind = "Split"

    column: str
    parts: Sequence[str | int]

    def compute(self, run: Run, folder: str) -> Output:
        sizes = {f"in_{part}": f"count_if({self.column} = {part!r})" for part in self.parts}
        counts = run.sql.write(self.evaluated(run), f"{folder}/rows", sizes)
        for part in self.parts:
            if not counts[f"in_{part}"]:
                name = f"Fold {part}" if isinstance(part, int) else f"The split's {part} part"
                raise InputError(
                    "empty-split",
                    f"{name} is empty: none of the {counts['rows']:,} rows fell in it.",
                    "Change the sizes or use more data. A split within users holds nothing out of a user with one row.",
                )
        return Output(folder, counts["rows"], {"parts": {str(part): counts[f"in_{part}"] for part in self.parts}})
