"""The epochs of a fit, with a step size that backs off."""

import math
from typing import Protocol, TypeVar

from recloom_jobs.core.errors import JobError

Weights = TypeVar("Weights")

# A step that made the loss explode is far too long, and halving it would take many tries.
_BACK_OFF, _LARGE_BACK_OFF = 0.5, 0.1
_MAX_TRIES = 25


class Engine(Protocol[Weights]):
    def start(self) -> Weights: ...

    def run_epoch(self, weights: Weights, epoch: int, rate: float) -> Weights:
        """New weights, after a step on each stratum in turn. Those given stay as they were."""

    def sums(self, weights: Weights) -> list[tuple[float, float]]:
        """`Problem.sums` of every block."""


def descend(
    engine: Engine[Weights], *, pairs: int, reg: float, rate: float, epochs: int
) -> tuple[Weights, list[dict[str, float]]]:
    """The last weights, and a record of each epoch. One that raises the loss is undone, and tried with a shorter step.

    The loss is the objective itself, measured after the epoch. If no step lowers it any more, the fit ends early.
    """

    def measure(weights: Weights) -> dict[str, float]:
        # The sums are sorted, so that the order in which blocks finish cannot change the last bit.
        errors, squares = (sum(sorted(column)) for column in zip(*engine.sums(weights), strict=True))
        return {"loss": (errors + reg * squares) / pairs, "rmse": math.sqrt(errors / pairs)}

    weights = engine.start()
    loss = measure(weights)["loss"]
    history: list[dict[str, float]] = []
    tries = 0
    while len(history) < epochs and tries < _MAX_TRIES:
        updated = engine.run_epoch(weights, len(history), rate)
        after = measure(updated)
        if after["loss"] <= loss:
            weights, loss, tries = updated, after["loss"], 0
            history.append({**after, "learningRate": rate})
        else:
            rate *= _BACK_OFF if after["loss"] < 2 * loss else _LARGE_BACK_OFF
            tries += 1
    if not history:
        fix = "Lower learningRate, or scale down very large values, for instance with .weigh('log')."
        raise JobError("diverged", f"No step size down to {rate:.1g} lowered the loss.", fix)
    return weights, history
