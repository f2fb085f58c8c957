import runpy
from importlib import metadata
from pathlib import Path

import pytest

launch = runpy.run_path(str(Path(__file__).parents[2] / "templates/cluster/launch.py"))


@pytest.mark.parametrize(("version", "code"), [("1.9.3", "old-package"), ("1.26.4", None), ("2.0.0rc1", None)])
def test_an_old_numpy_is_named(monkeypatch, version, code):
    monkeypatch.setattr(metadata, "version", lambda _: version)
    lack = launch["lack_of"](["numpy"])
    assert (lack and lack[0]) == code


def test_an_old_spark_is_named_with_its_own_fix():
    for version in ("3.5.6+amzn.2", "3.10.0", "4.0.0.dev2"):
        launch["check_spark"](version)
    with pytest.raises(launch["UnfitError"]) as caught:
        launch["check_spark"]("3.4.1")
    assert launch["describe"](caught.value) == {
        "code": "old-spark",
        "message": "Spark 3.4.1 is too old: the job needs 3.5 or later.",
        "fix": "Choose a newer cluster, release or image.",
    }
