"""Puts sparkflint into a Spark session."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

import pyspark
from pyspark.sql import SparkSession

from . import _launch
from ._bridge import CONFIGURED
from ._jars import bridge_jar, node_jar
from .error import InvalidArgumentError

__all__ = ["configure"]

_SESSION_ZONE = "spark.sql.session.timeZone"

_DEFAULTS = {
    # Never the host's zone.
    _SESSION_ZONE: "UTC",
    # Days then begin at the midnight that the session shows.
    "spark.flint.timeZone": "session",
    # Without this Spark refuses the nanosecond timestamps that pandas and Polars write.
    "spark.sql.legacy.parquet.nanosAsLong": "true",
}


def configure(
    builder: SparkSession.Builder, *, time_zone: str | None = None, asof_join: bool | None = None
) -> SparkSession.Builder:
    """Adds the jar for this Spark and the extension to a builder, and gives it back.

    Call it after your own `config` and `remote`. Your other jars and extensions stay.

    :param time_zone: The session's zone, such as `Europe/Berlin`. By default the one that you have set in
        `spark.sql.session.timeZone`, or else UTC.
    :param asof_join: Whether sparkflint also runs Spark's own `ASOF JOIN`, and pandas on Spark's `merge_asof`.
    """
    options: dict[str, Any] | None = getattr(builder, "_options", None)
    if not isinstance(options, dict):
        raise InvalidArgumentError(
            f"configure takes a builder, but got {type(builder).__name__}. "
            "Write sparkflint.configure(SparkSession.builder).getOrCreate()."
        )
    # A server that runs elsewhere has started already. FlintContext uploads the jar to it.
    url = options.get("spark.remote") or os.environ.get("SPARK_REMOTE", "")
    is_elsewhere = url.startswith("sc://") or type(builder).__module__.startswith("pyspark.sql.connect")
    settings = {**_DEFAULTS, **options} if is_elsewhere else _driver_settings(options)
    settings[CONFIGURED] = "true"
    if time_zone is not None:
        settings[_SESSION_ZONE] = time_zone
    if asof_join is not None:
        settings["spark.flint.asofJoin.enabled"] = str(asof_join).lower()
    return builder.config(map=settings)


def _driver_settings(options: dict[str, Any]) -> dict[str, Any]:
    jvm = _launch.running_jvm(options)
    given = {**_launch.inherited_settings(jvm), **options}
    jars = [bridge_jar(pyspark.__version__)]
    if given.get("spark.flint.node.ship") != "never" and (node := node_jar()):
        jars.append(node)
    if jvm is not None:
        for jar in jars:
            _launch.add_to_class_path(jvm, jar)
    return {
        **{name: given.get(name, value) for name, value in _DEFAULTS.items()},
        "spark.jars": _with_items(given.get("spark.jars"), (jar.as_uri() for jar in jars)),
        "spark.sql.extensions": _with_items(given.get("spark.sql.extensions"), ["sparkflint.FlintExtensions"]),
    }


def _with_items(listed: str | None, more: Iterable[str]) -> str:
    items = [item.strip() for item in (listed or "").split(",")]
    return ",".join(dict.fromkeys(item for item in [*items, *more] if item))
