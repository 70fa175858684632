"""Races `ulev.spark.join` against Spark's `levenshtein`, on two local executors of one core each.

python ulev-python/benches/cluster.py FOLDER

FOLDER is what benches/data.py writes. Each side is a separate draw of names, with duplicates.
"""

import json
import os
import sys
import tempfile
import time
from pathlib import Path
from random import Random

import pyarrow as pa
import pyarrow.parquet
import pyspark
from pyspark.sql import Observation, SparkSession
from pyspark.sql import functions as sql

import ulev

SIZES = [100_000, 1_000_000]
# Less than the default, so that even the smaller size has several tasks.
TASK_ROWS = 150_000
PEER_SAMPLE = (2_000, 20_000)
# The census rounds the share of a rare surname to 0.000 percent. It gets this share instead.
RARE_NAME_PERCENT = 0.0003


def draw_names(seed: str, count: int) -> list[str]:
    random = Random(seed)

    def draw(file: str) -> list[str]:
        lines = (Path(sys.argv[1]) / "packages/names" / file).read_text().lower().splitlines()
        rows = [line.split() for line in lines]
        shares = [float(row[1]) or RARE_NAME_PERCENT for row in rows]
        return random.choices([row[0] for row in rows], shares, k=count)

    return list(map(" ".join, zip(draw("dist.female.first"), draw("dist.all.last"), strict=True)))


def start_spark(folder: Path) -> SparkSession:
    # A local cluster writes its executors' files under SPARK_HOME.
    for name in ["bin", "jars", "python"]:
        (folder / name).symlink_to(Path(pyspark.__file__).parent / name)
    os.environ.update(
        SPARK_HOME=str(folder),
        SPARK_SCALA_VERSION="2.13",
        SPARK_LOCAL_IP="127.0.0.1",
        PYSPARK_PYTHON=sys.executable,
    )
    settings = {
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.executor.memory": "2g",
        "spark.sql.shuffle.partitions": "8",
        "spark.eventLog.enabled": "true",
        "spark.eventLog.dir": str(folder),
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
    }
    builder = SparkSession.builder.master("local-cluster[2,1,2048]")
    return builder.config(map=settings).getOrCreate()


def produce(frame) -> int:
    """Computes every column of every row, and returns the number of rows."""
    observed = Observation()
    counted = frame.observe(observed, sql.count("*").alias("rows"))
    counted.write.format("noop").mode("overwrite").save()
    return observed.get["rows"]


def report_stages(log: Path, start: float, end: float) -> None:
    """Prints each stage of a span of time that shuffled a megabyte or more."""
    stages = {}
    for event in map(json.loads, log.read_text().splitlines()):
        is_task = event["Event"] == "SparkListenerTaskEnd"
        if is_task and start <= event["Task Info"]["Launch Time"] / 1000 <= end:
            task = event["Task Metrics"]
            reading = task["Shuffle Read Metrics"]
            read = reading["Remote Bytes Read"] + reading["Local Bytes Read"]
            written = task["Shuffle Write Metrics"]["Shuffle Bytes Written"]
            figures = (read / 1e6, written / 1e6, task["Executor Run Time"] / 1e3)
            stages.setdefault(event["Stage ID"], []).append(figures)
    for stage, tasks in stages.items():
        read, written, seconds = zip(*tasks, strict=True)
        if sum(read) + sum(written) >= 1:
            print(
                f"  stage {stage}: {len(tasks)} tasks, {sum(seconds):.1f} s, read {sum(read):.1f} "
                f"MB, wrote {sum(written):.1f} MB; largest {max(read):.1f} MB, {max(seconds):.1f} s"
            )


def main(folder: Path) -> None:
    names = {side: draw_names(side, max(SIZES)) for side in ("left", "right")}
    spark = start_spark(folder)

    def frame(side: str, size: int):
        path = folder / f"{side}-{size}.parquet"
        table = pa.table({f"{side}_id": range(size), side: names[side][:size]})
        pyarrow.parquet.write_table(table, path)
        return spark.read.parquet(str(path))

    def check(count: int, left: int, right: int) -> None:
        assert count == len(ulev.join(names["left"][:left], names["right"][:right], n=2))

    runs = []
    for size in SIZES:
        sides, start = (frame("left", size), frame("right", size)), time.time()
        settings = {"n": 2, "plan": "partition", "task_rows": TASK_ROWS}
        count = produce(ulev.spark.join(*sides, "left", "right", **settings))
        runs.append((size, count, start, time.time()))
        print(f"{size:,} a side: {count:,} pairs in {time.time() - start:.1f} s", flush=True)
        check(count, size, size)

    left, right = frame("left", PEER_SAMPLE[0]), frame("right", PEER_SAMPLE[1]).repartition(2)
    start = time.time()
    count = produce(right.join(sql.broadcast(left), sql.levenshtein("left", "right", 2) >= 0))
    rate = PEER_SAMPLE[0] * PEER_SAMPLE[1] / (time.time() - start)
    check(count, *PEER_SAMPLE)
    print(f"levenshtein: {rate / 1e6:.1f} million pairs a second")

    log = folder / spark.sparkContext.applicationId
    spark.stop()
    for size, _, start, end in runs:
        print(f"{size:,} a side: ratio {size * size / rate / (end - start):,.0f}")
        report_stages(log, start, end)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
