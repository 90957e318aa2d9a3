"""Times two queries in a stock PySpark session that has only the jar and the extension.

Usage: pyspark_join.py JAR TRADES QUOTES SECONDS QUERY...
Prints, for each query, the seconds of each run. A query is repeated nine times, or for SECONDS.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial

from pyspark.sql import DataFrame, SparkSession

MOST_RUNS = 9


def runs(query: Callable[[], DataFrame], budget: float) -> list[float]:
    seconds: list[float] = []
    while len(seconds) < 2 or (len(seconds) < MOST_RUNS and sum(seconds[1:]) < budget):
        start = time.perf_counter()
        query().write.format("noop").mode("overwrite").save()
        seconds.append(time.perf_counter() - start)
    return seconds


def main(jar: str, trades: str, quotes: str, budget: str, *queries: str) -> None:
    spark = (
        SparkSession.builder.master("local[*]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.jars", jar)
        .config("spark.sql.extensions", "sparkflint.FlintExtensions")
        .getOrCreate()
    )
    spark.read.parquet(trades).createOrReplaceTempView("trades")
    spark.read.parquet(quotes).createOrReplaceTempView("quotes")
    print(json.dumps([runs(partial(spark.sql, query), float(budget)) for query in queries]))
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
