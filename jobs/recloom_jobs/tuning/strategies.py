"""Which points of a space get tried. Each strategy is repeatable, so that a second run finds every trial stored."""

import itertools
import math
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from recloom_jobs.tuning.space import Dimension, Point, Range, Space

TryPoints = Callable[[list[Point]], list[float | None]]
"""Tries some points at once, and gives a figure for each: higher is better, and None is a failure."""

# A small space runs out of new points, so drawing must end somewhere.
_DRAWS_PER_TRIAL = 20


@dataclass(frozen=True)
class Strategy(ABC):
    space: Space

    @abstractmethod
    def count(self, own: Point) -> int:
        """How many points will be tried, at most. `own` holds the model's own values."""

    @abstractmethod
    def explore(self, own: Point, try_points: TryPoints) -> None: ...


class _Planned(Strategy):
    """Knows all its points from the start, so they can run side by side."""

    @abstractmethod
    def points(self, own: Point) -> list[Point]: ...

    def count(self, own: Point) -> int:
        return len(self.points(own))

    def explore(self, own: Point, try_points: TryPoints) -> None:
        try_points(self.points(own))

    @property
    def _lists(self) -> Mapping[str, Sequence[Any]]:
        return {name: values for name, values in self.space.items() if not isinstance(values, Range)}


class Grid(_Planned):
    kind = "Grid"

    def points(self, own: Point) -> list[Point]:
        return [dict(zip(self._lists, values, strict=True)) for values in itertools.product(*self._lists.values())]


class OneAtATime(_Planned):
    """Varies each parameter while the others keep the model's own values. A preparation's own is the first listed."""

    kind = "OneAtATime"

    def points(self, own: Point) -> list[Point]:
        centre = {name: values[0] if name == "prepare" else own[name] for name, values in self._lists.items()}
        return _distinct([{**centre, name: value} for name, values in self._lists.items() for value in values] or [{}])


@dataclass(frozen=True)
class Random(_Planned):
    """Each value has a draw of its own, so more trials, or another parameter, leave the earlier draws as they were."""

    kind = "Random"

    _: KW_ONLY
    trials: int
    seed: int = 0

    def points(self, own: Point) -> list[Point]:
        def value(number: int, name: str, dimension: Dimension) -> Any:
            share = random.Random(f"{self.seed}/{number}/{name}").random()
            return dimension.at(share) if isinstance(dimension, Range) else dimension[int(share * len(dimension))]

        drawn: dict[tuple[Any, ...], Point] = {}
        for number in range(self.trials * _DRAWS_PER_TRIAL):
            point = {name: value(number, name, each) for name, each in self.space.items()}
            drawn[tuple(point.values())] = point
            if len(drawn) == self.trials:
                break
        return list(drawn.values())


@dataclass(frozen=True)
class Tpe(Strategy):
    """Optuna's tree-structured Parzen estimator. Each point depends on all before it, so trials run one at a time."""

    kind = "Tpe"
    libraries = ("optuna",)

    _: KW_ONLY
    trials: int
    seed: int = 0

    def count(self, own: Point) -> int:
        sizes = [math.inf if isinstance(each, Range) else len(each) for each in self.space.values()]
        return int(min(self.trials, math.prod(sizes)))

    def explore(self, own: Point, try_points: TryPoints) -> None:
        import optuna

        optuna.logging.set_verbosity(optuna.logging.WARNING)
        study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=self.seed))
        figures: dict[tuple[Any, ...], float | None] = {}
        for _ in range(self.trials * _DRAWS_PER_TRIAL):
            if len(figures) == self.count(own):
                return
            asked = study.ask()
            point = {name: _suggest(asked, name, dimension) for name, dimension in self.space.items()}
            values = tuple(point.values())
            if values not in figures:
                figures[values] = try_points([point])[0]
            # The worst figure steers the search away from a failure, which Optuna would otherwise ignore.
            study.tell(asked, -math.inf if figures[values] is None else figures[values])


def _suggest(asked: Any, name: str, dimension: Dimension) -> Any:
    if not isinstance(dimension, Range):
        return asked.suggest_categorical(name, dimension)
    suggest = asked.suggest_int if dimension.integer else asked.suggest_float
    return dimension.tidy(suggest(name, dimension.low, dimension.high, log=dimension.log))


def _distinct(points: list[Point]) -> list[Point]:
    return list({tuple(point.values()): point for point in points}.values())
