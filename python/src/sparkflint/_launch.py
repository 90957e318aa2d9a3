"""The settings that a driver gets from elsewhere than its builder. Ours must add to those, and not replace them."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyspark

_PROPERTY = re.compile(r"^[ \t]*(spark\.[^\s=:]+)[ \t=:]*(.*?)\s*$", re.MULTILINE)
_OVERRIDING_ARGUMENT = re.compile(r"--jars|--properties-file|spark\.jars[=\s]|spark\.sql\.|spark\.flint\.")


def running_jvm(options: Mapping[str, str]) -> Any:
    """The driver's JVM, where it runs before the session is made, as under spark-submit. Else None."""
    # What PYSPARK_SUBMIT_ARGS names wins over a builder as the JVM starts, so there too ours comes afterwards.
    has_arguments = _OVERRIDING_ARGUMENT.search(os.environ.get("PYSPARK_SUBMIT_ARGS", ""))
    if has_arguments or "PYSPARK_GATEWAY_PORT" in os.environ:
        pyspark.SparkContext._ensure_initialized(conf=pyspark.SparkConf().setAll(list(options.items())))
    return pyspark.SparkContext._jvm


def add_to_class_path(jvm: Any, jar: Path) -> None:
    """A JVM reads spark.jars only as it starts, and the extension must be there before the session."""
    loader = jvm.org.apache.spark.util.Utils.getContextOrSparkClassLoader()
    if loader.getClass().getName().endswith("URLClassLoader"):
        loader.addURL(jvm.java.net.URL(jar.as_uri()))


def inherited_settings(jvm: Any) -> dict[str, str]:
    """Those of a running JVM; else those of spark-defaults.conf."""
    if jvm is not None:
        return dict(pyspark.SparkConf().getAll())
    home = os.environ.get("SPARK_HOME") or Path(pyspark.__file__).parent
    defaults = Path(os.environ.get("SPARK_CONF_DIR") or Path(home, "conf"), "spark-defaults.conf")
    if not defaults.is_file():
        return {}
    joined_lines = re.sub(r"\\\r?\n[ \t]*", "", defaults.read_text(encoding="utf-8"))
    return dict(_PROPERTY.findall(joined_lines))
