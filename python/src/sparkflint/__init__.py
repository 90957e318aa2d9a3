"""Flint's time series API for PySpark. It builds calls of sparkflint's table functions on your own session."""

from . import clocks, functions, models, summarizers, windows
from ._generated import __version__
from .context import FlintContext
from .dataframe import TimeSeriesDataFrame
from .error import FlintError
from .functions import udf
from .group import TimeSeriesGroupedData
from .session import configure
from .streams import progress

__all__ = [
    "FlintContext",
    "FlintError",
    "TimeSeriesDataFrame",
    "TimeSeriesGroupedData",
    "__version__",
    "clocks",
    "configure",
    "functions",
    "models",
    "progress",
    "summarizers",
    "udf",
    "windows",
]
