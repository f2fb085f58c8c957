import os
import re
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from recloom_jobs.runtimes.spark.settings import PINNED

REPOSITORY = Path(__file__).parents[2]
# Annoy and LightFM are built from source, and UMAP compiles at each start. A test that uses one has it in its id.
COMPILED_LIBRARY = re.compile("annoy|lightfm|umap", re.IGNORECASE)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Sets the marks by which make's targets divide the tests. A test with neither runs in `make check`."""
    for item in items:
        # Reading's `context` asks for Spark only once a file needs it.
        if {"spark", "context"} & set(item.fixturenames):
            item.add_marker("spark")
        if "shared_data" in item.fixturenames or COMPILED_LIBRARY.search(item.nodeid):
            item.add_marker("services")


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """One real Spark session for the whole run, on loopback."""
    from pyspark.sql import SparkSession

    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable, PYTHONPATH=str(REPOSITORY / "jobs"))
    session = SparkSession.builder.config(
        map={
            **PINNED,
            "spark.master": "local[2]",
            "spark.driver.host": "127.0.0.1",
            "spark.driver.memory": "3g",
            # Tests are too short for the optimising compiler to pay off.
            "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:MetaspaceSize=256m",
            # These three are as in a local run, and make each query cheaper.
            "spark.sql.artifact.isolation.enabled": "false",
            "spark.sql.ui.explainMode": "simple",
            "spark.python.sql.dataFrameDebugging.enabled": "false",
            # These three are as in useSpark. They make each task cheaper, and change no plan.
            "spark.buffer.pageSize": "1m",
            "spark.shuffle.compress": "false",
            "spark.broadcast.compress": "false",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.sql.shuffle.partitions": "2",
            "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
        }
    ).getOrCreate()
    yield session
    session.stop()


@pytest.fixture(scope="session")
def shared_data():
    """The public data sets, which lie beside the repository and are never copied into it."""
    folder = REPOSITORY.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("../shared/data is absent")
    return folder
