"""Answers `recloom recommend`: reads a request as JSON on standard input, and writes a list or an error as JSON."""

import json
import sys
from typing import Any

from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.serving.lookup import names_of
from recloom_jobs.serving.one_user import for_items, for_user
from recloom_jobs.serving.saved import SavedModel
from recloom_jobs.store.files import LocalFiles
from recloom_jobs.store.parquet import read_batches


class _WithoutPandas:
    """pyarrow would import pandas only to ask whether a list is a Series, which takes longer than the answer."""

    def find_spec(self, name: str, _path: object, _target: object = None, /) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def answer(request: dict[str, Any]) -> dict[str, Any]:
    model, k, exclude_seen = SavedModel.open(LocalFiles(), request["model"]), request["k"], request["excludeSeen"]
    if "user" in request:
        found = for_user(model, request["user"], k, exclude_seen=exclude_seen)
    else:
        found = for_items(model, request["items"], request.get("values"), k, exclude_seen=exclude_seen)
    folder, ids = request["itemNames"], [row["item"] for row in found["items"]]
    names = names_of(read_batches(model.files, folder, ["item", "name"]), ids) if folder else {}
    # JSON's numbers cannot hold every long.
    spell = str if model.manifest["idTypes"]["item"] == "long" else lambda item: item
    return {
        **found,
        "items": [{**row, "item": spell(row["item"]), "name": names.get(row["item"])} for row in found["items"]],
    }


if __name__ == "__main__":
    sys.meta_path.insert(0, _WithoutPandas())
    try:
        print(json.dumps(answer(json.load(sys.stdin.buffer))))
    except JobError as error:
        failure = {"message": error.message, "fix": error.fix, "isInput": isinstance(error, InputError)}
        print(json.dumps({"error": {"code": error.code, **failure}}))
