"""One JVM serves all tests, as a classic session and through Spark Connect."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator

import pytest
import servers
import sparkflint
from pyspark.sql import SparkSession
from sparkflint import FlintContext, TimeSeriesDataFrame

# By this variable pyspark.sql.functions tells which kind of Column to make.
CONNECT_MODE = "SPARK_CONNECT_MODE_ENABLED"


@pytest.fixture(scope="session")
def classic(tmp_path_factory: pytest.TempPathFactory) -> Iterator[SparkSession]:
    os.environ["PYSPARK_PYTHON"] = sys.executable
    session = sparkflint.configure(servers.builder(tmp_path_factory.mktemp("spark"))).getOrCreate()
    yield session
    session.stop()


@pytest.fixture(scope="session")
def connect(classic: SparkSession) -> Iterator[SparkSession]:
    session = sparkflint.configure(servers.connect_builder(servers.serve_connect(classic))).create()
    del os.environ[CONNECT_MODE]
    yield session
    session.stop()


@pytest.fixture(params=["classic", "connect"])
def spark(request: pytest.FixtureRequest, monkeypatch: pytest.MonkeyPatch) -> SparkSession:
    """A test that takes this runs on both kinds of session."""
    session: SparkSession = request.getfixturevalue(request.param)
    if request.param == "connect":
        monkeypatch.setenv(CONNECT_MODE, "1")
    return session


@pytest.fixture
def flint(classic: SparkSession) -> FlintContext:
    return FlintContext(classic)


@pytest.fixture
def trades(spark: SparkSession) -> TimeSeriesDataFrame:
    rows = "(1L, 'A', 10D), (1, 'B', 40), (1, 'A', 20), (2, 'B', 50), (4, 'A', 30)"
    table = spark.sql(f"SELECT * FROM VALUES {rows} AS trades(time, id, price)")
    return FlintContext(spark).read.dataframe(table, unit="s")
