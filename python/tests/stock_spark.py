"""Uses a Spark that has nothing of ours, and prints what happens. It needs a JVM of its own."""

import os
import sys
from pathlib import Path

import servers
import sparkflint
from pyspark.sql import SparkSession


def attempt(case: str, session: SparkSession) -> None:
    try:
        series = sparkflint.FlintContext(session).read.dataframe(session.range(10).selectExpr("id AS time", "id"))
        print(f"{case}: {series.summarize(sparkflint.summarizers.sum('id')).collect()[0].id_sum:.0f}")
    except sparkflint.FlintError as error:
        print(f"{case}: {error.code}")
        print(error, file=sys.stderr)


stock = servers.builder(Path(sys.argv[1])).getOrCreate()
port = servers.serve_connect(stock)
attempt("classic, without configure", stock)
plain = servers.connect_builder(port).create()
attempt("Connect, without configure", plain)
configured = sparkflint.configure(servers.connect_builder(port)).create()
attempt("Connect, uploaded", configured)
# A Connect session that is left open may hang pyspark 4.3 as Python ends. That of 3.5 is no context manager.
plain.stop()
configured.stop()
os.environ.pop("SPARK_CONNECT_MODE_ENABLED", None)
attempt("classic, found by getOrCreate", sparkflint.configure(SparkSession.builder).getOrCreate())
