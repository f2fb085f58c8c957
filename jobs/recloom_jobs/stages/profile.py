from collections.abc import Mapping
from dataclasses import replace

from recloom_jobs.stages.step import Run, StoredStage, step
from recloom_jobs.stages.tables import Table
from recloom_jobs.store.store import Output


@step
class Profile(StoredStage):
    """What a table holds. Every figure comes from a full count of each column's values, not from a sketch."""

    kind = "Profile"

    rows: Table
    columns: Mapping[str, str]
    interactions: bool
    top: int

    def execute(self, run: Run) -> Output:
        """The profile is all in the manifest, so there is no folder to point to."""
        return replace(super().execute(run), folder="")

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.analysis.profile.columns import describe_columns
        from recloom_jobs.analysis.profile.degrees import describe_interactions
        from recloom_jobs.analysis.profile.value_counts import columns_of

        rows, columns = self.rows.relation(run), columns_of(self.columns, interactions=self.interactions)
        count, described = describe_columns(run.sql, rows, columns, self.top)
        degrees = describe_interactions(run.sql, rows) if self.interactions else None
        facts = {"kind": "profile", "rows": count, "columns": described, "interactions": degrees}
        return Output(rows=count, facts=facts)
