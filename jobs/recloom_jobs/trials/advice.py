"""What a careful reader of the figures would point out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from recloom_jobs.models.model import Model
from recloom_jobs.runtime.step import Step, lineage
from recloom_jobs.runtime.store import Note
from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.stages.holdout import Holdout
from recloom_jobs.stages.prepare import Split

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


def on_protocols(name: str, chosen_on: Holdout, tested_on: Holdout) -> Iterator[Note]:
    there, here = chosen_on.protocol.describe(), tested_on.protocol.describe()
    if differing := [option for option in here if here[option] != there[option]]:
        message = f"'{name}' was chosen under another {' and '.join(differing)} than it is tested under."
        yield Note("protocol-differs", f"{message} Give the search and evaluate the same protocol.")


def on_leaks(name: str, chosen_on: Holdout, tested_on: Holdout) -> Iterator[Note]:
    """A search that shares a source with the test rows, but not the split that set them aside, may have seen them."""
    behind_test = lineage([table for table in tested_on.inputs.values() if isinstance(table, Step)])
    behind_search = set(lineage([chosen_on]))
    splits = [step for step in behind_test if isinstance(step, Split)]
    if splits and splits[-1] not in behind_search and behind_search.intersection(behind_test):
        message = f"'{name}' was chosen on another split of the same data, so its search may have seen the test rows."
        yield Note("test-rows-in-search", f"{message} Search on this split, or on folds(split).")


def describe_gap(metric: str, gap: Difference) -> str:
    low, high = gap["interval"]["low"], gap["interval"]["high"]
    return f"the difference in {metric} is {gap['value']:+.4g}, with a 95% interval of {low:+.4g} to {high:+.4g}"
