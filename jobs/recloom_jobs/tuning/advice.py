"""What a careful reader of the figures would point out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.store.store import Note
from recloom_jobs.tuning.data import HeldOutLists
from recloom_jobs.tuning.fit_plan import FitPlan

if TYPE_CHECKING:
    from recloom_jobs.scoring.statistics import Difference


# These say what is recommended, not how well.
_NOT_ACCURACY = {"coverage", "gini", "novelty", "hitPosition"}


def accuracy_metric(metrics: Sequence[str]) -> str | None:
    """The first metric by which a model can be held against popularity."""
    parsed = map(Metric.parse, metrics)
    return next((str(metric) for metric in parsed if not metric.is_error and metric.name not in _NOT_ACCURACY), None)


def _errors_among(metrics: Sequence[str]) -> str:
    return ", ".join(metric for metric in metrics if Metric.parse(metric).is_error)


def on_error_metrics(plans: Mapping[str, FitPlan], metrics: Sequence[str]) -> Iterator[Note]:
    errors = _errors_among(metrics)
    for name, plan in plans.items() if errors else ():
        if not plan.model.predicts_values:
            cause = f"The scores of {name} only order items and are not on the scale of the values"
            fix = "Use a ranking metric, or feedback: 'explicit'."
            yield Note("error-on-implicit-scores", f"{cause}, so its {errors} means nothing. {fix}")
        elif plan.matrix.is_weighted:
            cause = f"The fit of {name} is to weighted values, but its {errors} is measured against raw ones"
            yield Note("error-on-weighted-values", f"{cause}. Drop the weighting, or derive the values beforehand.")


def on_pairs(what: str, pairs: Sequence[int], metrics: Sequence[str]) -> Iterator[Note]:
    if (errors := _errors_among(metrics)) and min(pairs) < max(pairs):
        cause = (
            f"The {what} know different users or items, so {errors} covers from {min(pairs):,} to {max(pairs):,} pairs"
        )
        yield Note("pairs-differ", f"{cause}. Dropping hard pairs lowers it: compare them by a ranking metric.")


def on_protocols(
    name: str, chosen_on: HeldOutLists, tested_on: HeldOutLists, *, select: str, repeats: bool
) -> Iterator[Note]:
    there, here = chosen_on.protocol.describe(), tested_on.protocol.describe()
    if repeats and chosen_on.merge != tested_on.merge:
        rules = f"the {chosen_on.merge} of repeated held-out pairs, but is tested on their {tested_on.merge}"
        yield Note("protocol-differs", f"'{name}' was chosen on {rules}. Choose one with split.merge(…).")
    differing = [option for option in here if here[option] != there[option]]
    # An error metric covers every held-out pair, so no protocol could have changed its choice.
    if differing and not Metric.parse(select).is_error:
        message = f"'{name}' was chosen under another {' and '.join(differing)} than it is tested under."
        yield Note("protocol-differs", f"{message} Give the search and evaluate the same protocol.")


def describe_gap(metric: str, gap: Difference) -> str:
    low, high = gap["interval"]["low"], gap["interval"]["high"]
    return f"the difference in {metric} is {gap['value']:+.4g}, with a 95% interval of {low:+.4g} to {high:+.4g}"
