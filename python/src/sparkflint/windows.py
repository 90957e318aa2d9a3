"""The rows around a row, for `summarizeWindows`, `addWindows`, `windowJoin` and `shiftTime`."""

from __future__ import annotations

from typing import Literal, Optional

from ._terms import Window
from ._values import Duration
from ._values import duration as _length

__all__ = ["Window", "around", "future_absolute_time", "future_rows", "past_absolute_time", "past_rows"]

#: Which ends of a window belong to it. By default both.
Closed = Optional[Literal["both", "left", "right", "none"]]


def past_absolute_time(duration: Duration, *, closed: Closed = None) -> Window:
    """For a row at t, the rows from t - duration to t."""
    return Window(past=_length(duration), closed=closed)


def future_absolute_time(duration: Duration, *, closed: Closed = None) -> Window:
    """For a row at t, the rows from t to t + duration."""
    return Window(future=_length(duration), closed=closed)


def around(before: Duration, after: Duration, *, closed: Closed = None) -> Window:
    """For a row at t, the rows from t - before to t + after."""
    return Window(past=_length(before), future=_length(after), closed=closed)


def past_rows(n: int) -> Window:
    """This row and the n - 1 before it, of its key."""
    return Window(past_rows=n)


def future_rows(n: int) -> Window:
    """This row and the n - 1 after it, of its key."""
    return Window(future_rows=n)
