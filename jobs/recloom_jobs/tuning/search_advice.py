"""What a careful reader of a search would point out."""

from collections.abc import Sequence

from recloom_jobs.store.store import Note
from recloom_jobs.tuning.advice import describe_gap
from recloom_jobs.tuning.space import Space, edge_at
from recloom_jobs.tuning.trial import Trial


def on_edges(winner: Trial, space: Space) -> list[Note]:
    model, ends = winner.candidate.model, []
    for name, dimension in space.items():
        value = winner.point[name]
        edge = edge_at(dimension, value)
        if edge and name not in model.incidental_params and (edge, value) != ("low", model.lowest_value(name)):
            ends.append(f"{name} {'below' if edge == 'low' else 'above'} {value:g}")
    message = f"The best trial lies at the edge of what was searched. Try {', '.join(ends)}."
    return [Note("best-at-edge", message)] if ends else []


def on_runner_up(ranked: Sequence[Trial], metric: str) -> list[Note]:
    gap = ranked[0].minus(ranked[1], metric) if len(ranked) > 1 else None
    if gap is None:
        return []
    rival = ", ".join(f"{name} {value}" for name, value in ranked[1].point.items())
    differing = [name for name, value in ranked[1].point.items() if value != ranked[0].point[name]]
    if ranked[0].candidate.model.incidental_params.issuperset(differing):
        message = f"The runner-up ({rival}) differs from the winner only in {' and '.join(differing)}"
        return [Note("winner-unclear", f"{message}, so any gap in {metric} is chance.")]
    if not gap["interval"]["low"] <= 0 <= gap["interval"]["high"]:
        return []
    message = f"The winner cannot be told from the runner-up ({rival}): {describe_gap(metric, gap)}."
    return [Note("winner-unclear", message)]


def on_failures(trials: Sequence[Trial]) -> list[Note]:
    errors = [trial.error for trial in trials if trial.error]
    if not errors:
        return []
    first = f"{errors[0].message} {errors[0].fix or ''}".strip()
    return [Note("failed-trials", f"{len(errors)} of {len(trials)} trials failed. The first: {first}")]
