"""The result of `groupBy`, in the module where Flint has it."""

from ._frames import TimeSeriesGroupedData

__all__ = ["TimeSeriesGroupedData"]
