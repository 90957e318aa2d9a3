"""Times the as-of join in each form that PySpark has for it, in a session from `sparkflint.configure`.

Usage: python_package.py TRADES QUOTES SECONDS PLAIN_SQL
Prints, for each form, the seconds of each run.
"""

import json
import sys
from collections.abc import Callable

import sparkflint
from pyspark.sql import DataFrame, SparkSession
from pyspark_join import runs

TAKEOVER = "spark.flint.asofJoin.enabled"
#: Spark's own joins are quadratic, so they get only the rows of the day's first seconds.
SECONDS = {"merge_asof": 5, "ASOF JOIN": 7200}
ASOF_JOIN = """SELECT t.*, q.bid, q.ask FROM trades t LEFT ASOF JOIN quotes q
    MATCH_CONDITION (t.time >= q.time) ON t.symbol = q.symbol"""


def sparks_own_joins(spark: SparkSession) -> dict[str, Callable[[], DataFrame]]:
    import pyspark.pandas as ps

    def merge_asof() -> DataFrame:
        left, right = (spark.table(name).pandas_api() for name in ("trades", "quotes"))
        return ps.merge_asof(left, right, on="time", by="symbol").to_spark()

    has_syntax = tuple(map(int, spark.version.split(".")[:2])) >= (4, 3)
    return {"merge_asof": merge_asof, **({"ASOF JOIN": lambda: spark.sql(ASOF_JOIN)} if has_syntax else {})}


def main(trades: str, quotes: str, budget: str, plain_sql: str) -> None:
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.memory": "4g",
        "spark.ui.enabled": "false",
        "spark.sql.join.asofJoin.enabled": "true",
        "spark.sql.windowExec.buffer.in.memory.threshold": str(1 << 20),
    }
    builder = SparkSession.builder.master("local[*]").config(map=dict(settings))
    spark = sparkflint.configure(builder, asof_join=True).getOrCreate()
    spark.read.parquet(trades).createOrReplaceTempView("trades")
    spark.read.parquet(quotes).createOrReplaceTempView("quotes")
    read = sparkflint.FlintContext(spark).read
    call = "SELECT * FROM flint_asof_join(TABLE(trades), TABLE(quotes), key => 'symbol', time_unit => 'ns')"
    forms = {
        "Python": lambda: read.parquet(trades).asofJoin(read.parquet(quotes), key="symbol"),
        "flint_asof_join": lambda: spark.sql(call),
        **sparks_own_joins(spark),
        "Spark SQL": lambda: spark.sql(plain_sql),
    }
    seconds = {name: runs(form, float(budget)) for name, form in forms.items()}

    start = spark.sql("SELECT min(time) FROM trades").collect()[0][0]
    for name, form in sparks_own_joins(spark).items():
        end = start + SECONDS[name] * 10**9
        for view, path in [("trades", trades), ("quotes", quotes)]:
            spark.read.parquet(path).filter(f"time < {end}").createOrReplaceTempView(view)
        for is_on in (True, False):
            spark.conf.set(TAKEOVER, is_on)
            seconds[f"{name} of {SECONDS[name]} s, {'ours' if is_on else 'by Spark'}"] = runs(form, 0)
    print(json.dumps({"version": spark.version, "seconds": seconds}))
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
