"""Compiled loops: how they are declared, kept between runs and spread over threads."""

import hashlib
import inspect
import linecache
import os
import pickle
import sys
import tempfile
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache
from numbers import Number
from pathlib import Path
from types import ModuleType
from typing import Any, ParamSpec, TypeVar, overload

import numba
import numpy as np
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from threadpoolctl import ThreadpoolController

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# What vectorising a sum needs, without LLVM's further licence to assume that nothing is NaN or infinite.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}


@overload
def kernel(function: Callable[Arguments, Result], /) -> Callable[Arguments, Result]: ...
@overload
def kernel(
    *, fastmath: bool = False, inline: bool = False
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]: ...
def kernel(function: Callable[..., Any] | None = None, /, *, fastmath: bool = False, inline: bool = False) -> Any:
    """Compiles a module-level function on first call. It runs without the GIL, and divides by zero as numpy does.

    `fastmath` lets sums be reordered; `inline` merges the function into the kernels that call it.
    """

    def declare(function: Callable[..., Any]) -> Any:
        dispatcher = numba.njit(
            nogil=True,
            error_model="numpy",
            fastmath=_FAST_MATH if fastmath else False,
            forceinline=inline,
            no_cfunc_wrapper=True,
        )(function)
        dispatcher._cache = _DiskCache(function)
        return dispatcher

    return declare if function is None else declare(function)


def in_parallel(threads: int, work: Callable[[int], Result]) -> list[Result]:
    """Runs `work(0)` to `work(threads - 1)` at once, with BLAS held to one thread, and returns their results.

    These are plain threads because numba's own pools do not survive the fork that starts a Spark worker.
    """
    with _blas(len(sys.modules)).limit(limits=1), ThreadPoolExecutor(threads) as pool:
        others = [pool.submit(work, thread) for thread in range(1, threads)]
        return [work(0), *(other.result() for other in others)]


@lru_cache(maxsize=1)
def _blas(_modules_loaded: int) -> Any:
    # Finding the libraries takes milliseconds, and only an import can bring a new one.
    return ThreadpoolController().select(user_api="blas")


class _DiskCache:
    """Stands in for numba's cache, which keys on the source's path and overlooks changes in the kernels called.

    An entry is one file, named by all that shaped it and renamed into place, so racing writers do no harm.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        self._sources = _sources_behind(sys.modules[function.__module__])

    @property
    def cache_path(self) -> Path | None:
        return _cache_folder()

    def load_overload(self, signature: object, context: Any) -> Any:
        context.refresh()
        file = self._file(signature, context)
        if file is not None:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                return CompileResult._rebuild(context, *pickle.loads(file.read_bytes()))
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        file = self._file(signature, compiled.target_context)
        if file is None or compiled.library.has_dynamic_globals:
            return
        draft = file.with_suffix(f".{uuid.uuid4().hex}")
        with suppress(OSError):  # A full disk costs only the next run's time.
            try:
                draft.write_bytes(dumps(compiled._reduce()))
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def _file(self, signature: object, context: Any) -> Path | None:
        processor = context.codegen().magic_tuple()
        versions = (sys.version, numba.__version__, np.__version__)
        key = hashlib.sha256(repr((self._sources, signature, processor, versions)).encode()).hexdigest()
        folder = self.cache_path
        return folder and folder / f"{self._name}-{key[:32]}.v1"


def _sources_behind(module: ModuleType) -> str:
    """A digest of the text and numeric constants of a module, and of all in its package that it imports from."""
    package = module.__name__.partition(".")[0]
    digest = hashlib.sha256(_source_of(sys.modules[__name__]).encode())
    modules = [module]
    for current in modules:
        digest.update(f"{current.__name__}\n{_source_of(current)}".encode())
        for name, value in vars(current).items():
            if isinstance(value, Number | tuple):
                digest.update(f"{name}={_numbers_in(value)}".encode())
            home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
            if isinstance(home, str) and home.partition(".")[0] == package and sys.modules[home] not in modules:
                modules.append(sys.modules[home])
    return digest.hexdigest()


def _numbers_in(value: object) -> object:
    if isinstance(value, tuple):
        return [_numbers_in(part) for part in value]
    return value if isinstance(value, Number) else None


def _source_of(module: ModuleType) -> str:
    # This works inside a zip as well; an empty `__init__` has no lines to give.
    return "".join(linecache.getlines(module.__file__ or "", vars(module)))


def _cache_folder() -> Path | None:
    """The user's cache folder; else, as in a YARN container without a home, a private one among the temporary files."""
    with suppress(OSError, RuntimeError):
        chosen = os.environ.get("RECLOOM_CACHE")
        root = Path(chosen) if chosen else Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "recloom"
        return _writable(root / "kernels")
    with suppress(OSError):
        root = Path(tempfile.gettempdir()) / f"recloom-{os.getuid()}"
        root.mkdir(mode=0o700, exist_ok=True)
        status = root.lstat()
        # Entries are code, so a folder that someone else could have filled is not used.
        if status.st_uid == os.getuid() and not status.st_mode & 0o022:
            return _writable(root / "kernels")
    return None


def _writable(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()
    return folder
