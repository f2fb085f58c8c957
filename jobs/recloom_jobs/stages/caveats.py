"""Reasons to distrust a figure. They are worked out in every run, so results stored without them gain them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NotRequired, TypedDict

from recloom_jobs.stages.holdout import Holdout
from recloom_jobs.stages.leaks.check import rows_in_fit
from recloom_jobs.stages.matrix import Matrix
from recloom_jobs.stages.model_spec import Best, ModelSelection, ModelSpec
from recloom_jobs.stages.step import Run, Stage
from recloom_jobs.store.store import Note, Output

_IN_SEARCH = "test-rows-in-search"


class Caveat(TypedDict):
    code: str
    message: str
    rows: NotRequired[int]


def searches_behind(model: object) -> list[ModelSelection]:
    """The search that chose the model, then the one that chose that search's model, and so on."""
    searches = []
    while isinstance(model, Best):
        searches.append(model.search)
        model = model.search.model
    return searches


def on_failed_trials(search: str, trials: Sequence[dict[str, Any]]) -> list[Caveat]:
    failed = sum(trial["status"] == "failed" for trial in trials)
    cause = f"The winner of '{search}' was chosen from {len(trials) - failed:,} of {len(trials):,} trials"
    fix = "Remove the cause or those values, and run again."
    return [{"code": "partial-search", "message": f"{cause}, as {failed:,} failed. {fix}"}] if failed else []


def on_partial_searches(run: Run, model: object) -> list[Caveat]:
    searches = searches_behind(model)
    return [each for search in searches for each in on_failed_trials(search.name, run.output(search).facts["trials"])]


def on_fit(run: Run, subject: str, rounds: Iterable[tuple[Holdout, Matrix]]) -> list[Caveat]:
    rows = sum(rows_in_fit(run, holdout, matrix) for holdout, matrix in rounds)
    cause = f"{_counted(rows, 'held-out')} reached the fit of {subject}, whose figures are therefore too good to trust."
    fix = "Keep the split's parts apart, and make preparations and features from the training rows alone."
    return [{"code": "held-out-rows-in-fit", "message": f"{cause} {fix}", "rows": rows}] if rows else []


def on_unprepared_fit(name: str) -> Caveat:
    cause = f"'{name}' was fitted without the merge and preparation of its search, which need times that its rows lack."
    return {"code": "unprepared-fit", "message": f"{cause} Give fit the search's split, or rows with a time."}


def on_choice(run: Run, subject: str, model: object, tested_on: Stage) -> list[Caveat]:
    """The caveats of the searches behind a tested model."""
    caveats = on_partial_searches(run, model)
    counts = {search.name: search.test_rows_seen(run, tested_on) for search in searches_behind(model)}
    if rows := max(counts.values(), default=0):
        search = max(counts, key=lambda name: counts[name])
        cause = f"{subject} was chosen after the search '{search}' saw {_counted(rows, 'test')}"
        fix = "Search on this split's validation part" + (
            ", or on folds(split)." if isinstance(tested_on, Holdout) else "."
        )
        caveats.append({"code": _IN_SEARCH, "message": f"{cause}, so its figures may flatter it. {fix}", "rows": rows})
    return caveats


def on_test(run: Run, subject: str, spec: ModelSpec, holdout: Holdout) -> list[Caveat]:
    """All caveats of a recommender that is fitted and then tested."""
    return [*on_fit(run, subject, [(holdout, spec.matrix(run))]), *on_choice(run, subject, spec.model, holdout)]


def marked(figures: dict[str, Any], caveats: Sequence[Caveat]) -> dict[str, Any]:
    return {**figures, "caveats": list(caveats)} if caveats else figures


def warned(output: Output, caveats: Iterable[Caveat]) -> Output:
    """The output with a warning for each distinct caveat. Older summaries hold a guess at one, which is dropped."""
    notes = dict.fromkeys(Note(caveat["code"], caveat["message"]) for caveat in caveats)
    return replace(output, notes=[*notes, *(note for note in output.notes if note.code != _IN_SEARCH)])


def with_model_caveats(output: Output, caveats: dict[str, list[Caveat]]) -> Output:
    """An evaluation's output, with the caveats of each of its models."""
    models = {name: marked(figures, caveats[name]) for name, figures in output.facts["models"].items()}
    every = [caveat for own in caveats.values() for caveat in own]
    return warned(replace(output, facts={**output.facts, "models": models}), every)


def _counted(rows: int, kind: str) -> str:
    return f"{rows:,} {kind} row{'' if rows == 1 else 's'}"
