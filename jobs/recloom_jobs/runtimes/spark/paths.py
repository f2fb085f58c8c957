"""Paths as Spark's readers and writers take them."""

import re

from recloom_jobs.core.errors import InputError
from recloom_jobs.store.files import is_local, local_path


def for_writing(uri: str) -> str:
    """A URI for Spark's writers. Without a scheme, a cluster would take a local path for one on HDFS."""
    return f"file://{local_path(uri)}" if is_local(uri) else uri


def for_reading(uri: str) -> str:
    """A URI for Spark's readers, which take every path for a glob."""
    return re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", for_writing(uri))


def check_root(root: str) -> None:
    """Spark's writers pass their path through Hadoop's settings, which replace `${name}` if it names one of them."""
    if setting := re.search(r"\$\{([^}]*\.[^}]*|path)\}", root):
        message = f"The root {root} has {setting[0]} in its path, which Spark would take for a setting."
        raise InputError("invalid-root", message, "Choose another root.")
