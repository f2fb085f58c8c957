"""Keeps a worker's imports, and its loading or compiling of kernels, out of a trial's times."""

import time
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from recloom_jobs.core.arrays import PackedMatrix, SparseRows
from recloom_jobs.core.errors import JobError
from recloom_jobs.models.model import Model
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.tuning.fold_run import Scoring

# The driver cannot track the warm-ups, as Spark assigns the workers.
_done: set[str] = set()

# Two users and two items. User n has item n in training, and the other item held out.
_INDPTR, _OWN, _OTHER = np.arange(3), np.array([0, 1], np.int32), np.array([1, 0], np.int32)


def is_first(*work: object) -> bool:
    """Whether this process meets the work for the first time."""
    first = repr(work) not in _done
    _done.add(repr(work))
    return first


def warm_up(model: Model, scoring: Scoring | None = None) -> None:
    """Fits the model's miniature to a tiny matrix, and scores it, once in each process."""
    if not is_first(model.miniature, scoring):
        return
    rows = SparseRows(_INDPTR, _OWN, np.array([1, 2], np.float32))
    relevant, no_negatives = np.ones(2, np.bool_), (np.zeros(3, np.int64), _OWN[:0])
    held_out = HeldOut(_OWN, _INDPTR, _OWN, _INDPTR, _OTHER, np.ones(2), relevant, *no_negatives)
    with suppress(JobError):  # Only the real rows may fail a trial.
        fitted = model.miniature.fit_in_task(PackedMatrix(rows, rows), threads=1)
        if scoring:
            scoring.score(held_out, fitted.scores(_OWN), Catalog(np.ones(2, np.int32), 2, ()), threads=1)


def clock() -> float:
    """Seconds that stand still while numba loads or compiles: only hard rows need the solver's float64 kernels."""
    timer = _compile_timer()
    return time.perf_counter() - (float(timer.duration) if timer.done else 0)


@cache
def _compile_timer() -> Any:
    from numba.core import event

    timer = event.TimingListener()
    event.register("numba:compiler_lock", timer)
    return timer
