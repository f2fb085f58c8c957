"""Keys: what a piece of work is, reduced to a hash."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

Parents = Callable[[], Iterable[str]]
"""Gives the attempts, as KEY/ATTEMPT, that a piece of work is built from in this run."""


class Key(str):
    """A hash, with what else a stored output must match: its parents' attempts and its libraries' versions."""

    parents: tuple[Parents, ...]
    libraries: frozenset[str]

    def __new__(cls, text: str, parents: Iterable[Parents] = (), libraries: Iterable[str] = ()) -> Self:
        key = super().__new__(cls, text)
        key.parents, key.libraries = tuple(parents), frozenset(libraries)
        return key

    def attempts(self) -> list[str]:
        return sorted({attempt for parents in self.parents for attempt in parents()})


def key_of(definition: object, key_of_step: Callable[[object], str | None] = lambda _: None) -> Key:
    """Hashes plain data and dataclasses. `key_of_step` gives the key that stands for a step, and None for all else.

    The result inherits the parents of every key in the definition, and the `libraries` of every value that has them.
    """
    parents: list[Parents] = []
    libraries: set[str] = set()

    def plain(value: Any) -> object:
        value = key_of_step(value) or value
        libraries.update(getattr(value, "libraries", ()))
        if isinstance(value, Key):
            parents.extend(value.parents)
        if dataclasses.is_dataclass(value):
            return plain(stated(value))
        if isinstance(value, Mapping):
            return [[name, plain(entry)] for name, entry in value.items()]
        if isinstance(value, list | tuple):
            return [plain(entry) for entry in value]
        return int(value) if isinstance(value, float) and value.is_integer() else value

    text = hashlib.sha256(json.dumps(plain(definition)).encode()).hexdigest()[:32]
    return Key(text, parents, libraries)


def kind_of(instance: object) -> str:
    """The name under which a class is keyed and stored. It is not inherited, so that no two classes share one."""
    return str(vars(type(instance))["kind"])


def stated(instance: Any) -> list[object]:
    """A dataclass's kind, version and fields. Those at their default are left out, so adding one changes no key."""
    fields = [field for field in dataclasses.fields(instance) if field.compare]
    values = {field.name: value for field in fields if (value := getattr(instance, field.name)) != field.default}
    return [kind_of(instance), getattr(instance, "version", None), dict(sorted(values.items()))]
