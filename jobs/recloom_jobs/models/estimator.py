"""What a search needs of a model, whatever its kind."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self


@dataclass(frozen=True, kw_only=True)
class Estimator:
    """Its fields are its parameters, named as in TypeScript but in snake_case."""

    version: ClassVar[int] = 1
    """Part of every trial's key. Raise it when the same parameters come to give another fit."""

    @property
    def cost(self) -> float:
        """The time of a trial, roughly in factors × iterations. It orders trials and estimates the time left."""
        return 100

    @property
    def params(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return {_camel_case(name): value for name, value in values.items() if value is not None}

    def with_params(self, params: Mapping[str, Any]) -> Self:
        names = {_camel_case(field.name): field.name for field in dataclasses.fields(self)}
        return dataclasses.replace(self, **{names[name]: value for name, value in params.items()})


def _camel_case(name: str) -> str:
    return re.sub(r"_(\w)", lambda letter: letter[1].upper(), name)
