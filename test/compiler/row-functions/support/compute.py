"""Computes SQL expressions over given rows in one Spark session. Requests and answers are lines of JSON.

Cells travel as text where JSON would lose something: doubles, longs, and timestamps (in microseconds).
"""

import json
import os
import sys
import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession, functions

from recloom_jobs.runtimes.spark.settings import PINNED

BATCH = 40
TYPES = {
    "string": (pa.string(), str),
    "int": (pa.int32(), int),
    "long": (pa.int64(), int),
    "double": (pa.float64(), float),
    "boolean": (pa.bool_(), bool),
    "timestamp": (pa.timestamp("us", "UTC"), int),
}


def reader(column_type):
    name = column_type.removesuffix("?")
    if name.startswith("map<"):
        entry_type, read_entry = reader(name[4:-1])
        arrow_type, read = pa.map_(pa.string(), entry_type), lambda cell: [(k, read_entry(v)) for k, v in cell.items()]
    else:
        arrow_type, read = TYPES[name]
    return arrow_type, lambda cell: None if cell is None else read(cell)


def write_table(columns, rows, path):
    readers = {name: reader(column_type) for name, column_type in columns.items()}
    arrays = {name: pa.array([read(row[name]) for row in rows], kind) for name, (kind, read) in readers.items()}
    pq.write_table(pa.table(arrays), path, use_dictionary=False)


def written(cell):
    return cell if cell is None or isinstance(cell, str | bool | dict) else json.dumps(cell)


def compute(table, expressions):
    """A type and cells for each expression, or its error."""
    try:
        frame = table.selectExpr(*(f"{sql} AS c{index}" for index, sql in enumerate(expressions)))
        types = frame.dtypes
        if any(kind == "timestamp" for _, kind in types):
            frame = frame.select(*(functions.unix_micros(n) if kind == "timestamp" else n for n, kind in types))
        rows = frame.collect()
    except (PySparkException, Py4JJavaError) as error:
        if len(expressions) == 1:
            return [{"error": str(error)[:500]}]
        half = len(expressions) // 2
        return compute(table, expressions[:half]) + compute(table, expressions[half:])
    return [{"type": kind, "cells": [written(row[index]) for row in rows]} for index, (_, kind) in enumerate(types)]


def serve(folder):
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {
        **PINNED,
        "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",
        "spark.master": "local[1]",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
    }
    spark = SparkSession.builder.config(map=settings).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    for number, line in enumerate(sys.stdin.buffer):
        request = json.loads(line)
        path = folder / f"{number}.parquet"
        write_table(request["columns"], request["rows"], path)
        table, expressions = spark.read.parquet(str(path)), request["expressions"]
        batches = (expressions[start : start + BATCH] for start in range(0, len(expressions), BATCH))
        print(json.dumps([result for batch in batches for result in compute(table, batch)]), flush=True)
    spark.stop()


with tempfile.TemporaryDirectory() as scratch:
    serve(Path(scratch))
