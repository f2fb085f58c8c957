"""A few rows out of stored Parquet, by key."""

import re
from collections.abc import Collection, Iterable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from recloom_jobs.serving.saved import SavedModel


def look_up(batches: Iterable[pa.RecordBatch], keys: Collection[Any]) -> dict[Any, Any]:
    """The second column of the rows whose first, which is unique, is among the keys."""
    wanted: set[Any] = set(keys)
    found: dict[Any, Any] = {}
    for batch in batches if wanted else ():
        rows = batch.filter(pc.is_in(batch[0], pa.array(wanted)))
        found.update(zip(rows[0].to_pylist(), rows[1].to_pylist(), strict=True))
        if len(found) == len(wanted):
            break
    return found


def names_of(batches: Iterable[pa.RecordBatch], ids: Collection[Any]) -> dict[Any, Any]:
    """Ids are compared as text, because a loaded model's may have been declared as strings."""
    texts = dict(zip(pa.array(ids).cast(pa.string()).to_pylist(), ids, strict=True))
    as_text = (pa.record_batch([batch[0].cast(pa.string()), batch[1]], ["item", "name"]) for batch in batches)
    return {texts[text]: name for text, name in look_up(as_text, texts).items()}


def indexes_of(model: SavedModel, side: str, texts: Collection[str]) -> dict[str, int]:
    """The indexes of those ids, as typed on a command line, that the model has."""
    kind = model.manifest["idTypes"][side]
    ids = {text: parsed for text in texts if (parsed := _parse(text, kind)) is not None}
    found = look_up(model.batches(f"{side}Ids", [side, "id"]), ids.values())
    return {text: found[parsed] for text, parsed in ids.items() if parsed in found}


def _parse(text: str, kind: str) -> str | int | float | None:
    if kind == "string":
        return text
    if kind == "double":
        return float(text) if re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", text) else None
    return int(text) if re.fullmatch("[+-]?[0-9]{1,19}", text) and -(2**63) <= int(text) < 2**63 else None
