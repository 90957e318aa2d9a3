"""What is made from the catalog."""

from __future__ import annotations

import inspect

import pandas as pd
from pyspark.sql import DataFrame, SparkSession
from sparkflint import FlintContext, TimeSeriesDataFrame, models, summarizers, windows
from sparkflint._catalog import CATALOG, snake_case
from sparkflint._generated.operators import Operators


def test_every_declaration_has_a_documented_function() -> None:
    owners = {True: TimeSeriesDataFrame, False: FlintContext}
    functions = [
        *(getattr(owners[bool(entry["inputs"])], entry["name"]) for entry in CATALOG["operators"] if "sql" in entry),
        *(getattr(summarizers, snake_case(entry["name"])) for entry in CATALOG["summarizers"] if entry["hasText"]),
        *(getattr(models, snake_case(entry["name"])) for entry in CATALOG["models"]),
    ]
    assert [function for function in functions if not inspect.getdoc(function)] == []


def test_no_operator_hides_a_method_of_sparks() -> None:
    assert [name for name in vars(Operators) if not name.startswith("_") and hasattr(DataFrame, name)] == []


def test_arguments_of_each_shape(flint: FlintContext, classic: SparkSession) -> None:
    series = flint.read.pandas(pd.DataFrame({"time": pd.date_range("2024-01-01", periods=4), "v": [1, None, 3, 8]}))
    names = flint.read.pandas(pd.DataFrame({"time": [pd.Timestamp("2024-01-02")], "name": ["x"]}))
    pair = summarizers.compose(summarizers.quantile("w", (0.5,)), summarizers.last("w").min_count(2).alias("end"))
    found = (
        series.fill("v", "linear")
        .renameColumns({"v": "w"})
        .asofJoin(names, direction="forward", tolerance=pd.Timedelta(days=1))
        .summarizeWindows(windows.past_rows(2), pair)
        .between(None, pd.Timestamp("2024-01-04"))
    )
    assert [tuple(row)[1:] for row in found.collect()] == [(1, "x", 1, None), (2, "x", 1.5, 2), (3, None, 2.5, 3)]


def test_models_and_stored_states(flint: FlintContext) -> None:
    series = flint.read.pandas(pd.DataFrame({"time": pd.date_range("2024-01-01", periods=4), "v": [1.0, 2, 3, 4]}))
    mixed = models.average(models.naive(), models.drift()).alias("mixed")
    (row,) = series.forecast("v", mixed, horizon=1).collect()
    assert (row.model, row.forecast) == ("mixed", 4.5)

    states = series.between(None, "2024-01-03").summaryState(summarizers.sum("v"))
    assert series.between("2024-01-03", None).summarize(summarizers.sum("v"), resume=states).collect()[0].v_sum == 10
