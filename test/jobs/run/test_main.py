import json
import os
import subprocess
import sys

JOB = """
from recloom_jobs.api import Read, Rows, main
main("pipe", {"rows": Read("rows", at="here:1", source=Rows({"n": "int"}, [[1], [2]]))})
"""


def test_a_job_outlives_the_reader_of_its_output(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-c", JOB, f"--root={tmp_path}", "--run=run"]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    assert subprocess.run(command, stdout=writing, stderr=writing, env=environment).returncode == 0
    os.close(writing)
    assert json.loads((tmp_path / "runs/run/report.json").read_text())["results"]["rows"]["rows"] == 2
