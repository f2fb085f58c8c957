"""What a careful reader of a search would point out."""

from collections.abc import Sequence

from recloom_jobs.store.store import Note
from recloom_jobs.tuning.advice import describe_gap
from recloom_jobs.tuning.space import Space, edge_at
from recloom_jobs.tuning.trial import Trial

# These change the draws or the time, and the quality only by chance.
_NOT_QUALITY = {"seed", "blocks", "partitions", "api", "engine"}
# Nothing lies below these.
_LOWEST = {"rank": 1, "iterations": 1, "epochs": 1, "trees": 1, "depth": 1}


def on_edges(winner: Trial, space: Space) -> list[Note]:
    ends = []
    for name, dimension in space.items():
        value = winner.point[name]
        edge = edge_at(dimension, value)
        if edge and name not in _NOT_QUALITY and (edge, value) != ("low", _LOWEST.get(name, 0)):
            ends.append(f"{name} {'below' if edge == 'low' else 'above'} {value:g}")
    message = f"The best trial lies at the edge of what was searched. Try {', '.join(ends)}."
    return [Note("best-at-edge", message)] if ends else []


def on_runner_up(ranked: Sequence[Trial], metric: str) -> list[Note]:
    gap = ranked[0].minus(ranked[1], metric) if len(ranked) > 1 else None
    if gap is None:
        return []
    rival = ", ".join(f"{name} {value}" for name, value in ranked[1].point.items())
    differing = [name for name, value in ranked[1].point.items() if value != ranked[0].point[name]]
    if _NOT_QUALITY.issuperset(differing):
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
