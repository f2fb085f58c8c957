"""What a released job.py may write keeps its meaning and its key. The files in test/formats/jobs are never remade."""

import dataclasses
import json
import runpy
import shutil
import sys
from pathlib import Path

import pytest

from recloom_jobs import api
from recloom_jobs.store.keys import key_of

FORMATS = Path(__file__).parents[2] / "formats"
CLASSES = [each for file in FORMATS.glob("jobs/*/classes.json") for each in json.loads(file.read_text()).items()]


@pytest.mark.parametrize(("name", "released"), CLASSES, ids=[name for name, _ in CLASSES])
def test_a_class_keeps_its_fields_its_defaults_and_its_key(name, released):
    declare, required = getattr(api, name), {field: field for field in released["required"].split()}
    assert (
        key_of(declare(**required, **{field: field for field in released["defaults"]}), lambda _: None)
        == released["key"]
    )
    # A key leaves out fields at their default, so another default would reuse results that it does not give.
    defaults = {field: getattr(declare(**required), field) for field in released["defaults"]}
    assert json.loads(json.dumps(defaults)) == released["defaults"]


def test_no_two_classes_share_a_kind():
    classes = {each for name in api.__all__ if dataclasses.is_dataclass(each := getattr(api, name))}
    assert len({vars(each)["kind"] for each in classes}) == len(classes) > 40


def run_released_job(root, monkeypatch, *flags):
    shutil.copytree(FORMATS / "roots/1/root", root)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "argv", ["job.py", f"--root={root}", "--run=now", f"--worker-memory={4 << 30}", *flags])
    with pytest.raises(SystemExit, match=r"^0$"):
        runpy.run_path(str(FORMATS / "jobs/1/job.py"), run_name="__main__")
    then, now = (json.loads(file.read_text()) for file in sorted(root.glob("runs/*/report.json")))
    return then["results"], now["results"], [each["name"] for each in now["stages"] if each["status"] != "reused"]


def test_the_first_releases_job_reuses_its_whole_root(tmp_path, monkeypatch):
    then, now, ran = run_released_job(tmp_path / "root", monkeypatch)
    assert ran == []
    assert now["search"]["best"] == then["search"]["best"]


@pytest.mark.usefixtures("spark")
def test_the_first_releases_job_gives_the_same_figures_when_it_works_them_out_again(tmp_path, monkeypatch):
    then, now, ran = run_released_job(tmp_path / "root", monkeypatch, "--force=split")
    assert {"split", "train_matrix", "search", "test"} <= set(ran)
    assert now["search"]["best"] == then["search"]["best"]
    assert now["test"]["comparisons"] == then["test"]["comparisons"]
