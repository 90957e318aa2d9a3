# Times a query whose function `mid` is a pandas UDF: pandas_udf.py QUOTES QUERY
import json
import sys
import time

import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql.functions import pandas_udf
from pyspark.sql.types import DoubleType


@pandas_udf(DoubleType())
def mid(bid: pd.Series, ask: pd.Series) -> pd.Series:
    return (bid + ask) / 2


spark = (
    SparkSession.builder.master("local[*]")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.ui.enabled", False)
    .config("spark.driver.memory", "4g")
    .config("spark.sql.execution.arrow.maxRecordsPerBatch", 100_000)
    .getOrCreate()
)
spark.udf.register("mid", mid)
spark.read.parquet(sys.argv[1]).createTempView("quotes")
runs = []
for _ in range(7):
    start = time.perf_counter()
    total = spark.sql(sys.argv[2]).first().total
    runs.append(time.perf_counter() - start)
print(json.dumps({"seconds": sorted(runs[-3:])[1], "total": total}))
