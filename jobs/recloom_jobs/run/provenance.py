"""What someone who wants to repeat a run must know: what it read, and the seeds that it drew with."""

import dataclasses
import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any, cast

from recloom_jobs.reading import CatalogTable, Csv, JsonLines, Parquet
from recloom_jobs.stages.step import Run, Step
from recloom_jobs.store.keys import kind_of

# How the compiler writes a draw: xxhash64('operation/purpose', seed, ids). test/vectors/draws.json holds both to it.
_DRAW = re.compile(r"xxhash64\('([\w ]+)/\w+', (-?\d+), ")


def inputs_of(run: Run, step: Step) -> list[dict[str, Any]]:
    source = getattr(step, "source", None)
    if isinstance(source, CatalogTable):
        return [{"stage": step.name, "path": source.name, "files": None}]
    if not isinstance(source, Csv | JsonLines | Parquet):
        return []
    _, sizes, times = zip(*cast("list[tuple[str, int, int]]", step.fingerprint(run)), strict=True)
    newest = datetime.fromtimestamp(max(times) // 10**9, UTC)
    files = {"count": len(sizes), "bytes": sum(sizes), "modified": f"{newest:%Y-%m-%dT%H:%M:%SZ}"}
    return [{"stage": step.name, "path": source.path, "files": files}]


def seeds_of(step: Step) -> list[dict[str, Any]]:
    return [{"stage": step.name, "of": of, "seed": seed} for of, seed in dict.fromkeys(_own_seeds(step))]


def _own_seeds(declared: object) -> Iterator[tuple[str, int]]:
    for name, value in vars(declared).items():
        if name == "seed" and isinstance(value, int):
            kind = kind_of(declared)
            yield kind[0].lower() + kind[1:], value
        elif name == "sql" and isinstance(value, str):
            yield from ((operation, int(seed)) for operation, seed in _DRAW.findall(value))
        elif name != "source":
            yield from _seeds_in(value)


def _seeds_in(value: object) -> Iterator[tuple[str, int]]:
    if isinstance(value, Mapping | list | tuple):
        for entry in value.values() if isinstance(value, Mapping) else value:
            yield from _seeds_in(entry)
    elif dataclasses.is_dataclass(value) and not isinstance(value, Step):
        yield from _own_seeds(value)
