from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path

import pyspark
import pytest
import sparkflint
from pyspark.sql import DataFrame, SparkSession
from sparkflint import FlintContext, FlintError, progress, summarizers, windows

PROVIDER = "spark.sql.streaming.stateStore.providerClass"
IS_SPARK_3 = pyspark.__version__.startswith("3.")
on_spark_4 = pytest.mark.skipif(IS_SPARK_3, reason="Streams need Spark 4.")


@pytest.fixture
def stream(spark: SparkSession, tmp_path: Path) -> Iterator[DataFrame]:
    """Two sensors, which read n at the second n."""
    rows = [{"time": f"2024-01-01T00:00:{n:02}Z", "id": "AB"[n % 2], "n": n} for n in range(12)]
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.json").write_text("\n".join(map(json.dumps, rows)))
    spark.conf.set(PROVIDER, "org.apache.spark.sql.execution.streaming.state.RocksDBStateStoreProvider")
    yield spark.readStream.schema("time timestamp, id string, n int").json(str(tmp_path / "in"))
    spark.conf.unset(PROVIDER)


def drain(table: DataFrame, folder: Path) -> tuple[list, dict]:
    writer = table.writeStream.option("checkpointLocation", str(folder / "state")).trigger(availableNow=True)
    query = writer.start(str(folder / "out"))
    assert query.awaitTermination(120)
    rows = table.sparkSession.read.parquet(str(folder / "out")).orderBy("time").collect()
    return [tuple(row)[2:] for row in rows], progress(query)


@on_spark_4
def test_flints_methods_on_a_stream(spark: SparkSession, stream: DataFrame, tmp_path: Path) -> None:
    series = FlintContext(spark).read.dataframe(stream, lateness="5s", buckets=2)
    windowed = series.summarizeWindows(windows.past_absolute_time("2s"), summarizers.sum("n"), key="id")
    rows, told = drain(windowed.addSummaryColumns(summarizers.count(), key="id"), tmp_path)
    assert rows == [(0, 0, 1), (1, 1, 1), (2, 2, 2), (3, 4, 2), (4, 6, 3), (5, 8, 3)]
    assert (told["inputRows"], told["lateRows"], told["watermark"]) == (12, 0, 1_704_067_206 * 10**9)
    with pytest.raises(FlintError, match="buckets=1"):
        windowed.addSummaryColumns(summarizers.count())


@on_spark_4
def test_sql_takes_a_streams_own_watermark(spark: SparkSession, stream: DataFrame, tmp_path: Path) -> None:
    stream.withWatermark("time", "8 seconds").createOrReplaceTempView("readings")
    call = "SELECT * FROM flint_lag(TABLE(readings), 'n', 1, key => 'id'{})"
    assert drain(spark.sql(call.format("")), tmp_path)[0] == [(0, None), (1, None), (2, 0)]
    with pytest.raises(Exception, match="has a watermark of its own"):
        spark.sql(call.format(", lateness => '1s'")).printSchema()


@on_spark_4
def test_the_manuals_example(classic: SparkSession, tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    page = (Path(__file__).parents[2] / "docs/streams.md").read_text()
    code = page.split("```python\n")[1].split("```")[0]
    for folder in ("checkpoint", "totals"):
        code = code.replace(f'"{folder}"', repr(str(tmp_path / folder)))
    spark = classic.newSession()
    spark.sql("SELECT timestamp_seconds(id * 4) time, 1 id, id energy FROM range(5)").write.saveAsTable("readings")
    names = {"spark": spark, "sparkflint": sparkflint, "FlintContext": FlintContext, "summarizers": summarizers}
    exec(code, names)
    names["query"].stop()
    assert capsys.readouterr().out == "0\n"
    assert sorted(row.energy_sum for row in spark.read.parquet(str(tmp_path / "totals")).collect()) == [0, 1, 3]


@pytest.mark.skipif(not IS_SPARK_3, reason="Only Spark 3.5 refuses streams.")
def test_spark_3_refuses_a_stream(spark: SparkSession, stream: DataFrame) -> None:
    with pytest.raises(FlintError, match="needs Spark 4"):
        FlintContext(spark).read.dataframe(stream, lateness="5s").addSummaryColumns(summarizers.count())
