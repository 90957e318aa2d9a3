"""Where a program's series come from."""

from __future__ import annotations

from typing import Any

from ._bridge import session_of
from ._generated.sources import Sources
from .readwriter import TSDataFrameReader

__all__ = ["FlintContext"]


class FlintContext(Sources):
    """Makes TimeSeriesDataFrames in a session that `sparkflint.configure` has set up.

    :param sqlContext: A SparkSession, classic or Connect, or a SQLContext.
    """

    def __init__(self, sqlContext: Any) -> None:
        self._session = session_of(sqlContext)

    def check_classpath(self) -> None:
        """Raises an ImportError if the session lacks sparkflint, as making the context does."""
        session_of(self._session)

    @property
    def read(self) -> TSDataFrameReader:
        """A new reader."""
        return TSDataFrameReader(self._session)
