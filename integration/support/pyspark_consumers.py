"""Hands the rows of a table function to each of PySpark's consumers, and prints which of them got them right."""

import glob
import json
import os
import sys

from pyspark import TaskContext
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

ROWS = 200_000
LOCAL = os.path.abspath("local")
spark = (
    SparkSession.builder.master("local[2]")
    .config("spark.jars", sys.argv[1])
    .config("spark.sql.extensions", "sparkflint.FlintExtensions")
    .config("spark.flint.functions", sys.argv[2])
    .config("spark.sql.shuffle.partitions", "2")
    .config("spark.local.dir", LOCAL)
    .config("spark.ui.enabled", "false")
    .getOrCreate()
)
TICKS = f"""SELECT timestamp_seconds(id) AS time, id, double(id) AS price, 'k' || id AS name, array(id) AS ids,
    cast(id AS decimal(30, 2)) AS amount FROM range(0, {ROWS}, 1, 2)"""
CALL = f"SELECT * FROM flint_lag(TABLE({TICKS}), 'price', 1)"
RIGHT_ROW = """unix_seconds(time) = id AND price = id AND name = 'k' || id AND ids[0] = id AND amount = id
    AND price_lag1 <=> nullif(id - 1, -1)"""


def verdict(is_right):
    return "right" if is_right else "wrong"


def check(frame, condition=RIGHT_ROW, rows=ROWS):
    found = frame.selectExpr("count(*)", f"count_if({condition})", "count(DISTINCT id)").first()
    return verdict(tuple(found) == (rows, rows, rows))


def doubled(function, query=CALL, condition=RIGHT_ROW):
    return check(spark.sql(query).withColumn("two", function("price")), f"{condition} AND two = 2 * id")


def to_pandas():
    table = lagged().select("id", "name", "price_lag1").toPandas()
    return verdict(
        list(table.id) == list(range(ROWS))
        and list(table.name) == [f"k{row}" for row in range(ROWS)]
        and list(table.price_lag1[1:]) == list(range(ROWS - 1))
    )


def over_connector():
    with open("prices.csv", "w") as file:
        file.writelines(["time,id,price\n", *(f"2024-01-01,{row},{row}.0\n" for row in range(ROWS))])
    return doubled(arrow, "SELECT * FROM flint_read_csv('prices.csv')", "price = id")


def permanent_view():
    spark.sql(f"CREATE VIEW lagged AS SELECT *, mid(price, price) AS middle FROM ({CALL})")
    return check(spark.newSession().table("lagged"), f"{RIGHT_ROW} AND middle = id")


def live():
    """Its input differs on each read, and the jobs of its consumers run after the query has ended."""
    times = "SELECT timestamp_seconds(java_method('java.lang.Math', 'random') * 1e6) AS time FROM range(0, 6000, 1, 2)"
    call = f"flint_add_summary_columns(TABLE({times}), 'count()')"
    return spark.sql(f"SELECT count AS id FROM {call}")


def lost_shuffle():
    """This application's shuffle files vanish in the last stage. The input's times differ on each read."""
    marker = os.path.abspath("lost")

    def lose(value):
        if TaskContext.get().partitionId() == 3 and not os.path.exists(marker):
            open(marker, "w").close()
            for file in glob.glob(f"{LOCAL}/blockmgr-*/*/shuffle_*"):
                os.remove(file)
        return value

    ids = [row[0] for row in live().select(F.udf(lose, "long", useArrow=False)("id")).collect()]
    return verdict(os.path.exists(marker) and ids == list(range(1, 6001)))


def lagged():
    return spark.sql(CALL)


arrow = F.udf(lambda price: 2 * price, "double", useArrow=True)
keys = spark.range(ROWS).withColumnRenamed("id", "key")
results = {
    "python_udf": doubled(F.udf(lambda price: 2 * price, "double", useArrow=False)),
    "arrow_udf": doubled(arrow),
    "pandas_udf": doubled(F.pandas_udf(lambda prices: 2 * prices, "double")),
    "udf_over_function": doubled(arrow, f"SELECT *, mid(price, price) AS middle FROM ({CALL})", "middle = id"),
    "udf_over_connector": over_connector(),
    "map_in_arrow": check(lagged().mapInArrow(lambda batches: iter(list(batches)), lagged().schema)),
    "to_pandas": to_pandas(),
    "broadcast": check(keys.join(F.broadcast(lagged()), F.expr("key = id"))),
    "limit": check(lagged().limit(ROWS // 2 + 1), rows=ROWS // 2 + 1),
    "sort": check(lagged().orderBy(F.desc("name")).limit(ROWS)),
    "permanent_view": permanent_view(),
    "cache": check(lagged().cache()),
}
spark.conf.set("spark.flint.rangeSize", "5k")
results["to_local_iterator"] = verdict([row.id for row in live().toLocalIterator()] == list(range(1, 6001)))
results["lazy_checkpoint"] = check(live().localCheckpoint(eager=False), "id BETWEEN 1 AND 6000", 6000)
results["lost_shuffle"] = lost_shuffle()
print(json.dumps(results))
