"""A run's steps as plain data. Keys say that something changed; two of these say what."""

import dataclasses
import hashlib
import math
from collections.abc import Mapping
from typing import Any

from recloom_jobs.stages.step import Run, Stage, Step
from recloom_jobs.store.keys import kind_of

FORMAT = 1
_LONGEST_LIST = 200


def definitions_of(run: Run, params: Mapping[str, object], worker_memory: int | None) -> dict[str, Any]:
    steps = [
        {"name": step.name, "isStage": isinstance(step, Stage), "is": _declared(step), "reads": _reads(run, step)}
        for step in run.steps
    ]
    return {"format": FORMAT, "params": params, "workerMemory": worker_memory, "steps": steps}


def _reads(run: Run, step: Step) -> object:
    """The fingerprint, with each local file's digest after its time."""
    fingerprint, digests = (
        step.fingerprint(run),
        {path: run.store.inputs.digest(path) for path in step.local_files(run)},
    )
    if not digests or not isinstance(fingerprint, list):
        return fingerprint
    return [[*file, digests[file[0]]] if file[0] in digests else file for file in fingerprint]


def _declared(instance: Any) -> dict[str, Any]:
    # What is in no key still counts for a model, whose `engine` decides the one that is.
    names = [each.name for each in dataclasses.fields(instance) if each.compare or each.name == "engine"]
    fields = {name: _plain(getattr(instance, name)) for name in names}
    return {"kind": kind_of(instance), "version": getattr(instance, "version", None), "fields": fields}


def _plain(value: Any) -> object:
    if isinstance(value, Step):
        return {"step": value.name}
    if dataclasses.is_dataclass(value):
        return _declared(value)
    if isinstance(value, Mapping):
        return {"entries": [[name, _plain(entry)] for name, entry in value.items()]}
    if isinstance(value, list | tuple):
        entries = [_plain(entry) for entry in value]
        if len(entries) <= _LONGEST_LIST:
            return entries
        return f"{len(entries):,} values ({hashlib.sha256(ascii(entries).encode()).hexdigest()[:8]})"
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
