from __future__ import annotations

import datetime
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pytest
from pyspark.sql import SparkSession
from sparkflint import FlintContext, clocks, summarizers


@pytest.fixture
def new_york(classic: SparkSession) -> Iterator[None]:
    classic.conf.set("spark.sql.session.timeZone", "America/New_York")
    yield
    classic.conf.set("spark.sql.session.timeZone", "UTC")


def test_range_expand_and_columns_of_parquet_in_nanoseconds(flint: FlintContext, tmp_path: Path) -> None:
    times = pd.date_range("2024-01-01", periods=5, freq="D", tz="UTC", unit="ns") + pd.Timedelta(1)
    pd.DataFrame({"time": times, "v": range(5), "w": 0}).to_parquet(tmp_path / "a.parquet")
    reader = flint.read.range(20240103, "2024-01-04 09:00", "Asia/Tokyo").expand(begin="1day").option("columns", ["v"])
    found = reader.parquet(str(tmp_path)).toPandas()
    assert list(found.columns) == ["time", "v"]
    assert list(found.time) == list(times[1:3].tz_localize(None))


def test_bounds_finer_than_a_timestamp(flint: FlintContext) -> None:
    table = pd.DataFrame({"time": pd.to_datetime([3000, 1000, 2000]), "v": [3, 1, 2]})
    assert list(flint.read.range(pd.Timestamp(1001), pd.Timestamp(3001)).pandas(table).toPandas().v) == [2, 3]


def test_another_column_as_time_is_sorted_and_bounded(flint: FlintContext, classic: SparkSession) -> None:
    table = classic.sql("SELECT * FROM VALUES (3, '03.01.2024'), (1, '01.01.2024'), (2, '02.01.2024') AS t(v, day)")
    series = flint.read.dataframe(table, datetime.date(2024, 1, 2), time_column="day", date_format="dd.MM.yyyy")
    assert series.columns == ["time", "v"]
    assert [row.v for row in series.collect()] == [2, 3]


def test_flints_setting_for_the_type_of_time(flint: FlintContext, classic: SparkSession) -> None:
    classic.conf.set("spark.flint.timetype", "long")
    try:
        series = flint.read.dataframe(classic.sql("SELECT timestamp_seconds(2) AS time"))
    finally:
        classic.conf.unset("spark.flint.timetype")
    assert series.shiftTime("-1 days +23:59:59", backwards=True).collect()[0].time == 3_000_000_000


@pytest.mark.usefixtures("new_york")
def test_days_and_order_follow_the_sessions_zone(flint: FlintContext, classic: SparkSession) -> None:
    # The clocks show 01:30, and then 01:10.
    rows = "(TIMESTAMP'2024-11-03 06:10:00Z', 2), (TIMESTAMP'2024-11-03 05:30:00Z', 1)"
    series = flint.read.dataframe(classic.sql(f"SELECT * FROM VALUES {rows} AS t(time, v)"))
    assert list(series.toPandas().v) == [1, 2]
    assert list(series.orderBy(-series.v).toPandas().v) == [2, 1]
    assert list(series.resample("1day", summarizers.count()).toPandas().time) == [pd.Timestamp("2024-11-03")]


def test_clocks(flint: FlintContext, classic: SparkSession) -> None:
    ticks = flint.read.range("2024-01-01", "2024-01-01 00:01:05").clock("uniform", "30s", "5s", end_inclusive=False)
    assert list(ticks.toPandas().time.dt.second) == [5, 35]
    assert clocks.uniform(classic, "1day").count() == (datetime.date(2030, 1, 1) - datetime.date(1970, 1, 1)).days + 1


def test_bad_arguments(flint: FlintContext) -> None:
    with pytest.raises(ValueError, match="is no time"):
        flint.read.range("soon")
    with pytest.raises(ValueError, match="needs a begin and an end"):
        flint.read.clock("uniform", "1s")
    with pytest.warns(UserWarning, match="ignores the option 'timeUnits'"):
        flint.read.option("timeUnits", "s")
