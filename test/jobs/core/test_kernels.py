import os
import subprocess
import sys
import threading
import zipfile

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from recloom_jobs.core import kernels
from recloom_jobs.core.kernels import in_parallel

CALLER = """
from recloom_jobs.core.kernels import kernel
from recloom_jobs.callee import scaled

@kernel
def answer(x):
    return scaled(x) + 1
"""
CALLEE = """
from recloom_jobs.core.kernels import kernel

@kernel(fastmath=True, inline=True)
def scaled(x):
    return x * {factor}
"""
PROGRAM = "from recloom_jobs.caller import answer; print(answer(10), 'hit' if answer.stats.cache_hits else 'compiled')"


def start(folder, cache, factor=2):
    """Runs a kernel from a zip of its own, as a Spark worker does."""
    folder.mkdir()
    with zipfile.ZipFile(folder / "jobs.zip", "w") as archive:
        archive.writestr("recloom_jobs/__init__.py", "")
        archive.writestr("recloom_jobs/core/__init__.py", "")
        archive.write(kernels.__file__, "recloom_jobs/core/kernels.py")
        archive.writestr("recloom_jobs/caller.py", CALLER)
        archive.writestr("recloom_jobs/callee.py", CALLEE.format(factor=factor))
    env = {**os.environ, "PYTHONPATH": str(folder / "jobs.zip"), "RECLOOM_CACHE": str(cache)}
    return subprocess.Popen([sys.executable, "-c", PROGRAM], env=env, cwd=folder, stdout=subprocess.PIPE, text=True)


def output(process):
    return process.communicate()[0].strip()


def test_the_cache_follows_the_source_and_not_its_path(tmp_path):
    cache = tmp_path / "cache"
    racing = [start(tmp_path / name, cache) for name in ("first", "second")]
    assert [output(process).split()[0] for process in racing] == ["21", "21"]
    entries = sorted((cache / "kernels").iterdir())
    assert [entry.name.partition("-")[0] for entry in entries] == ["answer", "scaled"]

    moved, edited = start(tmp_path / "moved", cache), start(tmp_path / "edited", cache, factor=3)
    assert (output(moved), output(edited)) == ("21 hit", "31 compiled")

    entries[0].write_bytes(entries[0].read_bytes()[:100])
    assert output(start(tmp_path / "damaged", cache)) == "21 compiled"


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.delenv("RECLOOM_CACHE", raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    return tmp_path


def test_the_cache_folder_follows_the_environment(home, monkeypatch):
    assert kernels._cache_folder() == home / ".cache/recloom/kernels"
    monkeypatch.setenv("XDG_CACHE_HOME", str(home / "xdg"))
    assert kernels._cache_folder() == home / "xdg/recloom/kernels"
    monkeypatch.setenv("RECLOOM_CACHE", str(home / "own"))
    assert kernels._cache_folder() == home / "own/kernels"


def test_an_unwritable_cache_gives_way_to_a_private_temporary_folder(home):
    (home / ".cache").write_text("not a folder")
    private = home / f"recloom-{os.getuid()}"
    assert kernels._cache_folder() == private / "kernels"

    private.chmod(0o777)
    assert kernels._cache_folder() is None


def test_work_runs_at_once_with_one_blas_thread():
    together = threading.Barrier(3)

    def work(thread):
        together.wait(timeout=30)
        # Faiss brings a BLAS of its own, on OpenMP, whose limit is each thread's own. No kernel calls that one.
        pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas" and "faiss" not in pool["filepath"]]
        return thread, {pool["num_threads"] for pool in pools}

    with threadpool_limits(2):
        assert in_parallel(3, work) == [(0, {1}), (1, {1}), (2, {1})]


def test_a_failure_on_another_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        in_parallel(2, lambda thread: 1 / (1 - thread))
