import pytest

from recloom_jobs.runtimes.spark.class_archive import ClassArchive


@pytest.fixture(autouse=True)
def plain_spark(monkeypatch):
    for name in ("SPARK_HOME", "SPARK_CONF_DIR", "SPARK_DIST_CLASSPATH", "HADOOP_CONF_DIR", "YARN_CONF_DIR"):
        monkeypatch.delenv(name, raising=False)


def test_an_archive_is_used_once_it_is_there(tmp_path):
    archive = ClassArchive.within(str(tmp_path))
    assert "SharedArchiveFile" not in archive.java_option
    archive.path.touch()
    assert ClassArchive.within(str(tmp_path)).java_option == f"-XX:SharedArchiveFile={archive.path}"


def test_there_is_none_where_the_jvm_could_not_use_it(tmp_path, monkeypatch):
    assert ClassArchive.within(f"{tmp_path}/my cache") is None
    monkeypatch.setenv("HADOOP_CONF_DIR", "/etc/hadoop")
    assert ClassArchive.within(str(tmp_path)) is None


def test_a_jvm_that_cannot_save_leaves_nothing_and_goes_on(spark, tmp_path):
    ClassArchive.within(str(tmp_path)).save(spark.sparkContext._gateway)
    assert list(tmp_path.iterdir()) == []
    assert spark.range(3).count() == 3
