"""Class-data sharing: a file from which a local JVM maps Spark's classes, rather than unzip and verify each again."""

import hashlib
import os
import time
import uuid
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_CLASS_PATH_SETTINGS = {"SPARK_HOME", "SPARK_CONF_DIR", "SPARK_DIST_CLASSPATH", "HADOOP_CONF_DIR", "YARN_CONF_DIR"}
_LONGEST_SAVE_SECONDS = 600


@dataclass(frozen=True)
class ClassArchive:
    path: Path

    @staticmethod
    def within(folder: str) -> "ClassArchive | None":
        """`folder` belongs to one Java. There is no archive for a Spark whose class path is not simply its own jars."""
        package = find_spec("pyspark")
        if package is None or package.origin is None or _CLASS_PATH_SETTINGS & set(os.environ):
            return None
        jars = Path(package.origin).with_name("jars")
        # The option has to pass through Spark's and the JVM's own ways of splitting a command line.
        if not jars.is_dir() or set(folder) & set(" \t\n\"'\\:=%"):
            return None
        digest = hashlib.sha256(os.fsencode(f"{jars} {jars.stat().st_mtime_ns}")).hexdigest()
        return ClassArchive(Path(folder, f"{digest[:16]}.jsa"))

    @property
    def java_option(self) -> str:
        return f"-XX:SharedArchiveFile={self.path}" if self.path.exists() else "-XX:+RecordDynamicDumpInfo"

    def save(self, gateway: Any) -> None:
        """Archives the classes that the JVM has loaded so far. A failure costs only the next run's time."""
        draft = self.path.with_suffix(f".{uuid.uuid4().hex}.draft")
        with suppress(Exception):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            for left in self.path.parent.glob("*.draft"):  # By a run that was killed while it saved.
                if time.time() - left.stat().st_mtime > _LONGEST_SAVE_SECONDS:
                    left.unlink()
            try:
                _diagnose(gateway, "vmCds", "dynamic_dump", str(draft))
                draft.replace(self.path)
            finally:
                draft.unlink(missing_ok=True)


def _diagnose(gateway: Any, command: str, *arguments: str) -> None:
    """Does what `jcmd` would, which only a full JDK has."""
    java = gateway.jvm.java

    def array(kind: Any, *values: Any) -> Any:
        filled = gateway.new_array(kind, len(values))
        for index, value in enumerate(values):
            filled[index] = value
        return filled

    # The server's own class is closed to reflection, so the method is taken from its interface.
    methods = java.lang.Class.forName("javax.management.MBeanServer").getMethods()
    invoke = next(method for method in methods if method.getName() == "invoke")
    call = (
        gateway.jvm.javax.management.ObjectName("com.sun.management:type=DiagnosticCommand"),
        command,
        array(java.lang.Object, array(java.lang.String, *arguments)),
        array(java.lang.String, "[Ljava.lang.String;"),
    )
    invoke.invoke(java.lang.management.ManagementFactory.getPlatformMBeanServer(), array(java.lang.Object, *call))
