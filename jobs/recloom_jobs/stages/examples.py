from dataclasses import field

from recloom_jobs.models.forest.encoding import encode
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.regression import score_predictions
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import Query
from recloom_jobs.store.store import Output


@step
class Examples(Query):
    """A regressor's training and held-out rows. `models.forest.encoding` describes what the SQL gives."""

    kind = "Examples"

    target: str = field(compare=False)

    def compute(self, run: Run, folder: str) -> Output:
        encoded = encode(run.sql, self.evaluated(run), self.target)
        written = run.sql.write(encoded.rows, f"{folder}/rows")["rows"]
        held_out = run.rows(f"{folder}/rows").where("held_out")
        predictions = held_out.select("0 AS variant", "row", "label", f"{encoded.mean!r}D AS prediction")
        run.files(folder).write(f"{folder}/mean.parquet", score_predictions(run.sql, predictions)[0].to_bytes())
        facts = {"mean": encoded.mean, "heldOut": encoded.held_out, "categories": encoded.categories}
        return Output(folder, written, facts)

    def errors_of_mean(self, run: Run) -> MetricAccumulator:
        """The errors of predicting the training rows' mean for every held-out row."""
        folder = run.output(self).folder
        with run.files(folder).open(f"{folder}/mean.parquet") as stream:
            return MetricAccumulator.from_bytes(stream.read())
