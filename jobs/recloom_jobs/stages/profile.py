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
        """It is all in the manifest, so there is no folder to point to."""
        return replace(super().execute(run), folder="")

    def compute(self, run: Run, folder: str) -> Output:
        from recloom_jobs.analysis.profile.cells import columns_of
        from recloom_jobs.analysis.profile.columns import describe_columns
        from recloom_jobs.analysis.profile.degrees import describe_interactions

        frame = self.rows.frame(run)
        rows, columns = describe_columns(run, frame, columns_of(self.columns, interactions=self.interactions), self.top)
        interactions = describe_interactions(run, frame) if self.interactions else None
        return Output(
            rows=rows, facts={"kind": "profile", "rows": rows, "columns": columns, "interactions": interactions}
        )
