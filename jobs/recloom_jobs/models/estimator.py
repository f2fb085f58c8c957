"""What a search needs of a model, be it a recommender or a regressor."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self


@dataclass(frozen=True, kw_only=True)
class Estimator:
    """A model's fields are its parameters, named as in TypeScript but in snake_case."""

    kind: ClassVar[str]
    """The name under which the model is keyed and saved."""

    version: ClassVar[int] = 1
    """Part of every trial's key. Raise it when the same parameters come to give another fit."""

    incidental_params: ClassVar[frozenset[str]] = frozenset()
    """The parameters that change the random draws or the time, and the quality only by chance."""

    params_from_one: ClassVar[frozenset[str]] = frozenset()
    """The parameters whose lowest value is 1. That of the others is 0."""

    @property
    def cost(self) -> float:
        """The time of a trial, roughly in factors × iterations. It orders trials and estimates the time left."""
        return 100

    @property
    def params(self) -> dict[str, Any]:
        """The fields under their names in TypeScript, as reports and saved models give them."""
        values = {param: getattr(self, name) for param, name in self._field_names().items()}
        return {param: value for param, value in values.items() if value is not None}

    def lowest_value(self, param: str) -> int:
        return int(param in self.params_from_one)

    @classmethod
    def from_params(cls, params: Mapping[str, Any]) -> Self:
        names = cls._field_names()
        return cls(**{names[param]: value for param, value in params.items()})

    def with_params(self, params: Mapping[str, Any]) -> Self:
        names = self._field_names()
        return dataclasses.replace(self, **{names[param]: value for param, value in params.items()})

    @classmethod
    def _field_names(cls) -> dict[str, str]:
        names = [field.name for field in dataclasses.fields(cls)]
        return {re.sub(r"_(\w)", lambda letter: letter[1].upper(), name): name for name in names}
