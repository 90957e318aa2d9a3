"""The settings of the tests' Spark: small, quiet, on loopback, and with a Connect server."""

from __future__ import annotations

import os
import socket
from pathlib import Path

from pyspark.sql import SparkSession


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def builder(folder: Path) -> SparkSession.Builder:
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        # Short runs gain nothing from the optimizing compiler. The host's zone must play no part.
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Duser.timezone=Asia/Tokyo",
    }
    # pyspark 3.5 lacks the server's jar.
    if jar := os.environ.get("SPARK_CONNECT_JAR"):
        settings["spark.driver.extraClassPath"] = jar
    return SparkSession.builder.master("local[2]").config(map=dict(settings))


def serve_connect(session: SparkSession) -> int:
    """Starts Spark's own Connect service on loopback, as Spark 3.5's own server cannot. Gives the port."""
    jvm, port = session._jvm, free_port()
    service = jvm.org.apache.spark.sql.connect.service.SparkConnectService
    if session.version.startswith("3."):
        server = jvm.org.sparkproject.connect.grpc.netty.NettyServerBuilder
        server.forAddress(jvm.java.net.InetSocketAddress("127.0.0.1", port)).addService(service(False)).build().start()
    else:
        conf = session._jsc.sc().conf()
        conf.set("spark.connect.grpc.binding.address", "127.0.0.1").set("spark.connect.grpc.binding.port", str(port))
        service.start(session._jsc.sc())
    return port


def connect_builder(port: int) -> SparkSession.Builder:
    return SparkSession.builder.remote(f"sc://127.0.0.1:{port}")
