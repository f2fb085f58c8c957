"""Keys: what a piece of work is, reduced to a hash."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Mapping
from typing import Any


def key_of(definition: object, key_of_step: Callable[[object], str | None]) -> str:
    """Hashes plain data and dataclasses. `key_of_step` gives the key that stands for a step, and None for all else."""

    def plain(value: Any) -> object:
        if (key := key_of_step(value)) is not None:
            return key
        if dataclasses.is_dataclass(value):
            return plain(stated(value))
        if isinstance(value, Mapping):
            return [[name, plain(entry)] for name, entry in value.items()]
        if isinstance(value, list | tuple):
            return [plain(entry) for entry in value]
        return int(value) if isinstance(value, float) and value.is_integer() else value

    return hashlib.sha256(json.dumps(plain(definition)).encode()).hexdigest()[:32]


def stated(instance: Any) -> list[object]:
    """A dataclass's kind, version and fields. Those at their default are left out, so adding one changes no key."""
    fields = [field for field in dataclasses.fields(instance) if field.compare]
    values = {field.name: value for field in fields if (value := getattr(instance, field.name)) != field.default}
    return [type(instance).__name__, getattr(instance, "version", None), dict(sorted(values.items()))]
