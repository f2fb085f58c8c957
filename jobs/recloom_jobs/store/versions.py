"""The versions of the software that results can depend on."""

import platform
from contextlib import suppress
from importlib import import_module, metadata

_PACKAGES = ("pyspark", "numpy", "scipy", "numba", "lightfm-next", "optuna", "faiss-cpu", "annoy", "umap-learn")


def installed_versions() -> dict[str, str]:
    """The versions of Python and of the driver's packages."""
    found = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    if "pyspark" not in found:
        # A cluster puts its own PySpark on the path without installing it.
        with suppress(ImportError):
            found["pyspark"] = import_module("pyspark").__version__
    return found
