"""Our jar in one session: sees that it is there, and asks it things."""

from __future__ import annotations

import json
import weakref
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession

from ._generated import __version__
from ._jars import bridge_jar, node_jar
from .error import InvalidArgumentError, NotConfiguredError, our_errors

#: `configure` sets it. Only to such a session do we add jars.
CONFIGURED = "spark.sparkflint.configured"

_ready: weakref.WeakSet[SparkSession] = weakref.WeakSet()


def is_connect(session: SparkSession) -> bool:
    return type(session).__module__.startswith("pyspark.sql.connect")


def session_of(context: Any) -> SparkSession:
    """Takes a session or, as Flint does, a SQLContext. The session is ready for our table functions."""
    session: SparkSession = getattr(context, "sparkSession", context)
    if not hasattr(session, "createDataFrame"):
        raise InvalidArgumentError(f"Expected a SparkSession or a SQLContext, but got {type(context).__name__}.")
    if session not in _ready:
        _install(session)
        _ready.add(session)
    return session


def ask(session: SparkSession, action: str, argument: object = None) -> None:
    """Loading this data source runs a request in the driver, and installs our functions in the session."""
    reader = session.read.format("sparkflint.Bootstrap")
    with our_errors():
        # Spark Connect loads a source only when something is asked of it.
        _ = reader.load(version=__version__, action=action, argument=json.dumps(argument)).schema


def _install(session: SparkSession) -> None:
    """The extension cannot reach a server that runs elsewhere, or a session that `getOrCreate` has found."""
    has_functions = session.catalog.functionExists("flint_timestamp")
    if session.conf.get(CONFIGURED, None) != "true":
        if has_functions:
            return
        raise NotConfiguredError(
            "This Spark session was made without sparkflint. Make it with "
            "sparkflint.configure(SparkSession.builder).getOrCreate(), after your own settings."
        )
    if has_functions and not is_connect(session):
        return
    jars = [] if has_functions else [bridge_jar(session.version)]
    node = None if session.conf.get("spark.flint.node.ship", None) == "never" else node_jar()
    if node and not (has_functions and node.name in (session.conf.get("spark.jars", None) or "")):
        jars.append(node)
    for jar in jars:
        _add_jar(session, jar)
    if not has_functions:
        ask(session, "open")


def _add_jar(session: SparkSession, jar: Path) -> None:
    if is_connect(session):
        session.addArtifacts(str(jar))
    else:
        session._jsparkSession.sessionState().resourceLoader().addJar(jar.as_uri())
