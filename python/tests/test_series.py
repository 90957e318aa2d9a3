"""A TimeSeriesDataFrame as a DataFrame, on both kinds of session."""

from __future__ import annotations

import gc
import traceback

import pandas as pd
import pyspark
import pytest
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from sparkflint import FlintContext, FlintError, TimeSeriesDataFrame, TimeSeriesGroupedData, summarizers, windows


def nanoseconds(spark: SparkSession, rows: str, columns: str) -> TimeSeriesDataFrame:
    return FlintContext(spark).read.dataframe(spark.sql(f"SELECT * FROM VALUES {rows} AS t({columns})"))


def test_a_chain_over_bare_longs_is_one_exchange(spark: SparkSession, capsys: pytest.CaptureFixture[str]) -> None:
    left = nanoseconds(spark, "(7L, 'A'), (1, 'A'), (4, 'A')", "time, id")
    right = nanoseconds(spark, "(0L, 'A', 1, 0), (3, 'A', 2, 0)", "time, id, v, unused").select("time", "id", "v")
    chain = left.leftJoin(right, tolerance=pd.Timedelta(1), key="id").summarizeWindows(
        windows.past_absolute_time("3ns"), summarizers.sum("v"), key="id"
    )
    table = chain.toPandas()
    assert list(table.time) == [pd.Timestamp(1), pd.Timestamp(4), pd.Timestamp(7)]
    assert list(table.v_sum) == [1, 3, 2]
    chain.explain()
    assert capsys.readouterr().out.count("Sparkflint") == 1


def test_sparks_methods_keep_a_series_while_they_keep_time(trades: TimeSeriesDataFrame) -> None:
    kept = trades.filter(trades.id == "A").withColumn("twice", trades["price"] * 2).select("time", "twice").na.fill(0)
    assert isinstance(kept, TimeSeriesDataFrame)
    assert isinstance(kept, DataFrame)
    assert [row.twice_sum for row in kept.summarizeCycles(summarizers.sum("twice")).collect()] == [60, 60]
    assert isinstance(trades.transform(lambda series: series), TimeSeriesDataFrame)
    assert type(trades.groupBy("id")) is TimeSeriesGroupedData

    seconds = trades.select(F.unix_timestamp("time").alias("time"))
    for plain in (trades.drop("time"), trades.withColumn("time", trades.time), seconds):
        assert not isinstance(plain, TimeSeriesDataFrame)


def test_a_column_wins_over_an_operator_that_flint_lacks(trades: TimeSeriesDataFrame) -> None:
    renamed = trades.withColumnRenamed("price", "forecast")
    assert renamed.select(renamed.forecast * 2).collect()[0][0] == 20  # type: ignore[operator]


def test_names_and_values_stay_text(spark: SparkSession) -> None:
    name, value = "a`b'c\\, ${x}.{d})", "'); DROP TABLE t; -- ${spark.app.name} \\n"
    table = spark.sql("SELECT * FROM VALUES (1L, 'k', NULL), (2, 'k', 'v')").toDF("time", name, f"{name}2")
    series = FlintContext(spark).read.dataframe(table)
    filled = series.fill(f"{name}2", "value", value=value, key=name)
    counted = filled.addSummaryColumns(summarizers.count(f"{name}2").prefix(name), key=name)
    assert counted.columns[-1] == f"{name}_{name}2_count"
    assert [tuple(row) for row in counted.collect()] == [(1, "k", value, 1), (2, "k", "v", 2)]


def test_no_view_is_left_and_a_cache_stays(spark: SparkSession) -> None:
    series = nanoseconds(spark, "(1L, 5), (2, 6)", "time, v").cache()
    assert isinstance(series, TimeSeriesDataFrame)
    assert series.lag("v", 1).collect()[1].v_lag1 == 5
    gc.collect()
    with pytest.raises(FlintError):
        series.lag("missing", 1)
    assert series.storageLevel.useMemory
    series.unpersist()

    views = spark.catalog.listTables()
    # There the frames of the failed call hold a view until they are collected, and the next call drops it.
    if pyspark.__version__.startswith("3.") and "connect" in type(spark).__module__:
        gc.collect()
        FlintContext(spark).clock("1d", "2024-01-01", "2024-01-02")
        views = spark.catalog.listTables()
    assert views == []


def test_a_mistake_raises_our_error_at_the_call(trades: TimeSeriesDataFrame) -> None:
    with pytest.raises(FlintError) as caught:
        trades.leftJoin(trades, key="id")
    assert caught.value.code == "NAME_CLASH"
    assert "right_alias" in caught.value.message
    assert caught.value.message.endswith(".")
    assert "org.apache" not in "".join(traceback.format_exception(caught.type, caught.value, caught.tb))


def test_a_failed_task_raises_our_error_from_any_action(spark: SparkSession) -> None:
    total = nanoseconds(spark, "(1L, 5), (NULL, 6)", "time, v").summarize(summarizers.sum("v"))
    for action in (total.select("v_sum").collect, total.write.format("noop").mode("overwrite").save):
        with pytest.raises(FlintError) as caught:
            action()
        assert caught.value.code == "INVALID_TIME"
        assert caught.value.message.endswith("invalid_times='drop' to drop such rows.")
