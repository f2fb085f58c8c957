"""What a careful reader of the figures would point out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from recloom_jobs.models.model import Model
from recloom_jobs.runtime.store import Note
from recloom_jobs.scoring.metrics import Metric

if TYPE_CHECKING:
    from recloom_jobs.scoring.statistics import Difference


def on_error_metrics(models: Mapping[str, Model], metrics: Sequence[str]) -> list[Note]:
    errors = [metric for metric in metrics if Metric.parse(metric).is_error]
    return [
        Note(
            "error-on-implicit-scores",
            f"The scores of {name} only order items and are not on the scale of the values, so its {', '.join(errors)} "
            "means nothing. Use a ranking metric, or feedback: 'explicit'.",
        )
        for name, model in models.items()
        if errors and not model.predicts_values
    ]


def describe_gap(metric: str, gap: Difference) -> str:
    low, high = gap["interval"]["low"], gap["interval"]["high"]
    return f"the difference in {metric} is {gap['value']:+.4g}, with a 95% interval of {low:+.4g} to {high:+.4g}"
