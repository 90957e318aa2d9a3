"""The streaming job, written by hand with applyInPandasWithState: each trade's last bid, and its mean over a minute.

Usage: pandas_stream.py FOLDER OUTPUT PARTITIONS
Runs it twice, to warm up, and prints the seconds of the second run.
"""

import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

MINUTE = 60 * 10**6
RESULT = "micros long, symbol string, price double, bid double, bid_mean double"
#: The rows that wait for the watermark, and the joined rows of the last minute, each as a matrix; and the last bid.
STATE = "waiting binary, window binary, bid double"


def step(key: tuple[str], batches: Iterator[pd.DataFrame], state: Any) -> Iterator[pd.DataFrame]:
    """A row of a matrix is a time in microseconds, which a double holds exactly, 1 for a trade, and a value."""
    waiting, window, last_bid = state.get if state.exists else (b"", b"", np.nan)
    added = [batch[["micros", "is_trade", "value"]].to_numpy(float) for batch in batches]
    rows = np.concatenate([np.frombuffer(waiting).reshape(-1, 3), *added])
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    watermark = state.getCurrentWatermarkMs()
    final, rest = np.split(rows, [np.searchsorted(rows[:, 0], 1000 * watermark)])

    is_trade = final[:, 1] == 1
    bids = np.concatenate([[last_bid], final[~is_trade, 2]])
    trades, matched = final[is_trade], bids[np.cumsum(~is_trade)[is_trade]]
    joined = np.concatenate([np.frombuffer(window).reshape(-1, 2), np.column_stack([trades[:, 0], matched])])
    sums = np.concatenate([[0], np.nancumsum(joined[:, 1])])
    counts = np.concatenate([[0], np.cumsum(~np.isnan(joined[:, 1]))])
    starts = np.searchsorted(joined[:, 0], trades[:, 0] - MINUTE)
    ends = np.searchsorted(joined[:, 0], trades[:, 0], side="right")
    with np.errstate(invalid="ignore"):
        means = (sums[ends] - sums[starts]) / (counts[ends] - counts[starts])

    kept = joined[joined[:, 0] >= 1000 * watermark - MINUTE]
    state.update((rest.tobytes(), kept.tobytes(), float(bids[-1])))
    if len(rest) > 0:
        state.setTimeoutTimestamp(int(rest[0, 0]) // 1000 + 1)
    columns = {"micros": trades[:, 0].astype("int64"), "symbol": key[0], "price": trades[:, 2]}
    yield pd.DataFrame({**columns, "bid": matched, "bid_mean": means})


def read(spark: SparkSession, path: str, value: str) -> DataFrame:
    reader = spark.readStream.schema(f"time timestamp, symbol string, {value} double").option("maxFilesPerTrigger", 1)
    columns = [F.unix_micros("time").alias("micros"), F.lit(int(value == "price")).alias("is_trade")]
    return (
        reader.parquet(path)
        .withWatermark("time", "1 second")
        .select("time", "symbol", *columns, F.col(value).alias("value"))
    )


def main(folder: str, output: str, partitions: str) -> None:
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.memory": "4g",
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": partitions,
    }
    spark = SparkSession.builder.master("local[*]").config(map=dict(settings)).getOrCreate()
    rows = read(spark, f"{folder}/trades", "price").union(read(spark, f"{folder}/quotes", "bid"))
    result = rows.groupBy("symbol").applyInPandasWithState(step, RESULT, STATE, "append", "EventTimeTimeout")
    for path in [f"{output}-warm-up", output]:
        start = time.perf_counter()
        writer = result.writeStream.option("checkpointLocation", f"{path}-state").trigger(availableNow=True)
        writer.start(path).awaitTermination()
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
