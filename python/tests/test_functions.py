"""The pandas functions. pandas itself gives the expected values."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import pytest
from pyspark.sql.types import DoubleType, LongType, StringType
from sparkflint import FlintContext, FlintError, TimeSeriesDataFrame, udf, windows


def test_cycles_and_intervals(trades: TimeSeriesDataFrame) -> None:
    span = udf(lambda v: (v.min(), v.size), (DoubleType(), LongType()))
    ids = udf(lambda rows: "".join(rows.id), "string")
    cycles = trades.summarizeCycles({("low", "n"): span(trades.price), "ids": ids(trades[["id", "price"]])})
    assert [tuple(row)[1:] for row in cycles.collect()] == [(10, 3, "ABA"), (50, 1, "B"), (30, 1, "A")]

    clock = FlintContext(trades.sparkSession).clock("3s", "1970-01-01", "1970-01-01 00:00:06")
    sums = trades.summarizeIntervals(clock, {"sum": udf(lambda v: v.sum())(trades["price"])}, key="id").toPandas()
    assert list(zip(sums.time.dt.second, sums.id, sums["sum"])) == [(3, "A", 30), (3, "B", 90), (6, "A", 30)]


def test_columns_for_a_keyed_cycle_keep_the_order_of_the_rows(trades: TimeSeriesDataFrame) -> None:
    share = udf(lambda v: (v / v.sum()).sort_values(ascending=False))
    by_row = (LongType(), lambda rows: {row: len(rows) for row in rows})
    added = trades.addColumnsForCycle({"n": by_row, "share": share(trades.price)}, key="id")
    assert added.columns == ["time", "id", "price", "n", "share"]
    expected = [(10, 2, 1 / 3), (40, 1, 1), (20, 2, 2 / 3), (50, 1, 1), (30, 1, 1)]
    assert [tuple(row)[2:] for row in added.collect()] == expected


def test_windows_equal_those_of_pandas(flint: FlintContext) -> None:
    random = np.random.default_rng(1)
    times = pd.to_datetime(np.cumsum(random.integers(1, 5, 200)))
    table = pd.DataFrame({"time": times, "a.b c": random.normal(size=200)})
    series = flint.read.pandas(table)

    def spoiling_mean(values: Any) -> Any:
        mean = values.mean()
        values[:] = 0
        return mean

    functions = {
        "pandas": udf(spoiling_mean)(series["`a.b c`"]),
        "numpy": udf(lambda both: spoiling_mean(both[1]), arg_type="numpy")(series),
    }
    found = series.summarizeWindows(windows.past_absolute_time("9ns", closed="left"), functions).toPandas()
    expected = table.rolling("9ns", on="time", closed="left").mean()["a.b c"]
    assert list(found.time) == list(times)
    np.testing.assert_allclose(found["pandas"], expected)
    np.testing.assert_allclose(found["numpy"], expected)


def test_a_null_in_one_group_rounds_no_other(flint: FlintContext, classic: Any) -> None:
    series = flint.read.dataframe(classic.sql("SELECT * FROM VALUES (1L, 9007199254740993), (2, NULL) AS t(time, v)"))
    first = series.summarizeCycles({"v": udf(lambda v: str(v[0]), StringType())(series.v)})
    assert [row.v for row in first.collect()] == ["9007199254740993", "nan"]


def test_a_result_that_does_not_fit_its_type_is_an_error(trades: TimeSeriesDataFrame) -> None:
    with pytest.raises(FlintError, match=r"The function for third failed(?s:.*)truncated") as caught:
        trades.summarizeCycles({"third": udf(lambda v: v.sum() / 3, LongType())(trades.price)}).collect()
    assert caught.value.code == "FUNCTION_FAILED"
    assert "org.apache" not in caught.value.message


def test_mistakes_are_found_before_any_job(trades: TimeSeriesDataFrame) -> None:
    mean = udf(lambda v: v.mean())
    with pytest.raises(ValueError, match="none of the columns"):
        trades.summarizeCycles({"mean": mean(trades.price + 1)})
    with pytest.raises(FlintError, match="NAME_CLASH"):
        trades.addColumnsForCycle({"price": mean(trades.price)})
    with pytest.raises(ValueError, match="tuple of 2 types"):
        trades.summarizeCycles({("a", "b"): mean(trades.price)})
