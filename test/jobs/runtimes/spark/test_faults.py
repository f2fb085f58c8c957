import subprocess
import sys
from types import SimpleNamespace

import pytest
from pyspark import SparkContext

from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.runtimes.spark.explain import explain
from recloom_jobs.runtimes.spark.paths import check_root
from recloom_jobs.store.keys import Key
from recloom_jobs.store.store import Output
from running import store_in


@pytest.mark.parametrize(
    ("trace", "code", "fix"),
    [
        ("java.io.IOException: Disk quota exceeded", "disk-full", "Free space"),
        ("org.apache.spark.memory.SparkOutOfMemoryError: Unable to acquire", "out-of-memory", "local({ memory })"),
        ("numpy._core._exceptions._ArrayMemoryError: Unable to allocate", "out-of-memory", "lower rank"),
        ("Call From a/127.0.0.1 to b:8020 failed on connection exception", "storage-unreachable", "NameNode"),
        (f"[FAILED_READ_FILE.NO_HINT] Cannot read /r/stages/{'a' * 32}/b/rows/c", "stored-files-changed", "made anew"),
    ],
)
def test_a_trace_names_its_fault(trace, code, fix):
    error = explain(RuntimeError(trace))
    assert error.code == code
    assert fix in error.fix


@pytest.mark.parametrize(("exit_code", "code"), [(3, "out-of-memory"), (52, "out-of-memory"), (1, "spark-died")])
def test_any_error_is_put_down_to_a_jvm_that_has_ended(monkeypatch, exit_code, code):
    process = subprocess.Popen([sys.executable, "-c", f"raise SystemExit({exit_code})"])
    monkeypatch.setattr(SparkContext, "_gateway", SimpleNamespace(jvm=None, proc=process))
    assert explain(IndexError("list index out of range")).code == code


def test_nothing_is_stored_of_work_during_which_the_jvm_ended(monkeypatch, tmp_path):
    monkeypatch.setattr(SparkContext, "_gateway", SimpleNamespace(jvm=None, proc=None))
    with pytest.raises(JobError, match="JVM ended"):
        store_in(tmp_path).make(Key("key"), "Profile", lambda _: Output(facts={"users": 0}))
    assert list(tmp_path.rglob("manifest.json")) == []


def test_a_root_may_hold_a_variable_only_if_hadoop_would_leave_it_alone():
    check_root("/data/${x}/v1.2")
    with pytest.raises(InputError, match=r"\$\{user.name\}"):
        check_root("/data/${user.name}")
