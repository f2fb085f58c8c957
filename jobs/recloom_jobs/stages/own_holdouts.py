"""Models that merge repeated held-out pairs by different rules. Each is scored as it would be alone.

A stage's shared holdout has the rule for ratings if any of its models takes ratings. The others then have their own.
"""

from collections.abc import Iterator, Mapping

from recloom_jobs.stages.holdout import Holdout
from recloom_jobs.stages.step import NotYetKnownError, Run
from recloom_jobs.store.store import Note

OwnHoldouts = Mapping[str, Holdout]
"""By the model's name."""


def in_use(run: Run, shared: Holdout, own: OwnHoldouts | None) -> OwnHoldouts:
    """None are where no pair repeats, as the shared lists are then the same."""
    try:
        return own if own and shared.has_repeats(run) else {}
    except NotYetKnownError:
        return {}


def on_own_holdouts(run: Run, shared: Holdout, own: OwnHoldouts, *, compared: bool) -> Iterator[Note]:
    if not own:
        return
    names, holdout = ", ".join(f"'{name}'" for name in own), next(iter(own.values()))
    rule, users = "latest value" if shared.merge == "latest" else shared.merge, run.output(holdout).facts["users"]
    cause = (
        f"Repeated held-out pairs count by their {holdout.merge} for {names} ({users:,} users scored), "
        f"but by their {rule} for the models that take ratings, so the figures of the two kinds may not be comparable."
    )
    pairing = f" Paired differences between the kinds use the {rule} for both." if compared else ""
    yield Note("protocol-differs", f"{cause}{pairing} Choose one rule with split.merge(…).")
